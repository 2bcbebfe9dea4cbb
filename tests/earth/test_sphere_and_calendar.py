"""The sphere of 6371 km and the Gregorian calendar, against geometry and the standard library."""

from datetime import date

import numpy as np
import pytest

from seisrate.earth.distances import cartesian, chord_km, distance_km
from seisrate.earth.regions import area_km2, box, contains
from seisrate.earth.times import day_number, decimal_year, microseconds

RADIUS_KM = 6371


def test_a_great_circle_off_the_equator():
    """By the spherical law of cosines, cos(arc) = sin² 45° + cos² 45° cos 90° = 1/2. The arc is 60°."""
    assert distance_km(10, 45, 100, 45) == pytest.approx(np.pi / 3 * RADIUS_KM)


def test_the_chord_under_60_degrees_is_one_radius():
    assert chord_km(np.pi / 3 * RADIUS_KM) == pytest.approx(RADIUS_KM)
    assert np.linalg.norm(cartesian(10, 45) - cartesian(100, 45)) == pytest.approx(RADIUS_KM)


def test_the_band_from_the_equator_to_30_degrees_is_a_quarter_of_the_sphere():
    assert area_km2(box(west=-180, east=180, south=0, north=30)) == pytest.approx(np.pi * RADIUS_KM**2)


def test_an_edge_is_inside_to_a_billionth_of_a_degree():
    longitude = 1 + np.array([0, 0.5e-9, 2e-9])
    assert contains(box(west=0, east=1, south=0, north=1), longitude, np.full(3, 0.5)).tolist() == [True, True, False]


@pytest.mark.parametrize("year", [1, 1600, 1700, 1900, 1970, 2000, 2023, 2024])
def test_the_first_day_of_each_month(year):
    months = range(1, 13)
    expected = [(date(year, month, 1) - date(1970, 1, 1)).days for month in months]
    assert [day_number(year, month, 1) for month in months] == expected


def test_a_time_of_day_in_microseconds():
    assert microseconds("1970-01-02T01:02:03.5") == (86400 + 3600 + 120 + 3.5) * 1e6


def test_half_of_a_leap_year_is_183_days():
    assert decimal_year("2000-07-02") == 2000.5
    assert microseconds(2000.5) == microseconds("2000-07-02")
