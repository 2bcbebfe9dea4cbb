"""Read the small tables that people edit by hand (edits, relations, pairs, laws) through the one table reader."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, NamedTuple

from seisrate.arrays import arrow_text
from seisrate.earth.times import PRECISIONS
from seisrate.errors import InputError, suggest
from seisrate.files import numbers
from seisrate.files.archives import open_single
from seisrate.files.dates import parse_times
from seisrate.files.grid import CellGrid, read_grid
from seisrate.files.text_tables import Header, find_table, header_key
from seisrate.messages import about_file
from seisrate.progress import log

_MISSPELLING_SIMILARITY = 0.8
"""A column name this similar to a field's, on difflib's scale of 0 to 1, is taken for a misspelling of it."""


@dataclass(frozen=True)
class Row:
    """One row of a table, as text."""

    line: int
    cells: dict[str, str]
    """The cells by field, without those that are empty."""
    has_decimal_comma: bool = False
    """Whether the row's table writes 4,2 for 4.2."""

    def number(self, field: str) -> float | None:
        """Return a cell as a number, or None if it is blank. Raise InputError if it holds anything else."""
        word = self.cells.get(field)
        if word is None or numbers.is_blank(word):
            return None
        try:
            return numbers.large(word, self.has_decimal_comma)
        except ValueError:
            raise InputError(f"{field} '{word}' is not a number.") from None


class WrittenTime(NamedTuple):
    """A time in microseconds since 1970, UTC, and the finest part of it that was written."""

    ticks: int
    precision: str


def read_time(word: str) -> WrittenTime:
    """Read one date, with or without a time of day. A date that could be read in two ways is an error.

    >>> read_time("1970-01-01 00:01")
    WrittenTime(ticks=60000000, precision='minute')
    """
    try:
        parsed = parse_times({"time": arrow_text([word])})
    except InputError:
        raise InputError(f"'{word}' could be day-first or month-first. Write it as year-month-day.") from None
    if parsed.is_unreadable[0]:
        raise InputError(f"'{word}' is not a date and time. Write it as 1975-03-28 02:31:06.")
    return WrittenTime(int(parsed.ticks[0]), PRECISIONS[parsed.precision[0]])


def read_rows(
    path: Path, fields: Mapping[str, Sequence[str]], required: Sequence[str], others: Literal["pass", "warn"] = "pass"
) -> list[Row]:
    """Return the rows of the table at `path`.

    `fields` gives the names that each field's column may have, the preferred first. The table must have a column for
    each field in `required`. Its other columns are passed over, unless `others` is "warn": they are then named in a
    warning, and one that looks like a misspelt field is an error.
    """
    known_keys: set[str] = set()
    for column_names in fields.values():
        known_keys.update(header_key(column_name) for column_name in column_names)
    table = find_table(open_single(path), known_keys)
    header = table.header
    if header is None:
        needed_column_names = ", ".join(fields[field][0] for field in required)
        raise InputError(f"has no header row. It needs the columns {needed_column_names}.")
    grid = read_grid(table.lines, header)
    field_columns = _find_columns(header, fields)

    notes = list(table.notes)
    if others == "warn":
        unread_column_names = _unread_column_names(header, field_columns.values())
        absent_fields = [field for field in fields if field not in field_columns]
        _refuse_misspelt_column_names(header, unread_column_names, absent_fields)
        if unread_column_names:
            notes.append(f"has columns that were not read: {', '.join(unread_column_names)}")
    for index in range(len(header.column_names), header.width):
        if grid.has_text_in(index):
            notes.append(f"has text in {header.label(index)}, which was not read")
    for note in notes + grid.notes:
        log.warning(about_file(path.name, note))

    for field in required:
        if field not in field_columns:
            raise InputError(f"has no column '{fields[field][0]}'. Its header is: {header.for_message()}.")
    if grid.problems:
        row = min(grid.problems)
        raise InputError(f"line {grid.line[row]}: {grid.problems[row]}. Quote any cell that holds the delimiter.")
    return _as_rows(grid, field_columns)


def _find_columns(header: Header, fields: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """Return the index of each field's column, for the fields that the table has."""
    field_columns = {}
    for field, column_names in fields.items():
        for column_name in column_names:
            index = header.find(column_name)
            if index is not None:
                field_columns[field] = index
                break
    return field_columns


def _unread_column_names(header: Header, columns_read: Collection[int]) -> list[str]:
    return [
        column_name
        for index, column_name in enumerate(header.column_names)
        if column_name and index not in columns_read
    ]


def _refuse_misspelt_column_names(header: Header, unread_column_names: list[str], absent_fields: list[str]) -> None:
    for column_name in unread_column_names:
        if get_close_matches(column_name.lower(), absent_fields, cutoff=_MISSPELLING_SIMILARITY):
            line = (header.line_index or 0) + 1
            raise InputError(f"line {line}: unknown column '{column_name}'. {suggest(column_name, absent_fields)}")


def _as_rows(grid: CellGrid, field_columns: Mapping[str, int]) -> list[Row]:
    columns = {field: grid.column(index).to_pylist() for field, index in field_columns.items()}
    is_decimal_comma = has_decimal_comma(grid.header, columns.values())
    rows = []
    for index, line in enumerate(grid.line.tolist()):
        cells = {field: column[index] for field, column in columns.items() if column[index]}
        rows.append(Row(line, cells, is_decimal_comma))
    return rows


def has_decimal_comma(header: Header, columns: Iterable[Iterable[str | None]]) -> bool:
    """Return whether a table writes 4,2 for 4.2. Spreadsheets save with semicolons in the countries that do."""
    return header.delimiter == ";" or any(map(_shows_decimal_comma, columns))


def _shows_decimal_comma(words: Iterable[str | None]) -> bool:
    """Return whether any word is a number whose comma cannot mark thousands: 4,2 or 0,125, but not 1,250."""
    for word in words:
        if not word or "," not in word:
            continue
        before_comma, _, after_comma = word.partition(",")
        is_number = word.strip("-").replace(",", "", 1).isdigit()
        may_mark_thousands = len(after_comma) == 3 and not before_comma.lstrip("-").startswith("0")
        if is_number and not may_mark_thousands:
            return True
    return False
