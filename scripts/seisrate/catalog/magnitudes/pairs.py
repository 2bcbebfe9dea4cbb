"""Gather the pairs that a relation is fitted to, from the catalog or from a table.

A pair is two measures of one event: `x`, which is to be converted, and its target `y`. Both functions return the
columns `event_id`, `x`, `y` and `sigma`, which is the standard error of `y`.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array, arrow_text
from seisrate.earth.time_arrays import in_period, ticks
from seisrate.errors import InputError, located
from seisrate.files.rows import Row, read_rows
from seisrate.readers import names
from seisrate.readers.records.interpret import read_sizes
from seisrate.study.catalog import Derivation, Pairs


def pairs_from_catalog(
    derivation: Derivation, fed: Derivation | None, events: pd.DataFrame, measures: pd.DataFrame
) -> pd.DataFrame:
    """Return a pair for each event of the derivation's period that has both measures: its most preferred of each.

    The target is Mw. If the derivation feeds another, `fed`, the target is the measure which that one converts, and the
    event must lie in its period too.
    """
    time = ticks(events.time)
    is_in_period = in_period(time, derivation.start, derivation.end)
    if fed is None:
        targets = _most_preferred(measures, "Mw", agencies=[])
    else:
        targets = _most_preferred(measures, fed.scale, fed.agencies)
        is_in_period &= in_period(time, fed.start, fed.end)

    to_convert = _most_preferred(measures, derivation.scale, derivation.agencies)
    x = to_convert[["event_id", "value"]].rename(columns={"value": "x"})
    y = targets[["event_id", "value", "sigma"]].rename(columns={"value": "y"})
    return x.merge(y, on="event_id").merge(events.loc[is_in_period, ["event_id"]], on="event_id")


def _most_preferred(measures: pd.DataFrame, scale: str, agencies: Sequence[str]) -> pd.DataFrame:
    """Return each event's first measure on the scale, from one of the agencies. No agencies means any."""
    measures = measures[measures.scale == names.scale_name(scale)]
    if agencies:
        measures = measures[measures.agency.isin([names.agency_name(agency) for agency in agencies])]
    return measures.drop_duplicates("event_id")


def read_pairs(path: Path, table: Pairs, scale: str) -> pd.DataFrame:
    """Return a pair for each row of a table whose `x` is on `scale`. A blank, a 0 or a missing-value code gives NaN."""
    with located(table.path):
        rows = read_rows(path, {"x": [table.x], "y": [table.y]}, required=["x", "y"])
    x = _read_column(rows, "x", names.scale_name(scale), file_name=table.path, title=table.x)
    y = _read_column(rows, "y", "Mw", file_name=table.path, title=table.y)
    return pd.DataFrame({"x": x, "y": y}).assign(event_id=None, sigma=np.nan)


def _read_column(rows: list[Row], field: str, scale: str, file_name: str, title: str) -> Array:
    words = arrow_text([row.cells.get(field) for row in rows])
    has_decimal_comma = bool(rows) and rows[0].has_decimal_comma
    values, is_wrong = read_sizes(words, scale, has_decimal_comma, ["0"])
    if is_wrong.any():
        first = np.flatnonzero(is_wrong)[0]
        low, high = names.size_range(scale)
        raise InputError(
            f"{file_name}, line {rows[first].line}: {title} '{words[first]}' is not a number from {low:g} to {high:g}. "
            "Correct it, or leave it empty."
        )
    return values
