"""Putting tables together from pieces."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from seisrate.tables.layout import TABLES

_DTYPES = {"text": "str", "number": "float64", "integer": "int64", "flag": "bool", "time": "datetime64[us]"}


def empty(name: str) -> pd.DataFrame:
    return pd.DataFrame(
        {title: pd.Series(dtype=_DTYPES[column.type]) for title, column in TABLES[name].columns.items()}
    )


def stack(name: str, pieces: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The pieces one under another, or the empty table if there are none."""
    filled = [piece for piece in pieces if len(piece)]
    return pd.concat(filled, ignore_index=True) if filled else empty(name)


def stack_columns(name: str, pieces: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Like `stack` for many small dicts of arrays and constants, without a frame for each.

    Every piece has the same keys, and at least one array to give its length.
    """
    pieces = list(pieces)
    if not pieces:
        return empty(name)
    defined, columns = TABLES[name].columns, {}
    lengths = [next(len(item) for item in piece.values() if isinstance(item, np.ndarray | list)) for piece in pieces]
    for title in pieces[0]:
        kind = defined[title].type
        dtype = object if kind == "text" else _DTYPES[kind]
        parts = [np.broadcast_to(np.asarray(piece[title], dtype), n) for piece, n in zip(pieces, lengths, strict=True)]
        columns[title] = pd.Series(np.concatenate(parts), dtype=_DTYPES[kind])
    return pd.DataFrame(columns)
