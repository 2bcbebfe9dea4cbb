"""Read a record of past earthquakes, in one of the four layouts in which they are published."""

from pathlib import Path

from seisrate.errors import InputError, located
from seisrate.faults.stated import DatedEvent
from seisrate.files.archives import open_single
from seisrate.files.rows import Row, read_rows
from seisrate.files.text_tables import header_key, read_lines

_COLUMN_NAMES = {
    "age": ["age", "age_years", "age_bp"],
    "date": ["date"],
    "two_sigma": ["uncertainty", "two_sigma", "2sigma"],
    "age1": ["age1"],
    "age2": ["age2"],
    "date1": ["date1"],
    "date2": ["date2"],
}
_LAYOUTS = (("age", "two_sigma"), ("date", "two_sigma"), ("age1", "age2"), ("date1", "date2"))


def read_dated_events(path: Path) -> tuple[DatedEvent, ...]:
    """Return the earthquakes in a table of ages or calendar dates, each with an error or as a range.

    A range stands for its middle, with an error of half its length.
    """
    rows = _rows_between_spaces(path) or read_rows(path, _COLUMN_NAMES, required=[])
    if not rows:
        raise InputError("holds no earthquake.")
    fields = {field for row in rows for field in row.cells}
    layout = next((layout for layout in _LAYOUTS if fields.issuperset(layout)), None)
    if layout is None:
        raise InputError(
            "needs the columns Age and Uncertainty, Date and Uncertainty, Age1 and Age2, or Date1 and Date2."
        )

    events = []
    for row in rows:
        with located(f"line {row.line}"):
            events.append(_parse_event(row, layout))
    return tuple(events)


def _parse_event(row: Row, layout: tuple[str, str]) -> DatedEvent:
    first, second = (row.number(field) for field in layout)
    is_date = layout[0].startswith("date")
    if layout[1] == "two_sigma":
        if first is None or second is None or second < 0:
            raise InputError(f"needs {'a date' if is_date else 'an age'}, and an uncertainty of 0 or more.")
        return DatedEvent(first, second, is_date)
    if first is None or second is None:
        raise InputError("needs both ends of its range. For an exact date, write it twice.")
    return DatedEvent((first + second) / 2, abs(second - first) / 2, is_date)


def _rows_between_spaces(path: Path) -> list[Row]:
    """Return the rows if any mix of tabs and spaces parts every line into the header's columns, and otherwise none."""
    file = open_single(path)
    if file.is_workbook:
        return []
    field_of_key = {
        header_key(column_name): field for field, column_names in _COLUMN_NAMES.items() for column_name in column_names
    }
    fields: list[str | None] = []
    rows = []
    for number, line in enumerate(read_lines(file).lines.to_pylist(), start=1):
        words = line.lstrip("#% ").split()
        if not fields:
            header = [field_of_key.get(header_key(word)) for word in words]
            if any(set(header).issuperset(layout) for layout in _LAYOUTS):
                fields = header
        elif words and not line.lstrip().startswith(("#", "%")):
            if len(words) != len(fields) or any(word.endswith((",", ";")) for word in words):
                return []
            rows.append(Row(number, {field: word for field, word in zip(fields, words, strict=True) if field}))
    return rows
