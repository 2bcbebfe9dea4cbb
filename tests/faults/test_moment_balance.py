"""Rates from slip, and the shapes of the magnitude distributions, against published values and hand calculations."""

import numpy as np
import pandas as pd
import pytest

from helpers import rated, tree
from seisrate.faults.geometry.slip import dip_rule
from seisrate.faults.geometry.style import style_and_rake, style_of_rake
from seisrate.faults.rates.displacement import mean_displacement
from seisrate.faults.rates.distributions import rate_above, seismic_moment
from seisrate.faults.stated import TrenchSite
from seisrate.faults.tables import summaries

# 3e10 Pa × 1e9 m² × 1e-3 m is 3e16 N m a year, and an M 7.3 releases 1e20 N m.
FAULT = {"name": "F", "geometry": {"area_km2": 1000}, "magnitude": 7.3, "rate": {"slip_mm_yr": 1}}


def annual_rate(fault, **section):
    return rated(fault, **section)["branches"].annual_rate.item()


def test_the_moment_of_a_magnitude():
    """Hanks and Kanamori (1979), at second hand: log10 M0 = 1.5 M + 9.05, in N m."""
    assert np.log10(seismic_moment(np.array([0, 6]))) == pytest.approx([9.05, 18.05])


def test_the_rigidity_is_3e10_pa_unless_it_is_set():
    assert annual_rate(FAULT) == pytest.approx(3e-4)
    assert annual_rate(FAULT, rigidity_pa=4e10) == pytest.approx(4e-4)


def test_the_earthquakes_release_only_the_moment_fraction():
    assert annual_rate(FAULT | {"mfd": {"moment_fraction": 0.8}}) == pytest.approx(0.8 * 3e-4)


def test_the_usgs_rates_of_the_carson_range_fault():
    """The model of 2008. Its length is known to four figures."""
    fault = {
        "name": "Carson Range-Kings Canyon",
        "style": "normal",
        "geometry": {"length_km": 70.73, "lower_depth_km": 15, "dip": tree((40, 0.2), (50, 0.6), (60, 0.2))},
        "magnitude": {"scaling": "wc94_length_all", "round_to": 0.01},
        "rate": {"vertical_mm_yr": 2},
    }
    branches = rated(fault)["branches"]
    assert branches.magnitude.tolist() == [7.23] * 3
    assert branches.annual_rate.tolist() == pytest.approx([0.00196198, 0.00138141, 0.00108086], rel=1e-4)


@pytest.mark.parametrize(
    ("model", "magnitude", "rates"),
    [("truncated_exponential", 6.25, [0.04068, 0.003459]), ("youngs_coppersmith", 6.2, [0.01166, 0.006001])],
    ids=["case 5", "case 7"],
)
def test_the_rates_of_m5_and_m6_in_the_peer_tests(model, magnitude, rates):
    """PEER report 2018/03, set 1. Case 5 is as the USGS ran it, and case 7 is by exact integration."""
    mfd = {"model": model, "b_value": 0.9, "m_min": 5}
    fault = {"name": "F", "geometry": {"area_km2": 25 * 12}, "magnitude": magnitude, "rate": {"slip_mm_yr": 2}}
    bins = rated(fault | {"mfd": mfd})["mfds"]
    assert [bins.annual_rate[bins.m_low >= m].sum() for m in (5, 6)] == pytest.approx(rates, rel=5e-4)


def density(model, magnitudes):
    """Earthquakes per unit of magnitude, where M is 7 and b is 0.9."""
    below, above = (rate_above(model, 7.0, 0.9, np.array(magnitudes) + step) for step in (-1e-6, 1e-6))
    return (below - above) / 2e-6


def test_youngs_and_coppersmiths_shape():
    """Youngs and Coppersmith (1985), at second hand.

    The top half unit is level, at the height that the exponential has one unit below it. It holds one earthquake.
    """
    exponential = np.array([5, 5.75, 6.749])
    assert density("youngs_coppersmith", exponential) == pytest.approx(2 * 10 ** (-0.9 * (exponential - 5.75)))
    assert density("youngs_coppersmith", [6.751, 7, 7.249, 7.251]) == pytest.approx([2, 2, 2, 0])


def test_the_exponential_is_cut_off_a_quarter_of_a_unit_above_m():
    magnitudes = np.array([5, 6.749, 7.249])
    heights = density("truncated_exponential", magnitudes)
    assert heights / heights[0] == pytest.approx(10 ** (-0.9 * (magnitudes - 5)))
    assert density("truncated_exponential", [7.251]) == pytest.approx([0])


def test_vertical_slip_goes_onto_the_plane_by_the_sine_of_the_dip():
    assert dip_rule(np.array([40, 50, 60])) == pytest.approx([1.556, 1.305, 1.155], abs=5e-4)


def test_dip_slip_is_within_45_degrees_of_the_dip():
    assert {style_of_rake(rake) for rake in (45, 90, 135)} == {"reverse"}
    assert {style_of_rake(rake) for rake in (-45, -90, -135)} == {"normal"}
    assert {style_of_rake(rake) for rake in (-180, -135.1, -44.9, 0, 44.9, 135.1, 180)} == {"strike_slip"}


@pytest.mark.parametrize(("style", "rake"), [("strike_slip", 0), ("reverse", 90), ("normal", -90)])
def test_the_rake_of_each_style(style, rake):
    assert style_and_rake(style, None) == (style, rake)


@pytest.mark.parametrize(("power", "fitted_power"), [(0.1, 0.1), (0.4, 0.4), (0.9, 0.9), (0, 0.1), (1, 0.9)])
def test_the_slip_profile_is_a_power_of_a_sine_from_0_1_to_0_9(power, fitted_power):
    positions = np.array([0.1, 0.3, 0.55])
    displacements_m = 2 * np.sin(np.pi * positions) ** power
    shape = np.sin(np.pi * positions[:, None]) ** fitted_power
    (height_m,), *_ = np.linalg.lstsq(shape, displacements_m)
    along = (np.arange(100_000) + 0.5) / 100_000

    sites = [TrenchSite("P1", *site) for site in zip(positions, displacements_m, strict=True)]

    assert mean_displacement(sites) == pytest.approx(height_m * np.mean(np.sin(np.pi * along) ** fitted_power))


def test_a_very_large_tree_keeps_every_bin_of_its_distribution(monkeypatch):
    fault = FAULT | {"mfd": {"model": "youngs_coppersmith", "b_value": 1, "m_min": 5}}
    in_one_piece = rated(fault)["mfds"]
    monkeypatch.setattr(summaries, "_MOST_RATES_AT_ONCE", 4)
    pd.testing.assert_frame_equal(rated(fault)["mfds"], in_one_piece)
