"""The rate tables as one workbook."""

from collections.abc import Mapping
from datetime import datetime
from io import BytesIO

import pandas as pd
import xlsxwriter

from seisrate.tables.layout import TABLES

SHEETS = (
    *("fits", "bins", "rates", "rate_branches", "sensitivity", "sources", "skipped", "rate_table", "mfds", "nodes"),
    *("moment_budget", "probabilities", "branches", "offset", "hanging_wall", "ground_motion", "shares"),
)
MOST_ROWS = 100_000


def workbook(title: str, tables: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, and one that explains the columns. Text is never taken for a formula."""
    about = [(name, column.name, column.unit, column.meaning) for name in tables for column in TABLES[name].columns]
    sheets = {
        **tables,
        "about": pd.DataFrame([("", "", "", title), *about], columns=["sheet", "column", "unit", "meaning"]),
    }
    buffer = BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # A clock time would change the bytes.
        bold = book.add_format({"bold": True})
        for name, frame in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for place, (heading, column) in enumerate(frame.items()):
                sheet.write_string(0, place, heading, bold)
                write = {"b": sheet.write_boolean, "O": sheet.write_string}.get(column.dtype.kind, sheet.write_number)
                widest = (
                    column[:200].dropna().map(len).max()
                    if column.dtype.kind == "O" and column[:200].notna().any()
                    else 10
                )
                sheet.set_column(place, place, min(max(len(heading), widest) + 2, 60))
                for row, (value, is_there) in enumerate(zip(column.tolist(), column.notna().tolist(), strict=True), 1):
                    if is_there:
                        write(row, place, value)
    return buffer.getvalue()
