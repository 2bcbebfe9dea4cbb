"""A catalog that is a table: which column is which, by the study, a known format, or common names."""

import re
from functools import cache
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import yaml

from seisrate.errors import InputError, suggest
from seisrate.files.archives import RawFile
from seisrate.files.numbers import is_blank
from seisrate.files.text_tables import SPACES, Grid, Header, find_table, header_key, read_grid
from seisrate.paths import resource
from seisrate.readers import names
from seisrate.readers.raw import RawMeasures, RawRows
from seisrate.readers.time_columns import settle_time_columns
from seisrate.study.sources import Measure, Reading

Layout = dict[str, Any]
"""One file of resources/formats/. docs/architecture.md lists its keys."""


@cache
def layouts() -> dict[str, Layout]:
    return {path.stem: yaml.safe_load(path.read_text("utf-8")) for path in sorted(resource("formats").glob("*.yaml"))}


@cache
def _common() -> dict[str, Any]:
    return yaml.load(resource("headers.yaml").read_text("utf-8"), yaml.BaseLoader)


def _known_keys(reading: Reading) -> set[str]:
    titles = [title for title in reading.columns.values() if title]
    titles += [measure.column for measure in reading.measures or []]
    titles += [title for layout in layouts().values() for title in layout.get("signature", [])]
    titles += [title for group in _common().values() for listed in group.values() for title in listed]
    return set(map(header_key, titles))


def _recognise(lines: pa.Array, header: Header | None) -> str:
    first_rows = [line for line in lines[:300].to_pylist() if line.strip() and line.lstrip()[0] not in "#%"][:30]
    for name, layout in layouts().items():
        if "row" in layout:
            fitting = [bool(re.fullmatch(layout["row"], line.strip())) for line in first_rows]
            is_headed = header is not None and header.score >= 4 and not layout.get("ignores_header")
            if sum(fitting) > len(fitting) / 2 and not is_headed:
                return name
        elif header and set(map(header_key, layout["signature"])) <= set(header.keys):
            return name
    return "table"


def _grid(lines: pa.Array, header: Header | None, layout: Layout) -> Grid:
    if "ends_at" in layout:
        end = pc.index(pc.utf8_trim_whitespace(lines), layout["ends_at"]).as_py()
        lines = lines if end < 0 else lines[:end]
    if "row" in layout:
        top = lines[:300].to_pylist()
        first = next((n for n, line in enumerate(top) if re.match(r"\s*-?\d[\d.]*[\s/]+-?\d", line)), 0)
        grid = read_grid(lines[first:], Header(-1, layout["header"], SPACES), layout.get("least"), "least" in layout)
        grid.line += first
        return grid
    if header is None or header.score < 2:
        raise InputError(
            "has no header row that names its columns (time, latitude, longitude, magnitude), and is not a "
            "format in docs/formats.md. Add a header, or map yours with `columns` and `measures`."
        )
    least = header.keys.index(layout["repeats_from"]) if layout.get("repeats_from") in header.keys else None
    return read_grid(lines, header, least, is_open_ended=least is not None)


def _named(grid: Grid, title: str, key: str) -> int:
    index = grid.find(title)
    if index is None:
        raise InputError(f"has no column '{title}', which `{key}` names. {suggest(title, grid.header.titles)}")
    return index


def _first_of(grid: Grid, listed: list[str], taken: set[int]) -> int | None:
    keys = grid.header.keys
    for key in listed:
        if key in keys and keys.index(key) not in taken:
            if f"{key}#2" in keys and key != "mm":  # The second MM is the minute.
                title = grid.header.titles[keys.index(key)]
                raise InputError(f"has two columns named '{title}'. Rename one, or map '{title}#2' in the source.")
            return keys.index(key)
    return None


def _holds(grid: Grid, index: int, kind: str, own_names: dict[str, str]) -> bool:
    words = pc.unique(grid.column(index)).to_pylist()[:1000]
    rename = names.scale_name if kind == "scales" else names.event_type_name
    return any(rename(word, own_names) in names.aliases(kind).values() for word in words if not is_blank(word))


def _field_columns(grid: Grid, layout: Layout, reading: Reading) -> dict[str, int]:
    found = {field: _named(grid, title, f"columns.{field}") for field, title in reading.columns.items() if title}
    taken = set(found.values()) | {_named(grid, measure.column, "measures") for measure in reading.measures or []}
    for field, listed in _common()["fields"].items():
        if field in reading.columns:
            continue
        if field in layout.get("columns", {}):
            index = grid.find(layout["columns"][field]) if layout["columns"][field] else None
        else:
            index = _first_of(grid, listed, taken)
            if (
                index is not None
                and grid.header.keys[index] == "type"
                and not _holds(grid, index, "event_types", reading.event_types)
            ):
                index = None
        if index is not None:
            found[field] = index
            taken.add(index)
    for needed in (["latitude"], ["longitude"], ["time", "date", "year"]):
        if not set(needed) & set(found):
            raise InputError(
                f"has no column for {needed[0]}. Its header is: {', '.join(grid.header.titles)[:300]}. "
                f"Name the column in the source: `columns: {{{needed[0]}: ...}}`."
            )
    return settle_time_columns(grid, found, reading.columns)


def _common_measures(grid: Grid, taken: set[int], reading: Reading) -> list[Measure]:
    titles, measures = grid.header.titles, []
    general = {role: _first_of(grid, listed, taken) for role, listed in _common()["magnitude"].items()}
    scale = general["scale_column"]
    if scale is not None and grid.header.keys[scale] == "type" and not _holds(grid, scale, "scales", reading.scales):
        general["scale_column"] = None
    if general["column"] is not None:
        measures.append(Measure.model_validate({role: titles[at] for role, at in general.items() if at is not None}))
    for name, listed in _common()["scales"].items():
        for index, title in enumerate(titles):
            if header_key(title) in listed and index not in taken:
                own = title if titles.index(title) == index else grid.header.keys[index]
                measures.append(Measure(column=own, scale="mB" if title == "mB" else name))
    return measures


def _layout_measures(grid: Grid, layout: Layout) -> list[Measure]:
    """Where a layout lists several titles, the first that the file has."""

    def present(titles: Any) -> Any:
        if not isinstance(titles, list):
            return titles
        return next((title for title in titles if grid.find(title) is not None), None)

    return [Measure(**{role: present(titles) for role, titles in measure.items()}) for measure in layout["measures"]]


def _raw_measures(grid: Grid, measure: Measure, is_stated: bool, matched: dict[int, str]) -> RawMeasures | None:
    columns: dict[str, pa.Array] = {}
    for role in ("column", "scale_column", "agency_column", "sigma_column", "rounding_column"):
        title = getattr(measure, role)
        index = title and (_named(grid, title, f"measures.{role}") if is_stated else grid.find(title))
        if index is not None:
            columns[role] = grid.column(index)
            matched[index] = f"{measure.scale or 'magnitude'} {role.removesuffix('column').strip('_')}".strip()
    if "column" not in columns:
        return None
    return RawMeasures(
        value=columns["column"],
        scale=columns.get("scale_column", measure.scale),
        agency=columns.get("agency_column", measure.agency),
        sigma=columns.get("sigma_column", measure.sigma),
        rounding=columns.get("rounding_column", measure.rounding),
        missing=measure.missing,
        title=measure.column,
    )


def _repeated_measures(grid: Grid, layout: Layout, matched: dict[int, str]) -> list[RawMeasures]:
    """Agency, scale and value, again and again to the end of each row."""
    first = grid.header.keys.index(layout["repeats_from"])
    matched |= dict.fromkeys(range(first, len(grid.header.titles)), "magnitudes")
    return [
        RawMeasures(value=grid.column(start + 2), scale=grid.column(start + 1), agency=grid.column(start))
        for start in range(first, min(grid.widths.max(initial=0), first + 3000) - 2, 3)
    ]


def _with_hemisphere(grid: Grid, field: str, index: int, matched: dict[int, str]) -> pa.Array:
    """A field's column; for a coordinate, with the N or S, E or W of the next column if it holds only those."""
    column, letters = grid.column(index), {"latitude": {"N", "S"}, "longitude": {"E", "W"}}.get(field)
    if letters and index + 1 not in matched:
        beside = pc.utf8_upper(grid.column(index + 1).fill_null(""))
        if set() < set(pc.unique(beside).to_pylist()) - {""} <= letters:
            matched[index + 1] = f"{field} hemisphere"
            joined = pc.binary_join_element_wise(column, beside, pa.scalar("", column.type))
            return pc.if_else(pc.match_substring_regex(column, r"^\d"), joined, column)
    return column


def read(file: RawFile, reading: Reading) -> RawRows:
    lines, header, notes = find_table(file, _known_keys(reading), reading.encoding, reading.sheet)
    name = reading.format or _recognise(lines, header)
    layout = layouts().get(name, {})
    grid = _grid(lines, header, layout)
    found = _field_columns(grid, layout, reading)
    matched = {index: field for field, index in found.items()}
    fields = {field: _with_hemisphere(grid, field, index, matched) for field, index in found.items()}
    measures = reading.measures
    if measures is None:
        measures = _layout_measures(grid, layout) if layout else _common_measures(grid, set(matched), reading)
    raw_measures = [raw for m in measures if (raw := _raw_measures(grid, m, reading.measures is not None, matched))]
    if reading.measures is None and layout.get("repeats_from") in grid.header.keys:
        raw_measures += _repeated_measures(grid, layout, matched)
    if not raw_measures:
        notes.append("has no column that was recognised as a magnitude; name one under `measures`")
    if len(grid.line) == layout.get("row_limit"):
        notes.append(f"has exactly {len(grid.line):,} rows, the service's limit, and was probably cut off")
    titles = grid.header.titles
    depth_key = grid.header.keys[found["depth"]] if "depth" in found else ""
    return RawRows(
        name,
        grid.line,
        grid.text,
        fields,
        raw_measures,
        grid.problems,
        notes + grid.notes,
        depth_unit=next((unit for unit, keys in _common()["depth_units"].items() if depth_key in keys), "km"),
        scales=layout.get("scales", {}),
        matched={titles[index]: role for index, role in sorted(matched.items())},
        ignored=[title for index, title in enumerate(titles) if index not in matched and title],
    )
