"""Whole-array operations on ids, labels and times that pandas lacks or does slowly."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.times import Moment, microseconds

Array = np.ndarray


def arrow_text(values: Any) -> pa.Array:
    """Any sequence of strings as one Arrow array."""
    array = values if isinstance(values, pa.Array | pa.ChunkedArray) else pa.array(values, from_pandas=True)
    array = array.cast(pa.large_string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def text(values: Any) -> pd.Series:
    """Any sequence of strings as a pandas column, with None missing."""
    return pd.Series(pd.array(arrow_text(values), dtype="str"))


def pick(labels: Any, codes: Array) -> pd.Series:
    """labels[codes] as a pandas column. A code of -1 gives a missing value."""
    return text(arrow_text(labels).take(pa.array(codes, mask=codes < 0)))


def positions(keys: Any, among: Any) -> Array:
    """The index in `among` of each of the string `keys`, or -1."""
    found = pc.index_in(arrow_text(keys), value_set=arrow_text(among), skip_nulls=True)
    return found.fill_null(-1).to_numpy().astype(np.int64)


def first_true(conditions: Sequence[Array]) -> Array:
    """For each row, the index of the first condition that holds, or -1."""
    return np.select(list(conditions), list(range(len(conditions))), -1)


def run_starts(keys: Array) -> Array:
    """True at the first of each run of equal keys."""
    starts = np.ones(len(keys), bool)
    starts[1:] = keys[1:] != keys[:-1]
    return starts


def spread_ranges(start: Array, stop: Array) -> tuple[Array, Array]:
    """Every integer of the ranges [start, stop), and which range each came from.

    >>> spread_ranges(np.array([5, 9, 1]), np.array([7, 9, 2]))
    (array([0, 0, 2]), array([5, 6, 1]))
    """
    counts = stop - start
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + np.repeat(start - (np.cumsum(counts) - counts), counts)


def ticks(times: Any) -> Array:
    """Times as microseconds since 1970."""
    return np.asarray(times).astype("datetime64[us]", copy=False).view(np.int64)


def in_period(time: Array, start: Moment | None, end: Moment | None) -> Array:
    """Whether each of these ticks is at or after `start` and before `end`. None is open."""
    inside = np.ones(len(time), bool)
    if start is not None:
        inside &= time >= microseconds(start)
    if end is not None:
        inside &= time < microseconds(end)
    return inside


def calendar(time: Array) -> tuple[Array, Array, Array, Array]:
    """Year, month, day, and microseconds into the day."""
    days = time.view("datetime64[us]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    count = months.view(np.int64)
    return count // 12 + 1970, count % 12 + 1, (days - months).view(np.int64) + 1, time - ticks(days)


def decimal_years(time: Array) -> Array:
    year = time.view("datetime64[us]").astype("datetime64[Y]")
    first, last = ticks(year), ticks(year + 1)
    return year.view(np.int64) + 1970 + (time - first) / (last - first)


def iso_times(times: Any, unit: Any = "us") -> pd.Series:
    """ISO 8601 text for any year, such as -2150-01-01T00:00:00."""
    written = text(np.datetime_as_string(ticks(times).view("datetime64[us]"), unit=unit))
    return written.str.replace(r"^-(\d{3})-", r"-0\1-", regex=True)


def weighted_fractiles(values: Array, weights: Array, levels: Sequence[float]) -> Array:
    """The smallest value along axis 0 whose cumulative weight reaches each level."""
    order = np.argsort(values, axis=0, kind="stable")
    reached = np.cumsum(weights[order], axis=0) / weights.sum()
    index = np.stack([(reached < level - 1e-9).sum(axis=0) for level in levels])
    return np.take_along_axis(np.take_along_axis(values, order, axis=0), index, axis=0)
