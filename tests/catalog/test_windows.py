"""The sizes of the declustering windows. The papers are known at second hand."""

import numpy as np
import pytest

from seisrate.catalog.decluster import find_parents
from seisrate.catalog.declustering.gardner_knopoff import window_sizes
from seisrate.study.catalog import Decluster

DAY = 86_400_000_000
KM_PER_DEGREE = 6371 * np.pi / 180

GARDNER_KNOPOFF_1974 = [  # M, km, days
    (2.5, 19.5, 6),
    (3.0, 22.5, 11.5),
    (3.5, 26, 22),
    (4.0, 30, 42),
    (4.5, 35, 83),
    (5.0, 40, 155),
    (5.5, 47, 290),
    (6.0, 54, 510),
    (6.5, 61, 790),
    (7.0, 70, 915),
    (7.5, 81, 960),
    (8.0, 94, 985),
]
BELOW_THE_BREAK = np.array([0, 3, 5, 6.499])
FROM_THE_BREAK = np.array([6.5, 7, 8.5])
MAGNITUDES = np.concatenate([BELOW_THE_BREAK, FROM_THE_BREAK])


@pytest.mark.parametrize(("magnitude", "km", "days"), GARDNER_KNOPOFF_1974)
def test_each_row_of_gardner_and_knopoffs_table(magnitude, km, days):
    assert window_sizes(magnitude, "table") == (km, days)


def test_the_curves_fitted_to_their_table():
    assert window_sizes(MAGNITUDES, "formula").km == pytest.approx(10 ** (0.1238 * MAGNITUDES + 0.983))
    assert window_sizes(BELOW_THE_BREAK, "formula").days == pytest.approx(10 ** (0.5409 * BELOW_THE_BREAK - 0.547))
    assert window_sizes(FROM_THE_BREAK, "formula").days == pytest.approx(10 ** (0.032 * FROM_THE_BREAK + 2.7389))


def test_gruenthals_windows():
    km = np.exp(1.77 + np.sqrt(0.037 + 1.02 * MAGNITUDES))
    days_below_the_break = np.exp(-3.95 + np.sqrt(0.62 + 17.32 * BELOW_THE_BREAK))
    days_from_the_break = 10 ** (2.8 + 0.024 * FROM_THE_BREAK)

    assert window_sizes(MAGNITUDES, "gruenthal").km == pytest.approx(km)
    assert window_sizes(BELOW_THE_BREAK, "gruenthal").days == pytest.approx(days_below_the_break)
    assert window_sizes(FROM_THE_BREAK, "gruenthal").days == pytest.approx(days_from_the_break)


def test_uhrhammers_windows():
    sizes = window_sizes(MAGNITUDES, "uhrhammer")
    assert sizes.km == pytest.approx(np.exp(-1.024 + 0.804 * MAGNITUDES))
    assert sizes.days == pytest.approx(np.exp(-2.87 + 1.235 * MAGNITUDES))


def depends_on_an_m6(days, km, **keys):
    """Whether an M 3, this long after an M 6 and this far north of it, is dependent."""
    time = np.array([0, round(days * DAY)])
    latitude = np.array([0, km / KM_PER_DEGREE])
    return find_parents(time, np.zeros(2), latitude, np.array([6.0, 3.0]), Decluster(**keys))[1] == 0


def test_by_default_an_m6_reaches_54_km_and_510_days():
    assert depends_on_an_m6(days=510, km=53.99)
    assert not depends_on_an_m6(days=510.001, km=53.99)
    assert not depends_on_an_m6(days=510, km=54.01)


def test_by_default_a_foreshock_is_judged_by_its_own_window():
    """That of an M 3 lasts 11.5 days."""
    assert depends_on_an_m6(days=-11.5, km=0)
    assert not depends_on_an_m6(days=-11.501, km=0)


@pytest.mark.parametrize(("keys", "days"), [({}, 510), ({"foreshock_fraction": 0.5}, 255)])
def test_largest_first_reaches_back_by_a_fraction_of_the_window(keys, days):
    assert depends_on_an_m6(days=-days, km=0, rule="largest_first", **keys)
    assert not depends_on_an_m6(days=-days - 0.001, km=0, rule="largest_first", **keys)
