"""A workbook's sheets as lines of text, for the table reader."""

from io import BytesIO
from typing import Any

from seisrate.errors import InputError, suggest
from seisrate.files.archives import RawFile

CELL = "\x1f"
"""Separates cells; it is not a character that a cell can hold."""


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.isoformat() if hasattr(value, "isoformat") else str(value).replace(CELL, " ").replace("\n", " ")


def read_sheets(file: RawFile, only: str | None) -> dict[str, list[str]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(BytesIO(file.read()))
        if only is not None and only not in book.sheet_names:
            raise InputError(f"has no sheet '{only}'. {suggest(only, book.sheet_names)}")
        return {
            name: [CELL.join(map(_cell, row)) for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)]
            for name in ([only] if only else book.sheet_names)
        }
    except CalamineError as error:
        raise InputError(f"is not a workbook that can be read ({error}). Save it again as xlsx or CSV.") from None
