"""Find the columns of a catalog table that hold the origin: its id, time, place, depth and event type."""

from collections.abc import Collection, Iterable, Mapping

import pyarrow as pa
import pyarrow.compute as pc

from seisrate.errors import InputError, suggest
from seisrate.files.grid import Grid
from seisrate.files.numbers import is_blank
from seisrate.files.text_tables import Header
from seisrate.readers import names
from seisrate.readers.layouts import Layout, common_titles
from seisrate.readers.time_columns import settle_time_columns
from seisrate.study.sources import Reading

ColumnRoles = dict[int, str]
"""What each column of a table has been read as, by the column's index. The other columns are ignored."""

AMBIGUOUS_TYPE_KEY = "type"
"""A column with this title may hold event types, magnitude scales or neither, so its values decide."""

_WORDS_TO_JUDGE_BY = 1000
_HEMISPHERES = {"latitude": {"N", "S"}, "longitude": {"E", "W"}}


class UnrecognisedTableError(InputError):
    """The file has no header, or lacks a column that every catalog has. It may not be a table at all."""


def find_field_columns(grid: Grid, layout: Layout, reading: Reading) -> dict[str, int]:
    """Return the index of the column for each field that the table has."""
    header = grid.header
    field_columns = {}
    for field, title in reading.columns.items():
        if title:
            field_columns[field] = find_stated_column(header, title, study_key=f"columns.{field}")
    taken = set(field_columns.values())
    for measure in reading.measures or []:
        taken.add(find_stated_column(header, measure.column, study_key="measures"))

    for field in common_titles().fields:
        if field in reading.columns:
            continue
        index = _find_unstated_field(field, grid, layout, reading, taken)
        if index is not None:
            field_columns[field] = index
            taken.add(index)

    _require_time_and_place(header, field_columns)
    return settle_time_columns(grid, field_columns, stated_fields=reading.columns)


def find_stated_column(header: Header, title: str, study_key: str) -> int:
    """Return the index of the column that the study names under `study_key`. Raise InputError if there is none."""
    index = header.find(title)
    if index is None:
        raise InputError(f"has no column '{title}', which `{study_key}` names. {suggest(title, header.titles)}")
    return index


def find_common_column(header: Header, common_keys: Iterable[str], taken: Collection[int]) -> int | None:
    """Return the index of the column with the first of `common_keys` that is in the header and is not yet taken.

    Two columns with that key are an error, since either could be meant.
    """
    for key in common_keys:
        if key not in header.keys:
            continue
        index = header.keys.index(key)
        if index in taken:
            continue
        is_repeated = f"{key}#2" in header.keys
        if is_repeated and key != "mm":  # The first MM is the month, and the second is the minute.
            title = header.titles[index]
            raise InputError(f"has two columns named '{title}'. Rename one, or map '{title}#2' in the source.")
        return index
    return None


def distinct_words(grid: Grid, index: int) -> list[str]:
    """Return a column's distinct words, without the blanks, up to as many as are needed to tell what it holds."""
    words = pc.unique(grid.column(index))[:_WORDS_TO_JUDGE_BY].to_pylist()
    return [word for word in words if not is_blank(word)]


def _find_unstated_field(
    field: str, grid: Grid, layout: Layout, reading: Reading, taken: Collection[int]
) -> int | None:
    """Return the column of a field that the study does not name: the layout's, or else one with a common title."""
    if field in layout.columns:
        title = layout.columns[field]
        return grid.header.find(title) if title else None

    index = find_common_column(grid.header, common_titles().fields[field], taken)
    if index is not None and grid.header.keys[index] == AMBIGUOUS_TYPE_KEY:
        event_types = {names.event_type_name(word, reading.event_types) for word in distinct_words(grid, index)}
        if event_types.isdisjoint(names.aliases("event_types").values()):
            return None
    return index


def _require_time_and_place(header: Header, fields: Collection[str]) -> None:
    has_column_for = {
        "latitude": "latitude" in fields,
        "longitude": "longitude" in fields,
        "time": "time" in fields or "date" in fields or "year" in fields,
    }
    for field, has_column in has_column_for.items():
        if not has_column:
            raise UnrecognisedTableError(
                f"has no column for {field}. Its header is: {header.for_message()}. "
                f"Name the column in the source: `columns: {{{field}: ...}}`."
            )


def read_fields(grid: Grid, field_columns: Mapping[str, int], roles: ColumnRoles) -> dict[str, pa.Array]:
    """Return the text of each field.

    If the column after a coordinate holds only N and S, or only E and W, its letters are joined to the coordinate, and
    that column is added to `roles`.
    """
    fields = {}
    for field, index in field_columns.items():
        words = grid.column(index)
        next_index = index + 1
        if field in _HEMISPHERES and next_index not in roles:
            letters = pc.utf8_upper(grid.column(next_index).fill_null(""))
            distinct_letters = set(pc.unique(letters).to_pylist()) - {""}
            if distinct_letters and distinct_letters <= _HEMISPHERES[field]:
                roles[next_index] = f"{field} hemisphere"
                words = _append_hemisphere(words, letters)
        fields[field] = words
    return fields


def _append_hemisphere(coordinates: pa.Array, letters: pa.Array) -> pa.Array:
    """Put the letter after each coordinate that starts with a digit. One with a sign of its own is left alone."""
    no_separator = pa.scalar("", coordinates.type)
    with_letters = pc.binary_join_element_wise(coordinates, letters, no_separator)
    return pc.if_else(pc.match_substring_regex(coordinates, r"^\d"), with_letters, coordinates)
