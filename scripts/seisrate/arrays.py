"""Whole-array operations on ids, labels and rows that pandas lacks or does slowly."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

Array = np.ndarray

Strings = Iterable[str | None]
"""A list, NumPy array, pandas column or Arrow array of text. None stands for a missing value."""


def arrow_text(values: Strings) -> pa.Array:
    """Return any sequence of strings as one Arrow array."""
    if isinstance(values, pa.Array | pa.ChunkedArray):
        array = values
    else:
        array = pa.array(values, from_pandas=True)
    array = array.cast(pa.large_string())
    if isinstance(array, pa.ChunkedArray):
        return array.combine_chunks()
    return array


def text(values: Strings) -> pd.Series:
    """Return any sequence of strings as a pandas column."""
    return pd.Series(pd.array(arrow_text(values), dtype="str"))


def pick(labels: Strings, codes: Array) -> pd.Series:
    """Return labels[codes] as a pandas column. A code of -1 gives a missing value.

    >>> pick(["mainshock", "aftershock"], np.array([1, -1, 0])).tolist()
    ['aftershock', nan, 'mainshock']
    """
    rows = pa.array(codes, mask=codes < 0)
    return text(arrow_text(labels).take(rows))


def positions(keys: Strings, among: Strings) -> Array:
    """Return the index in `among` of each key, or -1 for a key that is not there.

    >>> positions(["b", "z", "a"], among=["a", "b"])
    array([ 1, -1,  0])
    """
    index = pc.index_in(arrow_text(keys), value_set=arrow_text(among), skip_nulls=True)
    return index.fill_null(-1).to_numpy().astype(np.int64)


def rows_of(ids: Strings, key: Strings) -> Array:
    """Return `positions` among a table's key, which has no repeats. Tables often list the same ids in one order.

    >>> rows_of(["a", "b"], key=["a", "b"]), rows_of(["b", "b"], key=["a", "b"])
    (array([0, 1]), array([1, 1]))
    """
    wanted, listed = arrow_text(ids), arrow_text(key)
    return np.arange(len(listed)) if wanted.equals(listed) else positions(wanted, among=listed)


def first_true(conditions: Sequence[Array]) -> Array:
    """Return, for each row, the index of the first condition that holds, or -1 if none does."""
    return np.select(list(conditions), list(range(len(conditions))), -1)


def sort_rows(rows: Array, by: Sequence[Array]) -> Array:
    """Return the row numbers `rows`, sorted by the first array of `by`, then by the second, and so on.

    Each array has a value for every row of the table, not only for `rows`. False sorts before True, and rows that
    tie keep their order.

    >>> event = np.array([7, 3, 7, 3])
    >>> is_located = np.array([False, True, True, True])
    >>> sort_rows(np.arange(4), by=[event, ~is_located])
    array([1, 3, 2, 0])
    """
    least_important_first = [key[rows] for key in reversed(by)]
    return rows[np.lexsort(least_important_first)]


def run_starts(keys: Array) -> Array:
    """Return True at the first of each run of equal keys.

    >>> run_starts(np.array([4, 4, 9]))
    array([ True, False,  True])
    """
    starts = np.ones(len(keys), bool)
    starts[1:] = keys[1:] != keys[:-1]
    return starts


def spread_ranges(start: Array, stop: Array) -> tuple[Array, Array]:
    """Write out the ranges [start, stop). Return which range each integer came from, and the integers.

    >>> spread_ranges(np.array([5, 9, 1]), np.array([7, 9, 2]))
    (array([0, 0, 2]), array([5, 6, 1]))
    """
    lengths = stop - start
    range_number = np.repeat(np.arange(len(lengths)), lengths)
    written_before = np.cumsum(lengths) - lengths
    integers = np.arange(len(range_number)) + np.repeat(start - written_before, lengths)
    return range_number, integers


def weighted_fractiles(values: Array, weights: Array, levels: Sequence[float]) -> Array:
    """Return, for each level, the smallest value along axis 0 whose cumulative weight reaches that level.

    Nothing is interpolated, so a fractile of a logic tree is always the value of one of its branches.

    >>> weighted_fractiles(np.array([3.0, 1.0, 2.0]), np.array([0.2, 0.2, 0.6]), [0.05, 0.5, 0.95])
    array([1., 2., 3.])
    """
    order = np.argsort(values, axis=0, kind="stable")
    sorted_values = np.take_along_axis(values, order, axis=0)
    cumulative_weight = np.cumsum(weights[order], axis=0) / weights.sum()
    rounding_error = 1e-9
    index = np.stack([(cumulative_weight < level - rounding_error).sum(axis=0) for level in levels])
    return np.take_along_axis(sorted_values, index, axis=0)
