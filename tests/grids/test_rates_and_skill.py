"""The kernels' constants, and the arithmetic of grids, against hand calculations on simulated events."""

import json

import numpy as np
import pytest
import shapely
from scipy import stats

from helpers import compute, small_study, table, write_study
from seisrate.earth.regions import box
from seisrate.grids.events import RatedEvents
from seisrate.grids.kernels import kernel_distances_km, smooth_events
from seisrate.grids.nodes import GridNodes
from seisrate.grids.rates import GridRates, mix, with_floor
from seisrate.grids.skill import score
from seisrate.study.grids import Smoothing

KM_PER_DEGREE = 6371 * np.pi / 180
# Nodes on the equator and at 60° N. A cell of the second row has half the area of one of the first.
FOUR_NODES = GridNodes.of(box(west=0, east=60, south=0, north=60), 60)
AREA_SHARES = np.array([[2, 2], [1, 1]]) / 6


def grid_of(annual_rate, b_value=1.0, m_max=7.0, m_min=4.0):
    return GridRates(FOUR_NODES, np.array(annual_rate, float), np.full((2, 2), b_value), np.full((2, 2), m_max), m_min)


@pytest.mark.parametrize(("c_in_cells", "cells_reached"), [(2.001, 6), (1.999, 5)])
def test_frankels_kernel_reaches_three_correlation_distances(c_in_cells, cells_reached):
    """Frankel (1995), at second hand: the weight is exp(−d² / c²), out to 3 c."""
    nodes = GridNodes.of(box(west=-1, east=1, south=0, north=0.05), 0.1)
    event = RatedEvents(np.zeros(1), np.zeros(1), np.array([2.0]), np.ones(1), np.array([7.0]), 4)
    cells = np.arange(-10, 11)
    weights = np.exp(-((cells / c_in_cells) ** 2)) * (np.abs(cells) <= cells_reached)

    grid = smooth_events(event, Smoothing(kernel="fixed", distance_km=c_in_cells * 0.1 * KM_PER_DEGREE), nodes)

    assert grid.annual_rate[0] == pytest.approx(2 * weights / weights.sum())


@pytest.mark.parametrize(
    ("keys", "sigma_km"),
    [
        ({"neighbour": 1}, [3, 3, 9, 30]),
        ({"neighbour": 2}, [10, 9, 10, 39]),
        ({"neighbour": 1, "min_distance_km": 0.5}, [1, 1, 9, 30]),
    ],
)
def test_the_adaptive_sigma_is_the_distance_to_a_neighbour_and_at_least_3_km(keys, sigma_km):
    """After Helmstetter, Kagan and Jackson (2007), at second hand. The events lie at 0, 1, 10 and 40 km."""
    latitude = np.array([0, 1, 10, 40]) / KM_PER_DEGREE
    c_km = kernel_distances_km(Smoothing(kernel="adaptive", **keys), np.zeros(4), latitude)
    assert c_km == pytest.approx(np.sqrt(2) * np.array(sigma_km))


def test_the_cells_of_the_globe_add_up_to_the_sphere():
    nodes = GridNodes.of(box(west=-180, east=180, south=-90, north=90), 10)
    assert nodes.shape == (19, 36)
    assert nodes.area_km2.sum() == pytest.approx(4 * np.pi * 6371**2)


def test_a_cells_area_goes_as_the_cosine_of_its_latitude():
    assert FOUR_NODES.area_km2 / FOUR_NODES.area_km2.sum() == pytest.approx(AREA_SHARES)


def test_an_event_half_way_between_nodes_goes_east_and_south():
    nodes = GridNodes.of(box(west=-90, east=-89, south=36, north=37), 0.1)
    steps = np.arange(10)
    longitude = np.round(-89.95 + 0.1 * steps, 2)
    latitude = np.round(36.05 + 0.1 * steps, 2)

    assert np.array_equal(nodes.nearest(longitude, latitude), [steps, steps + 1])
    assert np.array_equal(nodes.nearest(longitude - 1e-5, latitude + 1e-5), [steps + 1, steps])


def test_grids_are_mixed_above_the_higher_minimum_magnitude():
    """With b = 1 from M 4 to M 7, the share of M ≥ 5 is 0.099 / 0.999."""
    low = grid_of([[9.99, 9.99], [0, 0]])
    high = grid_of([[2, 0], [2, 0]], b_value=0.8, m_max=8, m_min=5)
    from_low, from_high = 0.25 * 0.99, 0.75 * 2
    share_of_high = from_high / (from_low + from_high)

    mixed = mix([low, high], [0.25, 0.75])

    assert mixed.m_min == 5
    assert mixed.annual_rate.ravel() == pytest.approx([from_low + from_high, from_low, from_high, 0])
    assert mixed.b_value.ravel()[:3] == pytest.approx([1 - 0.2 * share_of_high, 1, 0.8])
    assert mixed.m_max.ravel()[:3] == pytest.approx([7 + share_of_high, 7, 8])


def test_a_floor_spreads_its_share_by_area():
    rate = np.array([[5, 1], [0, 0]])
    assert with_floor(grid_of(rate), 0.1).annual_rate == pytest.approx(0.9 * rate + 0.1 * 6 * AREA_SHARES)


def test_a_floor_has_the_grids_mean_b_and_maximum_by_rate():
    grid = grid_of([[3, 1], [0, 0]], b_value=[1.2, 0.8], m_max=[7, 8])
    floored = with_floor(grid, 0.1)
    assert floored.b_value[1] == pytest.approx([1.1, 1.1])
    assert floored.m_max[1] == pytest.approx([7.25, 7.25])


def test_the_skill_is_the_poisson_likelihood_and_its_gain_over_an_even_rate():
    """Helmstetter, Kagan and Jackson (2007), at second hand. Three events fall at one node, and one at another."""
    rate = np.array([[5, 1], [1, 3]])
    counts = np.array([[3, 0], [0, 1]])
    log_likelihood = stats.poisson.logpmf(counts, 4 * rate / 10).sum()
    of_an_even_rate = stats.poisson.logpmf(counts, 4 * AREA_SHARES).sum()

    found = score(grid_of(rate), np.array([1, 2, 3, 59.0]), np.array([1, 2, 3, 59.0]))

    assert found == pytest.approx((log_likelihood, np.exp((log_likelihood - of_an_even_rate) / 4)))


def test_a_node_without_rate_has_no_row():
    cells = grid_of([[5, 0], [0, 3]]).columns()
    assert [cells[name].tolist() for name in ("longitude", "latitude", "annual_rate")] == [[0, 60], [0, 60], [5, 3]]


def test_round_the_globe_the_last_column_is_one_step_short_of_the_first():
    nodes = GridNodes.of(box(west=-180, east=180, south=0, north=1), 0.5)
    _, columns = nodes.nearest(np.array([179.5, 179.74, 179.75, 180]), np.zeros(4))
    assert nodes.longitudes[[0, -1]].tolist() == [-180, 179.5]
    assert columns.tolist() == [719, 719, 0, 0]


def test_a_grid_without_a_region_covers_its_zones_and_has_their_rate(tmp_path):
    zones = [shapely.box(-1, -1, 19, 39), shapely.box(19, -1, 39, 29)]
    features = [
        {"type": "Feature", "geometry": zone.__geo_interface__, "properties": {"name": name}}
        for name, zone in zip("AB", zones, strict=True)
    ]
    (tmp_path / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    smoothing = {"kernel": "fixed", "distance_km": 150}
    grid = {"name": "g", "fit": "all", "spacing_degrees": 1, "smoothing": smoothing, "floor": 0.01}
    study = small_study(tmp_path, grids=[grid])
    study["recurrence"][0] |= {"zones": {"path": "zones.geojson"}, "fixed_b": 1}
    write_study(tmp_path, study)

    compute(tmp_path)

    cells, fits = (table(tmp_path / "results" / "small", name) for name in ("cells", "fits"))
    assert len(cells) == 21 * 41 + 20 * 31
    assert cells.annual_rate.sum() == pytest.approx(fits.annual_rate.sum())
