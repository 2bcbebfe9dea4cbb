"""A data frame as a table of the report: which columns, under what headers, to how many figures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from seisrate.earth.time_arrays import iso_times
from seisrate.publish.plain_words import powers_of_ten
from seisrate.publish.report.page import TableBlock
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS
from seisrate.wording import figures

NO_BREAK_SPACE = "\u00a0"
M_AT_LEAST = f"M{NO_BREAK_SPACE}≥"
"""The header of a column of magnitude thresholds."""

USUAL_MOST_ROWS = 60
_MOST_ROWS_AT_A_GLANCE = 20
_MOST_LETTERS_IN_A_CELL = 400


@dataclass(frozen=True)
class ShownColumn:
    """How to show one column of a data frame."""

    name: str
    header: str
    number_format: str = ""
    """As for Python's `format`. Without one, a number has at least three significant figures."""
    words: Callable[[Any], str] | None = None
    """Turns a code into words."""
    is_numeric: bool = False
    """Whether it holds numbers, although they are already text."""


COUNTS = ShownColumn("events", "Rate of", words=KINDS_IN_WORDS.__getitem__)
"""Whether a row's rate is of mainshocks or of all earthquakes."""


def table(
    frame: pd.DataFrame, columns: Sequence[ShownColumn], most_rows: int = USUAL_MOST_ROWS, all_in: str = ""
) -> TableBlock:
    """Return a table of the first rows of a frame. A footnote says if it is cut short, and names the file `all_in`.

    >>> fits = pd.DataFrame({"fit": ["north", "south"], "b_value": [1.0695, 0.98]})
    >>> columns = [ShownColumn("fit", "Fit"), ShownColumn("b_value", "b", ".2f")]
    >>> shown = table(fits, columns, most_rows=1, all_in="fits.parquet")
    >>> shown.rows, shown.footnote
    ([('north', '1.07')], 'The first 1 of 2 rows; all are in fits.parquet.')
    """
    footnote = ""
    if len(frame) > most_rows:
        where = f"; all are in {all_in}" if all_in else ""
        footnote = f"The first {most_rows} of {len(frame):,} rows{where}."
    # A column with nothing in it would only take room.
    columns = [column for column in columns if not _is_blank(frame[column.name])]
    cells_by_column = [_cells(frame[column.name][:most_rows], column) for column in columns]
    return TableBlock(
        headers=[column.header for column in columns],
        is_numeric=[column.is_numeric or (_is_numeric(frame[column.name]) and not column.words) for column in columns],
        rows=list(zip(*cells_by_column, strict=True)),
        footnote=footnote,
        is_sortable=len(frame) > _MOST_ROWS_AT_A_GLANCE,
    )


def _is_blank(values: pd.Series) -> bool:
    return len(values) > 0 and all(value == "" or pd.isna(value) for value in values.tolist())


def _is_numeric(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf"


def _cells(values: pd.Series, column: ShownColumn) -> list[str]:
    if column.words is not None:
        return [_text_cell(None if pd.isna(value) else column.words(value)) for value in values]
    is_time = values.dtype.kind == "M"
    if is_time:
        return iso_times(values, unit="s").str.replace("T", " ").tolist()
    if _is_numeric(values):
        return [_number_cell(value, column.number_format) for value in values]
    return [_text_cell(value) for value in values]


def _number_cell(value: float, number_format: str) -> str:
    if pd.isna(value):
        return ""
    return powers_of_ten(format(value, number_format) if number_format else figures(value))


def _text_cell(value: object) -> str:
    if pd.isna(value):
        return ""
    return str(value)[:_MOST_LETTERS_IN_A_CELL]
