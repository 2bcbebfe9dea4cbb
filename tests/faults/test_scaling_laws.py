"""Every scaling law that ships, with its range. The papers are known at second hand."""

import numpy as np
import pytest

from seisrate.faults.geometry.rupture_shape import SizingLaw
from seisrate.faults.geometry.scaling import area_from_magnitude, magnitude_from_size, size_from_magnitude
from seisrate.faults.reading.laws import laws

STYLES = ("strike_slip", "reverse", "normal")
SIZES = {"length": np.array([10, 70, 400.0]), "area": np.array([100, 537, 538, 20_000.0])}


def line(intercept, slope):
    return lambda size: intercept + slope * np.log10(size)


def yen_and_ma(intercept, slope):
    """log10 A = intercept + slope × log10 M0, with log10 M0 = 9.05 + 1.5 M."""
    return lambda area: ((np.log10(area) - intercept) / slope - 9.05) / 1.5


def blaser(length):
    """log10 L = −2.81 + 0.62 M."""
    return (np.log10(length) + 2.81) / 0.62


def hanks_and_bakun(area):
    return np.where(area <= 537, np.log10(area) + 3.98, 4 / 3 * np.log10(area) + 3.07)


# The size that each law takes, and its magnitude for strike slip, reverse and normal faulting.
LAWS = {
    # As Yeh (Taiwan SSHAC Level 3 study, 2017) lists them.
    "wc94_length": ("length", [line(5.16, 1.12), line(5.00, 1.22), line(4.86, 1.32)]),
    "wc94_area": ("area", [line(3.98, 1.02), line(4.33, 0.90), line(3.93, 1.02)]),
    "yen_ma11_area": ("area", [yen_and_ma(-14.77, 0.92), yen_and_ma(-12.45, 0.80), yen_and_ma(-12.45, 0.80)]),
    "strasser10_length": ("length", [line(4.868, 1.392)] * 3),
    "strasser10_area": ("area", [line(4.441, 0.846)] * 3),
    "blaser10_length": ("length", [blaser] * 3),
    # Wells and Coppersmith (1994) for all styles, as in the USGS's model of 2008.
    "wc94_length_all": ("length", [line(5.08, 1.16)] * 3),
    # Hanks and Bakun (2008).
    "hb08_area": ("area", [hanks_and_bakun] * 3),
    # Leonard (2014), with the coefficients that OpenQuake's hazardlib has.
    "leonard14_area": ("area", [line(3.99, 1), line(4.00, 1), line(4.00, 1)]),
    "leonard14_stable_area": ("area", [line(4.18, 1), line(4.19, 1), line(4.19, 1)]),
    # The PEER tests of hazard programs (Hale and others, 2018).
    "peer_area": ("area", [line(4, 1)] * 3),
}
RANGES = {  # As Yeh lists them.
    "wc94_length": (5.2, 8.1),
    "wc94_length_all": (5.2, 8.1),
    "wc94_area": (4.8, 7.9),
    "hb08_area": (5, 8),
    "yen_ma11_area": (4.6, 7.6),
    "strasser10_length": (6.3, 9.4),
    "strasser10_area": (6.3, 9.4),
    "blaser10_length": (6.1, 9.5),
}


def test_no_law_ships_unchecked():
    assert set(laws()) == set(LAWS)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", LAWS)
def test_the_magnitude_of_a_rupture_and_its_inverse(name, style):
    kind, equations = LAWS[name]
    relations = laws()[name].relations_for(style)
    magnitudes = equations[STYLES.index(style)](SIZES[kind])
    ends = [0, -1]

    assert {relation.size for relation in relations} == {kind}
    assert magnitude_from_size(relations, SIZES[kind]) == pytest.approx(magnitudes)
    assert size_from_magnitude(relations, magnitudes[ends]) == pytest.approx(SIZES[kind][ends])


@pytest.mark.parametrize("name", RANGES)
def test_the_range_of_magnitudes(name):
    assert {(relation.m_min, relation.m_max) for relation in laws()[name].relations} == {RANGES[name]}


def test_the_usual_area_is_hanks_and_bakuns_lower_line():
    assert area_from_magnitude(6.98) == pytest.approx(1000)


@pytest.mark.parametrize(
    ("magnitude", "length_km", "width_km"), [(6, 14.14, 7.07), (6.5, 26.35, 12), (7, 83.33, 12), (7.2, 85, 12)]
)
def test_the_ruptures_of_the_peer_tests(magnitude, length_km, width_km):
    """They are twice as long as wide, until they fill a fault of 85 × 12 km."""
    law = SizingLaw("peer_area", 2, laws()["peer_area"].relations)
    assert law.length_and_width(magnitude, 85, 12) == pytest.approx((length_km, width_km), abs=0.005)
