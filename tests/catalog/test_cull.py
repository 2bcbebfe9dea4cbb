import pytest

from helpers import merged
from seisrate.catalog.cull import cull
from seisrate.errors import InputError
from seisrate.study.base import Period, Region
from seisrate.study.catalog import Cull
from seisrate.study.outlines import shape


def test_each_reason():
    found = merged(
        header="id,time,latitude,longitude,depth,magnitude,type",
        a=[
            "edge,2000-01-01T00:00:00,10,170,5,3,",
            "across,2001-01-01T00:00:00,0,-175,5,3,",
            "far,2002-01-01T00:00:00,0,0,5,3,",
            "nowhere,2003-01-01T00:00:00,,,5,3,",
            "flagged,2004-01-01T00:00:00,0,175,5,3,earthquake",
            "shallow,2005-01-01T00:00:00,5,180,1,3,",
            "deep,2006-01-01T00:00:00,5,180,9,3,",
            "closed,2009-01-01T00:00:00,5,180,1,3,",
            "late,2010-01-01T00:00:00,0,175,5,3,",
        ],
        b=["x,2004-01-01T00:00:01,0,175,5,3,quarry blast"],
    )
    mine = {
        "name": "mine",
        "region": {"polygon": [[179, 4], [-179, 4], [-179, 6], [179, 6]]},
        "max_depth_km": 3,
        "end": 2008,
    }
    region = Region(west=170, east=-170, south=-10, north=10)
    settings = Cull(exclusion_zones=[mine])
    zone_outlines = [shape(zone.region) for zone in settings.exclusion_zones]
    kept, excluded = cull(found.events, shape(region), Period(start=2000, end=2010), settings, zone_outlines)
    assert kept.event_id.tolist() == ["a:edge", "a:across", "a:deep", "a:closed"]
    assert dict(excluded.to_numpy()) == {
        "a:far": "outside the region",
        "a:nowhere": "no location",
        "a:flagged": "event type: blast",
        "a:shallow": "exclusion zone: mine",
        "a:late": "outside the period",
    }


def test_a_misspelt_type_is_refused():
    with pytest.raises(InputError, match="Did you mean 'blast'"):
        cull(merged(a=["a,2000-01-01,0,0,3"]).events, None, Period(), Cull(exclude_types=["blasts"]))
