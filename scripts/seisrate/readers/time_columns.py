"""Choose which of a table's date and time columns to read, when it has more or fewer than are needed."""

import re
from collections.abc import Collection, Mapping
from itertools import pairwise

from seisrate.errors import InputError
from seisrate.files.date_columns import CLOCK_PARTS, DATE_PARTS, PARTS
from seisrate.files.grid import Grid
from seisrate.files.numbers import is_blank
from seisrate.files.text_tables import Header

# 2001-03-25 or 25 Mar 2001; 20010325; March 2001
_LOOKS_LIKE_DATE = re.compile(r"\d[-/. ]\w+[-/. ,]+\d|^\d{8}|[a-z]{3}.*\d{4}", re.I)
# 04:05 or 4h05
_LOOKS_LIKE_CLOCK = re.compile(r"\d[:h]\d\d")

_SAMPLE_ROWS = 50


def settle_time_columns(grid: Grid, field_columns: Mapping[str, int], stated_fields: Collection[str]) -> dict[str, int]:
    """Return `field_columns` without the helper columns that only repeat a part of a whole date or time.

    People add a column of years or of hours beside a timestamp to sort by, and reading it in the timestamp's place
    would lose the rest. A helper column is kept if the study names it, in `stated_fields`.

    A time must not be read in part without a word. So a gap among its parts, such as an hour but no day, raises
    InputError, and a column of times of day that is left unread adds a note to the grid.
    """
    time_column = field_columns.get("time")
    date_column = field_columns.get("date")
    time_has_dates = _mostly_matches(grid, time_column, _LOOKS_LIKE_DATE)
    date_has_dates = _mostly_matches(grid, date_column, _LOOKS_LIKE_DATE)
    has_clocks = any(_mostly_matches(grid, index, _LOOKS_LIKE_CLOCK) for index in (time_column, date_column))

    has_all_date_parts = all(part in field_columns for part in DATE_PARTS)
    has_hour_and_minute = "hour" in field_columns and "minute" in field_columns
    helper_fields: list[str] = []
    if time_has_dates or (date_has_dates and not has_all_date_parts):
        helper_fields += DATE_PARTS
    if has_clocks and (time_has_dates or not has_hour_and_minute):
        helper_fields += CLOCK_PARTS
    kept = dict(field_columns)
    for field in helper_fields:
        if field not in stated_fields:
            kept.pop(field, None)

    known_parts = {part for part in PARTS if part in kept}
    time_gives_date = "time" in kept and (time_has_dates or "year" not in kept)
    if "date" in kept or time_gives_date:
        known_parts.update(DATE_PARTS)
    if has_clocks:
        known_parts.update(CLOCK_PARTS)
    _refuse_gaps(grid.header, known_parts)
    if "hour" not in known_parts and "time" not in kept:
        _note_unread_clocks(grid, columns_read=kept.values())
    return kept


def _mostly_matches(grid: Grid, index: int | None, pattern: re.Pattern[str]) -> bool:
    """Return whether there is such a column, and most of the filled cells at its top and its bottom show `pattern`."""
    if index is None:
        return False
    column = grid.column(index)
    sample = column[:_SAMPLE_ROWS].to_pylist() + column[-_SAMPLE_ROWS:].to_pylist()
    words = [word for word in sample if not is_blank(word)]
    matching_words = [word for word in words if pattern.search(word)]
    return len(matching_words) > len(words) / 2


def _refuse_gaps(header: Header, known_parts: Collection[str]) -> None:
    for coarser, finer in pairwise(PARTS):
        if finer in known_parts and coarser not in known_parts:
            raise InputError(
                f"has a column for the {finer} but none for the {coarser}. Its header is: "
                f"{header.for_message()}. Name it in the source: `columns: {{{coarser}: ...}}`."
            )


def _note_unread_clocks(grid: Grid, columns_read: Collection[int]) -> None:
    for index, title in enumerate(grid.header.titles):
        if index not in columns_read and _mostly_matches(grid, index, _LOOKS_LIKE_CLOCK):
            grid.notes.append(f"has times in '{title}', which were not read; name it as `columns: {{time: ...}}`")
