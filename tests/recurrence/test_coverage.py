import numpy as np

from recurrence.catalogs import a_fit, catalog_with_counts, steady_catalog
from seisrate.recurrence.checks.coverage import extent_warnings
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.study.base import Region
from seisrate.study.outlines import shape


def test_a_fit_that_starts_before_its_catalog():
    warnings = mark_complete(steady_catalog(count=6000), [a_fit((3, 1950), (4.5, 1800))]).warnings
    assert "counting starts in 1800" in warnings[0]


def test_a_fit_that_reaches_beyond_the_region_and_the_minimum_of_its_catalog():
    fit = a_fit(region={"west": 0, "east": 90, "south": 0, "north": 60}, rounding="spread")
    completeness = mark_complete(steady_catalog().assign(rounding=0.5), [fit]).completeness
    western_half = shape(Region(west=0, east=45, south=0, north=60))
    about_region, about_minimum = extent_warnings([fit], completeness, western_half, minimum=3.0)
    assert "50% of its region" in about_region
    assert "down to M 2.75" in about_minimum


def with_sources(events, is_second):
    return events.assign(source=np.where(is_second, "second", "main")).reset_index(drop=True)


def test_a_small_source_does_not_hide_that_the_main_one_has_ended():
    events = steady_catalog()
    is_local = events.longitude < 3
    events = with_sources(events, is_local)[is_local | (events.time < "2004")]
    (warning,) = mark_complete(events, [a_fit((3, 1950))]).warnings
    assert "the source main" in warning and "ends in 2003.99" in warning and "about 10% too low" in warning


def test_nor_that_it_starts_late():
    events = steady_catalog()
    is_local = events.longitude < 3
    (warning,) = mark_complete(
        with_sources(events, is_local)[is_local | (events.time > "1960")], [a_fit((3, 1950))]
    ).warnings
    assert "starts in 1960.0" in warning


def test_a_source_may_take_over_from_another():
    events = steady_catalog()
    assert mark_complete(with_sources(events, events.time > "1980"), [a_fit((3, 1950))]).warnings == []


def test_events_in_a_gap_are_left_out_and_named():
    marked = mark_complete(steady_catalog(), [a_fit((3, 1950), gaps=[{"start": 1960, "end": 1970}])])
    counted_years = marked.completeness.query("is_complete").time.dt.year
    assert not counted_years.between(1960, 1969).any() and "its `gaps` hold" in marked.warnings[0]


def test_an_event_without_a_depth_counts_in_the_crust_alone():
    events = catalog_with_counts([3]).assign(depth_km=[np.nan, 39.9, 40])
    marked = mark_complete(events, [a_fit(name="crust", max_depth_km=40), a_fit(name="slab", min_depth_km=40)])
    assert marked.completeness.fit.tolist() == ["crust", "crust", "slab"]
    assert ["1 mainshock without a depth" in warning for warning in marked.warnings] == [True, True]
