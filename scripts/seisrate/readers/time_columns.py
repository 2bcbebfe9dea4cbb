"""Which of a table's date and time columns to read, when it has more or fewer than are needed."""

import re
from collections.abc import Collection

from seisrate.errors import InputError
from seisrate.files.dates import PARTS
from seisrate.files.numbers import is_blank
from seisrate.files.text_tables import Grid

_DATE = re.compile(r"\d[-/. ]\w+[-/. ,]+\d|^\d{8}|[a-z]{3}.*\d{4}", re.I)
_CLOCK = re.compile(r"\d[:h]\d\d")


def _mostly(grid: Grid, index: int | None, pattern: re.Pattern[str]) -> bool:
    if index is None:
        return False
    column = grid.column(index)
    words = [word for word in [*column[:50].to_pylist(), *column[-50:].to_pylist()] if not is_blank(word)]
    return sum(bool(pattern.search(word)) for word in words) > len(words) / 2


def settle_time_columns(grid: Grid, found: dict[str, int], stated: Collection[str]) -> dict[str, int]:
    """A whole date or time goes before helper columns that repeat a part of it, unless the source names those."""
    is_stamp, is_date = (_mostly(grid, found.get(field), _DATE) for field in ("time", "date"))
    has_clock = any(_mostly(grid, found.get(field), _CLOCK) for field in ("time", "date"))
    spare: list[str] = []
    if is_stamp or (is_date and not set(PARTS[:3]) <= set(found)):
        spare += PARTS[:3]
    if has_clock and (is_stamp or not set(PARTS[3:5]) <= set(found)):
        spare += PARTS[3:]
    found = {field: index for field, index in found.items() if field not in spare or field in stated}
    has_date = "date" in found or ("time" in found and (is_stamp or "year" not in found))
    given = {*found, *PARTS[:3] * has_date, *PARTS[3:] * has_clock}
    for coarse, fine in zip(PARTS, PARTS[1:], strict=False):
        if fine in given and coarse not in given:
            raise InputError(
                f"has a column for the {fine} but none for the {coarse}. Its header is: "
                f"{', '.join(grid.header.titles)[:300]}. Name it in the source: `columns: {{{coarse}: ...}}`."
            )
    if not given & {"hour", "time"}:
        for index, title in enumerate(grid.header.titles):
            if index not in found.values() and _mostly(grid, index, _CLOCK):
                grid.notes.append(f"has times in '{title}', which were not read; name it as `columns: {{time: ...}}`")
    return found
