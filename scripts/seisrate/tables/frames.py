"""Putting a table together from pieces."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from seisrate.tables.layout import TABLES

DTYPES = {"text": "str", "number": "float64", "integer": "int64", "flag": "bool", "time": "datetime64[us]"}


Piece = Mapping[str, object]
"""Some rows of a table, by column. A column is an array, a list, or one value for all the rows."""


def empty(name: str) -> pd.DataFrame:
    """Return the named table with its columns and no rows."""
    return pd.DataFrame({column.name: pd.Series(dtype=DTYPES[column.type]) for column in TABLES[name].columns})


def stack(name: str, pieces: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return the pieces one under another, or the empty table if they have no rows."""
    with_rows = [piece for piece in pieces if len(piece)]
    if not with_rows:
        return empty(name)
    return pd.concat(with_rows, ignore_index=True)


def from_rows(name: str, rows: Sequence[object]) -> pd.DataFrame:
    """Return the named table, from dataclasses whose fields are its columns."""
    if not rows:
        return empty(name)
    return pd.DataFrame([vars(row) for row in rows])


def stack_columns(name: str, pieces: Iterable[Piece]) -> pd.DataFrame:
    """Like `stack`, for pieces that give each column as an array or as one value for all their rows.

    Use it for thousands of small pieces, where making a data frame of each would be slow. Every piece has the same
    columns, and at least one array to give its length.
    """
    pieces = list(pieces)
    if not pieces:
        return empty(name)
    lengths = [_row_count(piece) for piece in pieces]
    columns = {}
    for column_name in pieces[0]:
        column_type = TABLES[name].column(column_name).type
        array_dtype = object if column_type == "text" else DTYPES[column_type]
        parts = []
        for piece, length in zip(pieces, lengths, strict=True):
            parts.append(np.broadcast_to(np.asarray(piece[column_name], array_dtype), length))
        columns[column_name] = pd.Series(np.concatenate(parts), dtype=DTYPES[column_type])
    return pd.DataFrame(columns)


def _row_count(piece: Piece) -> int:
    for values in piece.values():
        if isinstance(values, np.ndarray | list):
            return len(values)
    raise ValueError("a piece of a table needs at least one array")
