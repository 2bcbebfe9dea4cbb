from itertools import product

import numpy as np
import pytest

from helpers import quakes
from seisrate.catalog.decluster import decluster
from seisrate.catalog.declustering.gardner_knopoff import window_sizes
from seisrate.earth.distances import distance_km
from seisrate.study.catalog import Decluster

WINDOWS = ["table", "formula", "gruenthal", "uhrhammer"]
SETTINGS = [Decluster(rule=rule, windows=windows) for rule, windows in product(["forward", "largest_first"], WINDOWS)]
SETTINGS += [Decluster(rule="largest_first", foreshock_fraction=fraction) for fraction in (0, 0.3)]


def slowly(events, settings):
    """Each event's mainshock under `largest_first`; under `forward`, only whether it is one."""
    days, m = (events.time - events.time[0]).dt.total_seconds().to_numpy() / 86400, events.magnitude.to_numpy()
    km, length = window_sizes(m, settings.windows)
    owner, is_dependent = np.full(len(m), -1), np.zeros(len(m), bool)
    for i in np.lexsort((days, -m)):
        near = (
            distance_km(
                events.longitude[i], events.latitude[i], events.longitude.to_numpy(), events.latitude.to_numpy()
            )
            <= km[i]
        )
        near &= days <= days[i] + length[i]
        later = near & (days > days[i])
        is_dependent |= later & (m <= m[i])
        is_dependent[i] |= (later & (m > m[i])).any()
        if owner[i] < 0:
            owner[near & (owner < 0) & (days >= days[i] - settings.foreshock_fraction * length[i])] = i
    return ~is_dependent if settings.rule == "forward" else owner


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("latitude", [0, 87])
def test_against_a_plain_slow_version(settings, latitude):
    rng = np.random.default_rng(latitude)
    place = {
        "longitude": (rng.uniform(178.5, 181.5, 900) + 180) % 360 - 180,
        "latitude": latitude + rng.uniform(0, 3, 900),
    }
    events = quakes(rng.uniform(2000, 2012, 900), (2 + rng.exponential(0.55, 900)).round(1), **place)
    found = decluster(events, settings)
    assert 20 < found.is_mainshock.sum() < 895
    assert (
        (found.is_mainshock if settings.rule == "forward" else found.cluster_id.astype(int)) == slowly(events, settings)
    ).all()
    assert set(found.cluster_id) == set(found.event_id[found.is_mainshock])


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
def test_an_m6_after_an_m4_is_a_mainshock(settings):
    events = quakes([2000, 2000 + 9 / 365, 2000.5], [4, 6, 2], longitude=[0.0, 0, 40])
    assert decluster(events, settings).is_mainshock[1:].all()


def test_roles_and_clusters_across_180_degrees():
    found = decluster(quakes([2000, 2000.01, 2000.02], [4, 6, 3], longitude=[179.95, -179.95, 179.95]), Decluster())
    assert found.role.tolist() == ["foreshock", "mainshock", "aftershock"] and set(found.cluster_id) == {"1"}


def test_centuries_apart_is_unrelated():
    assert decluster(quakes([-2150, 37, 1400, 1984.563], [7, 7, 7, 5]), Decluster()).is_mainshock.all()


def test_window_sizes():
    assert np.allclose(window_sizes(np.array([1, 5.25, 9])), [[19.5, 43.5, 94], [6, 222.5, 985]])
    assert np.allclose(window_sizes(np.array([5, -0.5]), "gruenthal"), [[56.6, 7.116], [219, 0.0423]], rtol=1e-3)
