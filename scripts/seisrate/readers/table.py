"""Read a catalog that is a table.

A column is found by the title that the study gives it; failing that, by the agency's layout; and failing that, by the
titles that such columns commonly have. `field_columns.py` does this for the origin, and `measure_columns.py` for the
magnitudes.
"""

import re

import pyarrow as pa
import pyarrow.compute as pc

from seisrate.files.archives import RawFile
from seisrate.files.cells import SPACES
from seisrate.files.grid import Grid, read_grid
from seisrate.files.text_tables import HEADER_WITHIN_LINES, Header, find_table, header_key
from seisrate.readers.field_columns import ColumnRoles, UnrecognisedTableError, find_field_columns, read_fields
from seisrate.readers.layouts import PLAIN_TABLE, Layout, common_titles, layouts
from seisrate.readers.measure_columns import read_measure_columns
from seisrate.readers.raw import RawRows
from seisrate.study.sources import Reading

_ROWS_TO_RECOGNISE_BY = 30

_TITLES_OF_A_USABLE_HEADER = 2
_TITLES_OF_A_SURE_HEADER = 4
"""A line with this many known titles is the file's header, even if the rows under it look like a headerless layout."""

_STARTS_WITH_TWO_NUMBERS = re.compile(r"\s*-?\d[\d.]*[\s/]+-?\d")


def read_table(file: RawFile, reading: Reading) -> RawRows:
    """Read a table in a text file or a workbook. Raise UnrecognisedTableError if it does not look like a catalog."""
    table = find_table(file, _known_keys(reading), reading.encoding, reading.sheet)
    if reading.format:
        layout = layouts().get(reading.format, PLAIN_TABLE)
    else:
        layout = _recognise_layout(table.lines, table.header)
    grid = _read_layout_grid(table.lines, table.header, layout)

    field_columns = find_field_columns(grid, layout, reading)
    roles: ColumnRoles = {index: field for field, index in field_columns.items()}
    fields = read_fields(grid, field_columns, roles)
    measures = read_measure_columns(grid, layout, reading, roles)

    notes = list(table.notes)
    if not measures:
        notes.append("has no column that was recognised as a magnitude; name one under `measures`")
    if len(grid.line) == layout.row_limit:
        notes.append(f"has exactly {len(grid.line):,} rows, the service's limit, and was probably cut off")
    titles = grid.header.titles
    return RawRows(
        format=layout.name,
        line=grid.line,
        text=grid.text,
        fields=fields,
        measures=measures,
        problems=grid.problems,
        notes=notes + grid.notes,
        depth_unit=_depth_unit(grid.header, field_columns.get("depth")),
        scales=layout.scales,
        matched={titles[index]: role for index, role in sorted(roles.items())},
        ignored=[title for index, title in enumerate(titles) if title and index not in roles],
    )


def _known_keys(reading: Reading) -> set[str]:
    """Return the keys of all the titles by which the header can be told from the file's other lines."""
    titles = common_titles().all_keys()
    titles += [title for title in reading.columns.values() if title]
    titles += [measure.column for measure in reading.measures or []]
    for layout in layouts().values():
        titles += layout.signature
    return {header_key(title) for title in titles}


def _recognise_layout(lines: pa.Array, header: Header | None) -> Layout:
    """Return the first layout whose signature the header has, or whose pattern most of the first rows match."""
    first_rows = _first_rows(lines)
    has_sure_header = header is not None and header.known_count >= _TITLES_OF_A_SURE_HEADER
    for layout in layouts().values():
        if layout.row is None:
            if header is not None and all(header_key(title) in header.keys for title in layout.signature):
                return layout
        elif layout.ignores_header or not has_sure_header:
            matching_rows = [row for row in first_rows if re.fullmatch(layout.row, row)]
            if len(matching_rows) > len(first_rows) / 2:
                return layout
    return PLAIN_TABLE


def _first_rows(lines: pa.Array) -> list[str]:
    """Return the first few lines that are neither blank nor comments, without the spaces round them."""
    top_lines = [line.strip() for line in lines[:HEADER_WITHIN_LINES].to_pylist()]
    rows = [line for line in top_lines if line and not line.startswith(("#", "%"))]
    return rows[:_ROWS_TO_RECOGNISE_BY]


def _read_layout_grid(lines: pa.Array, header: Header | None, layout: Layout) -> Grid:
    if layout.ends_at is not None:
        end = pc.index(pc.utf8_trim_whitespace(lines), layout.ends_at).as_py()
        if end >= 0:
            lines = lines[:end]
    if layout.row is not None:
        return _read_headerless_grid(lines, layout)

    if header is None or header.known_count < _TITLES_OF_A_USABLE_HEADER:
        raise UnrecognisedTableError(
            "has no header row that names its columns (time, latitude, longitude, magnitude), and is not a "
            "format in docs/formats.md. Add a header, or map yours with `columns` and `measures`."
        )
    if layout.repeats_from in header.keys:
        return read_grid(lines, header, fewest_cells=header.keys.index(layout.repeats_from), is_open_ended=True)
    return read_grid(lines, header)


def _read_headerless_grid(lines: pa.Array, layout: Layout) -> Grid:
    """Read a table whose titles come from its layout. It starts at the first line that starts with two numbers."""
    first_row = 0
    for index, line in enumerate(lines[:HEADER_WITHIN_LINES].to_pylist()):
        if _STARTS_WITH_TWO_NUMBERS.match(line):
            first_row = index
            break
    header = Header(line_index=None, titles=layout.header, delimiter=SPACES)
    grid = read_grid(lines[first_row:], header, fewest_cells=layout.least, is_open_ended=layout.least is not None)
    grid.line += first_row
    return grid


def _depth_unit(header: Header, depth_column: int | None) -> str:
    """Return the unit that the title of the depth column shows, or km."""
    if depth_column is not None:
        for unit, keys in common_titles().depth_units.items():
            if header.keys[depth_column] in keys:
                return unit
    return "km"
