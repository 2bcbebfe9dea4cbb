import numpy as np
import pandas as pd
import pytest

from helpers import read


@pytest.mark.parametrize(
    ("parts", "time", "precision", "is_noted"),
    [
        ("1568,2,3,4,5,6", "1568-02-03T04:05:06", "second", False),
        ("37,2,3,,,", "0037-02-03", "day", False),
        ("-2150,,,,,", "-2150-01-01", "year", False),
        ("1900,5,0,0,0,0", "1900-05-01", "month", False),
        ("1990,5,1,24,0,0", "1990-05-02", "second", True),
        ("1990,5,1,4,60,61.33", "1990-05-01T05:01:01.33", "second", True),
        ("1959,9,31,1,2,69", "1959-10-01T01:03:09", "second", True),
    ],
)
def test_odd_times(parts, time, precision, is_noted):
    records = read(f"year,month,day,hour,minute,second,lat,lon,mag\n{parts},1,2,3\n").records
    assert (records.time.to_numpy()[0], records.time_precision[0], pd.notna(records.note[0])) == (
        np.datetime64(time, "us"),
        precision,
        is_noted,
    )
