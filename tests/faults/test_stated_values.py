"""How the ages, depths, rakes and sizes that a study states are read."""

from types import SimpleNamespace

import numpy as np
import pytest

from helpers import rated
from seisrate.errors import InputError
from seisrate.faults.geometry.size_warnings import area_mismatch
from seisrate.faults.geometry.style import style_and_rake
from seisrate.faults.rates.histories import list_histories
from seisrate.faults.stated import DatedEvent, Record


def elapsed_years(age, two_sigma):
    record = Record(dated_events=(DatedEvent(age, two_sigma),), present_year=2000)
    return list_histories(record, "bpt").elapsed_years


def test_an_age_counts_back_from_1950_and_its_uncertainty_is_two_sigmas():
    """So Olig's talk to the WGUEP gives them."""
    years = elapsed_years(age=6300, two_sigma=1600)
    assert years.mean() == pytest.approx(6350)
    assert np.mean(np.abs(years - 6350) < 800) == pytest.approx(0.6827, abs=2 / len(years))


def test_an_earthquake_that_is_95_percent_sure_to_lie_in_the_future_is_refused():
    """With a sigma of 100 years, that is one whose mean lies 164.5 years ahead."""
    assert elapsed_years(age=-50 - 164, two_sigma=200).min() >= 0
    with pytest.raises(InputError):
        elapsed_years(age=-50 - 165, two_sigma=200)


@pytest.mark.parametrize(("stated", "rake"), [(180, 180), (180.5, -179.5), (360, 0)])
def test_a_rake_runs_from_minus_180_to_180(stated, rake):
    assert style_and_rake(None, stated) == ("strike_slip", rake)


@pytest.mark.parametrize(("last_layer", "area_km2"), [({"to_depth_km": 15}, 10 * (5 + 10 / 0.5)), ({}, np.nan)])
def test_with_no_lower_depth_a_fault_ends_where_its_dip_profile_does(last_layer, area_km2):
    geometry = {"length_km": 10, "dip_profile": [{"dip": 90, "to_depth_km": 5}, {"dip": 30} | last_layer]}
    branches = rated({"name": "F", "geometry": geometry, "magnitude": 7, "rate": {"annual_rate": 0.001}})["branches"]
    assert branches.area_km2.item() == pytest.approx(area_km2, nan_ok=True)


@pytest.mark.parametrize(
    ("width_km", "credible_km2", "incredible_km2"),
    [(10, [201, 1249], [199, 1251]), (np.nan, [51, 14_999], [49, 15_001])],
    ids=["within a factor of 2.5", "of unknown width: 1 to 300 km"],
)
def test_a_stated_area_is_set_against_a_trace_of_50_km(width_km, credible_km2, incredible_km2):
    trace = SimpleNamespace(length_km=50)
    assert [area_mismatch(area, width_km, trace) for area in credible_km2] == [None, None]
    assert all(area_mismatch(area, width_km, trace) for area in incredible_km2)


def test_a_faults_note_reaches_the_table_of_sources():
    fault = {"name": "F", "magnitude": 7, "rate": {"annual_rate": 0.001}, "note": "From one trench."}
    assert rated(fault)["sources"].note.item() == "From one trench."
