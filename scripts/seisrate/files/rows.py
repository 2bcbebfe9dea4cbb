"""Small tables that people edit by hand (edits, relations, pairs, faults), through the one table reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Literal

from seisrate.arrays import arrow_text
from seisrate.earth.times import PRECISIONS
from seisrate.errors import InputError, suggest
from seisrate.files import numbers
from seisrate.files.archives import open_single
from seisrate.files.dates import parse_times
from seisrate.files.text_tables import find_table, header_key, read_grid
from seisrate.progress import log


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    """Only those that are not empty."""
    has_decimal_comma: bool = False

    def number(self, field: str) -> float | None:
        word = self.cells.get(field)
        if word is None or numbers.is_blank(word):
            return None
        try:
            return numbers.large(word, self.has_decimal_comma)
        except ValueError:
            raise InputError(f"{field} '{word}' is not a number.") from None


def read_time(word: str) -> tuple[int, str]:
    """One date and time as ticks, and its precision. A date that could be read two ways is an error."""
    try:
        time, precision, unreadable, _ = parse_times({"time": arrow_text([word])})
    except InputError:
        raise InputError(f"'{word}' could be day-first or month-first. Write it as year-month-day.") from None
    if unreadable[0]:
        raise InputError(f"'{word}' is not a date and time. Write it as 1975-03-28 02:31:06.")
    return int(time[0]), PRECISIONS[precision[0]]


def read_rows(
    path: Path, fields: Mapping[str, Sequence[str]], required: Sequence[str], others: Literal["pass", "warn"] = "pass"
) -> list[Row]:
    """`fields` gives the titles that each field may have. With `warn`, other columns are named in a warning."""
    known = {header_key(title) for titles in fields.values() for title in titles}
    lines, header, notes = find_table(open_single(path), known)
    if header is None:
        raise InputError(
            f"has no header row. It needs the columns {', '.join(fields[field][0] for field in required)}."
        )
    grid = read_grid(lines, header, least=None)
    found = {
        field: index
        for field, titles in fields.items()
        for title in reversed(titles)
        if (index := grid.find(title)) is not None
    }
    unread = [title for index, title in enumerate(header.titles) if title and index not in found.values()]
    if others == "warn" and unread:
        absent = [field for field in fields if field not in found]
        for title in (title for title in unread if get_close_matches(title.lower(), absent, cutoff=0.8)):
            raise InputError(f"line {header.row + 1}: unknown column '{title}'. {suggest(title, absent)}")
        notes.append(f"has columns that were not read: {', '.join(unread)}")
    for note in [*notes, *grid.notes]:
        log.warning(f"{path.name} {note.replace('set `encoding`', 'save it as UTF-8')}")
    for field in required:
        if field not in found:
            raise InputError(f"has no column '{fields[field][0]}'. Its header is: {', '.join(header.titles)[:300]}.")
    for row, problem in grid.problems.items():
        raise InputError(f"line {grid.line[row]}: {problem}. Quote any cell that holds the delimiter.")
    columns = {field: grid.column(index).to_pylist() for field, index in found.items()}
    has_comma = header.delimiter == ";" or any(
        word
        and "," in word
        and word.strip("-").replace(",", "", 1).isdigit()
        and (len(word.split(",")[1]) != 3 or word.lstrip("-")[0] == "0")
        for column in columns.values()
        for word in column
    )
    return [
        Row(int(line), {field: column[row] for field, column in columns.items() if column[row]}, has_comma)
        for row, line in enumerate(grid.line)
    ]
