"""The edges of the rules that merge records and choose relations."""

import numpy as np
import pytest

from helpers import merged
from seisrate.catalog.magnitudes.estimates import estimate_by_relations
from seisrate.catalog.magnitudes.homogenise import convert
from seisrate.catalog.magnitudes.relations import Relation
from seisrate.catalog.merge.matching import gap_between
from seisrate.study.catalog import Magnitudes


def test_the_gap_between_two_open_spans_of_time():
    """One origin is open from 100 to 160. The others, each open for 10, come before it, within it and after it."""
    assert gap_between(100, 60, np.array([70, 120, 190]), 10).tolist() == [20, 0, 30]


@pytest.mark.parametrize(("hours", "kinds"), [(1, ["local_time"]), (14, ["local_time"]), (15, [])])
def test_a_time_zone_is_1_to_14_hours_from_utc(hours, kinds):
    found = merged(a=["a,1990-03-20T00:05:10,2,-157,5"], b=[f"b,1990-03-20T{hours:02}:05:10,2,-157,5"])
    assert found.review.kind.tolist() == kinds


@pytest.mark.parametrize("magnitudes", [(5.0, 5.1), (5.1, 5.0)])
def test_the_newest_version_of_a_record_is_kept_in_either_order(magnitudes):
    updated = {5.0: "2001-01-01T00:00:00", 5.1: "2002-01-01T00:00:00"}
    rows = [f"x,2000-01-01T00:00:05,40,-112,{magnitude},{updated[magnitude]}" for magnitude in magnitudes]
    found = merged(header="id,time,latitude,longitude,magnitude,updated", a=rows)
    assert len(found.events) == 1
    assert found.measures.value.tolist() == [5.1]


def events_of_ml(*values):
    rows = [f"e{number},{2000 + number}-01-01T00:00:05,40,-112,{value},ML" for number, value in enumerate(values)]
    return merged(header="id,time,latitude,longitude,mag,magtype", a=rows)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [-0.5, 1, 2, 2.01]),
        ({"min": 1, "max": 2}, [np.nan, 1, 2, np.nan]),
        ({"form": "log10"}, [np.nan, 0, np.log10(2), np.log10(2.01)]),
    ],
    ids=["a line takes negative values", "a range holds its ends", "a logarithm takes positive values"],
)
def test_which_values_a_relation_converts(keys, expected):
    found = events_of_ml(-0.5, 1, 2, 2.01)
    relation = Relation("r", "ML", sigma=0.2, **keys)
    estimates = estimate_by_relations(found.events, found.measures, np.arange(4), [relation], {}, Magnitudes())
    assert estimates.magnitude == pytest.approx(expected, nan_ok=True)


def test_the_measures_of_a_culled_event_are_ignored():
    found = events_of_ml(3, 7, 4)
    kept = found.events.drop(index=1).reset_index(drop=True)
    converted = convert(kept, found.measures, [Relation("r", "ML", sigma=0.2)], Magnitudes(), outlines={})
    assert converted.uniform.magnitude.tolist() == [3, 4]
