import gzip
import io
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import read
from readers.samples import ISF, NDK, NSHM, QUAKEML, SAMPLES, TABLE
from seisrate.errors import InputError
from seisrate.tables.parquet import write_table


def test_intensities_and_missing_values():
    rows = [f"2000-01-0{n},1,2,{cells}" for n, cells in enumerate(["VII,0", "6-7,-9.99", ".,4.5"], 1)]
    assert read("\n".join(["time,lat,lon,Io,ML", *rows])).measures[["scale", "value"]].to_numpy().tolist() == [
        ["I0", 7],
        ["I0", 6.5],
        ["ML", 4.5],
    ]


def test_what_a_source_can_state():
    content = "when,y,x,z,size\n01/02/2003 10:00,1,2,3500,4\n"
    keys = {
        "columns": {"time": "when", "latitude": "y", "longitude": "x", "depth": "z"},
        "measures": [{"column": "size", "scale": "ML"}],
    }
    with pytest.raises(InputError, match="could be day-first or month-first. Add `date_order: dmy`"):
        read(content, **keys)
    record = read(content, **keys, date_order="dmy", time_zone="America/Denver", depth_unit="m").records.iloc[0]
    assert (record.time, record.depth_km) == (pd.Timestamp("2003-02-01 17:00"), 3.5)


def test_rejected_rows():
    content = TABLE + "e3,2003-01-01,95,1,,3,mb\n"
    with pytest.raises(InputError, match="line 4: latitude '95' is outside -90 to 90"):
        read(content)
    assert read(content, allow_rejected=1).rejected.text.tolist() == ["e3,2003-01-01,95,1,,3,mb"]


def test_a_comcat_file_at_the_services_limit():
    rows = "".join(f"2000-01-01T00:00:00Z,1,2,3,ml,us,us{n}\n" for n in range(20_000))
    assert "probably cut off" in read("time,latitude,longitude,mag,magType,net,id\n" + rows).warnings[0]


def test_formats_with_readers_of_their_own():
    nshm, quakeml, ndk, isf = map(read, (NSHM, QUAKEML, NDK, ISF))
    assert nshm.records.event_type.tolist() == ["non-tectonic", "earthquake"] and nshm.measures.scale.tolist() == [
        "E[M]",
        "I0",
        "E[M]",
        "ML",
    ]
    assert (
        quakeml.records.depth_km[0] == 14.4
        and "first was used" in quakeml.records.note[0]
        and "odd thing" in quakeml.warnings[0]
    )
    assert (ndk.records.latitude[0], ndk.measures.scale[0], ndk.measures.value[0]) == (
        10,
        "Mw",
        pytest.approx(5.30, abs=0.005),
    )
    assert isf.records.latitude.tolist() == [10.5] and isf.measures.agency.tolist() == ["ISC", "AAA"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("time,lon,mag\n2000-01-01,1,2\n", "no column for latitude"),
        (TABLE + "x" * 1_100_000, "line 4"),
        (gzip.compress(TABLE.encode())[:-12], "cut short"),
        (QUAKEML[:-40], "not well-formed"),
        (QUAKEML.replace("<q:", '<!DOCTYPE q [<!ENTITY a "b">]><q:', 1), "DOCTYPE"),
        (QUAKEML.replace("<type>odd thing</type>", "<a>" * 500 + "</a>" * 500), "nested to a depth of over 256"),
    ],
    ids=range(7),
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


JUNK = st.one_of(
    st.binary(max_size=4),
    st.sampled_from(
        [
            word.encode()
            for word in ["\n", ",", '"', " ", "-", "99999", "nan", "1e999", "é", "<", "{", "[]", "null", "\0"]
        ]
    ),
)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=80)
@given(changes=st.lists(st.tuples(st.integers(0, 1000), st.integers(0, 12), JUNK), min_size=1, max_size=4))
def test_a_damaged_file_gives_a_valid_result_or_a_message(name, changes):
    content = SAMPLES[name].encode()
    for place, length, junk in changes:
        content = content[: place % len(content)] + junk + content[place % len(content) + length :]
    with suppress(InputError):
        found = read(content, allow_rejected=100)
        for table in ("records", "measures", "rejected"):
            write_table(table, getattr(found, table), io.BytesIO(), {})
        assert set(found.measures.record_id) <= set(found.records.record_id)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("YYYY,MM,DD,HH,MI,SS", "2001,3,25,4,5,6"),
        ("YYYY,MM,DD,HH,MM,SS", "2001,3,25,4,5,6"),
        ("Year,Month,Day,Hour,Mn,Sec", "2001,3,25,4,5,6"),
        ("date,time,year,month", "2001-03-25,04:05:06,2001,3"),
        ("time,year,hour,SE", "2001-03-25T04:05:06,2001,4,0.2"),
        ("year,month,day,time", "2001,3,25,04:05:06"),
        ("Date,UT", "25 Mar 2001,04:05:06"),
    ],
)
def test_helper_columns_never_spoil_the_time(header, cells):
    assert read(f"{header},lat,lon,mag\n{cells},1,2,3\n").records.time[0] == pd.Timestamp("2001-03-25 04:05:06")


def test_a_time_is_never_read_in_part_without_a_word():
    with pytest.raises(InputError, match="the hour but none for the day"):
        read("year,jday,hour,lat,lon,mag\n2001,84,4,1,2,3\n")
    assert "has times in 'When'" in read("Date,When,lat,lon,mag\n2001-03-25,04:05,1,2,3\n").warnings[0]
    with pytest.raises(InputError, match="time_zone"):
        read("Date,Time (local),lat,lon,mag\n2001-03-25,04:05,1,2,3\n")


def test_hemispheres_own_type_codes_and_sigma_codes():
    found = read("time,lat,N/S,lon,E/W,type,mag,sigma\n1850.5,33.4,S,70.5,W,Q,3,9.9\n", event_types={"Q": "blast"})
    record = found.records.iloc[0]
    assert (record.time.month, record.latitude, record.longitude, record.event_type) == (7, -33.4, -70.5, "blast")
    assert found.measures.sigma.isna().all() and "sigmas above 2" in found.warnings[0]
