from recurrence.catalogs import a_fit, steady_catalog
from seisrate.recurrence.completeness import mark_complete
from seisrate.recurrence.coverage import extent_warnings
from seisrate.study.base import Region


def test_a_fit_that_starts_before_its_catalog():
    warnings = mark_complete(steady_catalog(count=6000), [a_fit((3, 1950), (4.5, 1800))]).warnings
    assert "counting starts in 1800" in warnings[0]


def test_a_fit_that_reaches_beyond_the_region_and_the_minimum_of_its_catalog():
    fit = a_fit(region={"west": 0, "east": 90, "south": 0, "north": 60}, rounding="spread")
    completeness = mark_complete(steady_catalog().assign(rounding=0.5), [fit]).completeness
    western_half = Region(west=0, east=45, south=0, north=60)
    about_region, about_minimum = extent_warnings([fit], completeness, western_half, minimum=3.0)
    assert "50% of its region" in about_region
    assert "down to M 2.75" in about_minimum
