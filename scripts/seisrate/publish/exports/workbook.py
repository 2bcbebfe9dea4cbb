"""The rate tables as one Excel workbook."""

import math
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from seisrate.publish.results import StoredTables
from seisrate.tables.layout import TABLES

SHEETS = (
    "fits",
    "bins",
    "magnitude_basis",
    "rates",
    "rate_branches",
    "sensitivity",
    "m_max",
    "b_positive",
    "combined_rates",
    "choices",
    "skill",
    "sources",
    "skipped",
    "rate_table",
    "mfds",
    "nodes",
    "moment_budget",
    "interface_rates",
    "probabilities",
    "model_tests",
    "model_counts",
    "moment_rates",
    "branches",
    "offset",
    "hanging_wall",
    "sites",
    "hazard_sources",
    "ground_motion",
    "shares",
    "hazard_curves",
    "source_curves",
    "fractiles",
    "disaggregation",
    "disaggregation_means",
    "tornado",
)
"""The tables that go into the workbook, in the order of their sheets."""

_MOST_ROWS = 100_000
"""A sheet of Excel's holds ten times as many, but is then slow to write and to open."""

_CREATED = datetime(2000, 1, 1)
"""A workbook records when it was made. The true time would give other bytes for the same results."""

# The widths of columns, in characters.
_USUAL_WIDTH = 10
_MARGIN = 2
_GREATEST_WIDTH = 60
_ROWS_MEASURED = 200


def write_workbook(path: Path, title: str, results: StoredTables) -> list[str]:
    """Write the workbook, a row at a time. Return a note on each table that is too long for it.

    Each table that has rows gets a sheet. A last sheet, `about`, explains their columns and repeats the notes.
    """
    sheets = {}
    notes = []
    for name in SHEETS:
        row_count = results.row_count(name)
        if row_count > _MOST_ROWS:
            notes.append(f"{name} is left out: it has over {_MOST_ROWS:,} rows. They are in {TABLES[name].path()}")
        elif row_count > 0:
            sheets[name] = results[name]
    sheets["about"] = _glossary([title, *notes], table_names=list(sheets))

    try:
        with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": path.parent}) as book:
            book.set_properties({"created": _CREATED})
            bold = book.add_format({"bold": True})
            for name, table in sheets.items():
                _write_sheet(book.add_worksheet(name), table, heading_format=bold)
    except FileCreateError as error:
        raise error.args[0] from None  # The OSError, which says why.
    return notes


def _glossary(opening: Iterable[str], table_names: Iterable[str]) -> pd.DataFrame:
    rows = [("", "", "", line) for line in opening]
    for name in table_names:
        for column in TABLES[name].columns:
            rows.append((name, column.name, column.unit, column.meaning))
    return pd.DataFrame(rows, columns=["sheet", "column", "unit", "meaning"])


def _write_sheet(sheet: Worksheet, table: pd.DataFrame, heading_format: Format) -> None:
    sheet.freeze_panes(1, 0)
    for column_number, (heading, column) in enumerate(table.items()):
        sheet.write_string(0, column_number, heading, heading_format)
        sheet.set_column(column_number, column_number, _width(heading, column))

    writers = [_writer(sheet, column) for _, column in table.items()]
    cells_by_column = [column.astype(object).where(column.notna(), None).tolist() for _, column in table.items()]
    for row_number, cells in enumerate(zip(*cells_by_column, strict=True), start=1):
        for column_number, value in enumerate(cells):
            if value == -math.inf:  # A log likelihood may be. A sheet has no such number.
                sheet.write_string(row_number, column_number, "-inf")
            elif value is not None:
                writers[column_number](row_number, column_number, value)


def _writer(sheet: Worksheet, column: pd.Series) -> Callable[[int, int, object], object]:
    """Choose by the column's type. XlsxWriter's general `write` would take a name such as =1+1 for a formula."""
    if _is_text(column):
        return sheet.write_string
    return sheet.write_boolean if column.dtype.kind == "b" else sheet.write_number


def _is_text(column: pd.Series) -> bool:
    return column.dtype.kind == "O"


def _width(heading: str, column: pd.Series) -> int:
    widest_cell = _USUAL_WIDTH
    if _is_text(column):
        first_cells = column[:_ROWS_MEASURED].dropna()
        widest_cell = max((len(cell) for cell in first_cells), default=_USUAL_WIDTH)
    return min(max(len(heading), widest_cell) + _MARGIN, _GREATEST_WIDTH)
