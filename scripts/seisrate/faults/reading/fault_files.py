"""Read many faults at once, from a table or from GeoJSON such as GEM's Global Active Faults."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from seisrate.errors import InputError, located, suggest
from seisrate.faults.logic_tree.fault import Fault, Skipped
from seisrate.faults.logic_tree.inheritance import inherit
from seisrate.faults.logic_tree.tree import Keys, possible_sections, possible_values
from seisrate.faults.reading.fault_rows import FIELDS, parse_row
from seisrate.faults.reading.parse import Parser, lone_fault, preload
from seisrate.faults.reading.trace_lines import lines_of_geometry
from seisrate.faults.stated import RECURRENCE_KEYS
from seisrate.files.archives import open_single
from seisrate.files.encodings import decode
from seisrate.files.geojson import read_features
from seisrate.files.rows import Row, read_rows
from seisrate.files.text_tables import header_key
from seisrate.paths import Locate
from seisrate.study.faults import FaultFile


@dataclass(frozen=True)
class _Record:
    """One row of a table, or the properties and the geometry of one feature. Features are numbered from 1."""

    row: Row
    geometry: Mapping[str, object] | None = None


def read_fault_file(entry: FaultFile, locate: Locate, parser: Parser) -> Iterator[Fault | Skipped]:
    """Yield each fault of a file, or why it cannot be used.

    A fault that has no name, or shares its name, has the number of its line or feature added.
    """
    with located(entry.path):
        records = _read_records(entry, locate)
        if not records:
            raise InputError("holds no fault.")
    file_name = Path(entry.path).name
    defaults = parser.keys(entry.defaults)
    is_by_displacement = _may_use_displacement(defaults)
    name_counts = Counter(record.row.cells.get("name", "").casefold() for record in records)

    for record in records:
        line = record.row.line
        name = record.row.cells.get("name", "")
        if not name or name_counts[name.casefold()] > 1:
            name = f"{name or file_name} #{line}"
        try:
            keys = parser.keys(parse_row(record.row, name, entry.range_weights))
        except InputError as error:
            yield Skipped(name, file_name, line, reason=str(error))
            continue

        # What a row gives goes before a default method, unless that method makes use of the row's slip rate.
        if "rate" in keys and not is_by_displacement:
            rate = keys.section("rate")
            rate["method"] = "recurrence" if rate.has_any(*RECURRENCE_KEYS) else "slip_rate"
        if record.geometry:
            trace = preload(None, partial(lines_of_geometry, record.geometry))
            keys["geometry"] = Keys(keys.section("geometry"), trace=trace)
        yield lone_fault(inherit(defaults, keys), file_name, line)


def _may_use_displacement(defaults: Keys) -> bool:
    for rate in possible_sections(defaults.get("rate")):
        if "displacement" in possible_values(rate.get("method")):
            return True
    return False


def _read_records(entry: FaultFile, locate: Locate) -> list[_Record]:
    for field in entry.columns:
        if field not in FIELDS:
            raise InputError(f"columns: unknown field '{field}'. {suggest(field, FIELDS)}")
    titles = {}
    for field, definition in FIELDS.items():
        stated_title = entry.columns.get(field)
        titles[field] = [stated_title] if stated_title else [field, *definition.other_titles]

    path = locate(entry.path)
    file = open_single(path)
    if file.head.lstrip("\ufeff \t\n").startswith("{"):
        content, _ = decode(file.read())
        return _feature_records(content, titles, entry.columns)
    return [_Record(row) for row in read_rows(path, titles, required=["name", *entry.columns], others="warn")]


def _feature_records(content: str, titles: Mapping[str, list[str]], stated_titles: Mapping[str, str]) -> list[_Record]:
    """Return each feature's properties as a row. A field takes the first of its titles that has a value."""
    keys_by_field = {field: [header_key(title) for title in field_titles] for field, field_titles in titles.items()}
    keys_seen: set[str] = set()
    records = []
    for number, feature in enumerate(read_features(content), start=1):
        properties = {header_key(title): value for title, value in (feature.get("properties") or {}).items()}
        keys_seen.update(properties)
        cells = {}
        for field, keys in keys_by_field.items():
            values = [properties[key] for key in keys if properties.get(key) is not None]
            if values:
                cells[field] = str(values[0]).strip()
        records.append(_Record(Row(number, cells), feature.get("geometry")))

    for field, title in stated_titles.items():
        if header_key(title) not in keys_seen:
            raise InputError(f"has no property '{title}', which `columns.{field}` names. {suggest(title, keys_seen)}")
    return records
