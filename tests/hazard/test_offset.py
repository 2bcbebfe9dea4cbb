import numpy as np
import pytest
from scipy import stats

from helpers import rated, tree
from seisrate.hazard.offset import offset_hazard
from seisrate.study.hazard import Offset


def first_offset(tables, **crossing):
    return offset_hazard(tables["sources"], tables["branches"], [Offset(**crossing)])["offset"].iloc[0]


def closed_form(average_m, sigma, annual_rates, return_period_years):
    """The offset of one kind of earthquake, at each of these rates."""
    exceedance_probability = 1 / return_period_years / np.array(annual_rates)
    return average_m * 10 ** (sigma * stats.norm.isf(exceedance_probability))


def test_offset_over_a_tree():
    fault = {
        "name": "F",
        "style": "normal",
        "geometry": {"trace": [[0, -0.2], [0, 0.2]], "dip": 45, "lower_depth_km": 15},
        "magnitude": 7,
        "rate": {"annual_rate": tree((0.001, 0.3), (0.004, 0.7))},
    }

    row = first_offset(rated(fault), source="F", return_periods_years=[2000], average_displacement_m=2, sigma=0.3)

    expected = closed_form(average_m=2, sigma=0.3, annual_rates=[0.0031, 0.001, 0.004], return_period_years=2000)
    assert [row.displacement_m, row.displacement_p05_m, row.displacement_p95_m] == pytest.approx(expected)


def test_offset_sums_the_ruptures_that_break_a_segment():
    system = {
        "name": "S",
        "magnitude": 7,
        "rate": {"annual_rate": 0.002},
        "segments": [{"name": "A"}, {"name": "B"}],
        "rupture_model": tree((["A", "B", "A+B"], 0.7), (["A+B"], 0.3)),
    }

    row = first_offset(rated(systems=[system]), source="S", segment="A", return_periods_years=[2000])

    # Two ruptures break A in the first model, and one in the second.
    average_m = 10 ** (0.69 * 7 - 4.8)
    expected = closed_form(average_m, sigma=0.39, annual_rates=[0.0034, 0.002, 0.004], return_period_years=2000)
    assert [row.displacement_m, row.displacement_p16_m, row.displacement_p50_m] == pytest.approx(expected)
