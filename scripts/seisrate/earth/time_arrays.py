"""Whole arrays of times. A *tick* is a microsecond since 1970, UTC, as in `times`."""

from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from seisrate.arrays import Array, text
from seisrate.earth.times import Moment, microseconds


def ticks(times: ArrayLike) -> Array:
    """Return datetimes as microseconds since 1970."""
    return np.asarray(times).astype("datetime64[us]", copy=False).view(np.int64)


def in_period(time: Array, start: Moment | None, end: Moment | None) -> Array:
    """Return whether each tick is at or after `start` and before `end`. None leaves that side open."""
    inside = np.ones(len(time), bool)
    if start is not None:
        inside &= time >= microseconds(start)
    if end is not None:
        inside &= time < microseconds(end)
    return inside


def calendar(time: Array) -> tuple[Array, Array, Array, Array]:
    """Return the year, the month, the day, and the microseconds into that day, of each tick."""
    days = time.view("datetime64[us]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    months_since_1970 = months.view(np.int64)
    year = months_since_1970 // 12 + 1970
    month = months_since_1970 % 12 + 1
    day = (days - months).view(np.int64) + 1
    return year, month, day, time - ticks(days)


def decimal_years(time: Array) -> Array:
    """Return each tick as its year plus the share of that year, of 365 or 366 days, which has passed.

    >>> decimal_years(ticks(["2001-07-02T12:00"]))
    array([2001.5])
    """
    year = time.view("datetime64[us]").astype("datetime64[Y]")
    year_start = ticks(year)
    year_end = ticks(year + 1)
    return year.view(np.int64) + 1970 + (time - year_start) / (year_end - year_start)


def iso_times(times: ArrayLike, unit: Literal["D", "m", "s", "ms", "us"] = "us") -> pd.Series:
    """Return ISO 8601 text, down to `unit`, for any year: -2150-01-01T00:00:00 too."""
    moments = ticks(times).view("datetime64[us]")
    has_four_digit_years = ((moments >= np.datetime64("0001")) & (moments < np.datetime64("9999"))).all()
    if unit == "us" and has_four_digit_years:  # Arrow is much the faster, and writes a space for the T.
        return text(pc.binary_replace_slice(pa.array(moments).cast(pa.large_string()), 10, 11, "T"))
    written = text(np.datetime_as_string(moments, unit=unit))
    # NumPy counts the minus sign among a year's four digits.
    return written.str.replace(r"^-(\d{3})-", r"-0\1-", regex=True)
