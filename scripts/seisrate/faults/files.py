"""Many faults at once, from a table or from GeoJSON such as GEM's Global Active Faults."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from seisrate.errors import InputError, located, suggest
from seisrate.faults.sources import Source, lone_fault
from seisrate.faults.tree import SLIP_KEYS, Tree, leaves, overlay
from seisrate.files import numbers
from seisrate.files.archives import open_single
from seisrate.files.encodings import decode
from seisrate.files.geojson import read_features
from seisrate.files.rows import Row, read_rows
from seisrate.files.text_tables import header_key
from seisrate.paths import Locate
from seisrate.study.base import plain
from seisrate.study.faults import Fault

FIELDS = {
    "name": ("", ["fault", "fault_name", "source"]),
    "style": ("", ["slip_type"]),
    "rake": ("", ["average_rake"]),
    "magnitude": ("", ["mw", "mag"]),
    "seismogenic_probability": ("", []),
    "length_km": ("geometry", ["length"]),
    "area_km2": ("geometry", ["area"]),
    "dip": ("geometry", ["average_dip", "dip_deg"]),
    "dip_direction": ("geometry", ["dip_dir"]),
    "upper_depth_km": ("geometry", ["upper_depth", "upper_seis_depth"]),
    "lower_depth_km": ("geometry", ["lower_depth", "lower_seis_depth", "depth_km"]),
    "aseismic_factor": ("geometry", []),
    "slip_mm_yr": ("rate", ["net_slip_rate", "slip_rate", "slip_rate_mm_yr"]),
    "vertical_mm_yr": ("rate", ["vert_slip_rate", "vertical_slip_rate"]),
    "recurrence_years": ("rate", []),
    "annual_rate": ("rate", []),
}
"""Each field's section of a fault, and its other titles."""
_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_STYLES = {"normal": "normal", "reverse": "reverse", "thrust": "reverse"} | dict.fromkeys(
    ("strike", "dextral", "sinistral", "right", "left"), "strike_slip"
)

Unusable = tuple[str, int, str]
"""A fault's name, its line, and what is wrong."""


def _records(entry: Tree, locate: Locate) -> list[tuple[Row, Any]]:
    for name in entry["columns"].keys() - FIELDS.keys():
        raise InputError(f"columns: unknown field '{name}'. {suggest(name, FIELDS)}")
    titles = {
        name: [own] if (own := entry["columns"].get(name)) else [name, *more] for name, (_, more) in FIELDS.items()
    }
    file = open_single(path := locate(entry["path"]))
    if not file.head.lstrip("\ufeff \t\n").startswith("{"):
        return [(row, None) for row in read_rows(path, titles, ["name", *entry["columns"]], others="warn")]
    records = []
    seen: set[str] = set()
    for number, feature in enumerate(read_features(decode(file.read())[0]), 1):
        given = {header_key(key): value for key, value in (feature.get("properties") or {}).items()}
        seen |= given.keys()
        found = {
            name: [given[key] for key in map(header_key, own) if given.get(key) is not None]
            for name, own in titles.items()
        }
        records.append(
            (Row(number, {name: str(own[0]).strip() for name, own in found.items() if own}), feature.get("geometry"))
        )
    for name, title in entry["columns"].items():
        if header_key(title) not in seen:
            raise InputError(f"has no property '{title}', which `columns.{name}` names. {suggest(title, seen)}")
    return records


def _value(row: Row, name: str, weights: list[float], notes: list[str]) -> Any:
    """A number, or `(preferred, min, max)` as three alternatives."""
    word = row.cells[name]
    if not (word.startswith(("(", "[")) or word.endswith(")")):
        return row.number(name)
    words = re.split(";" if ";" in word else ",", word.strip("()[]"))
    values = [Row(0, {name: part.strip()}).number(name) for part in words] + [None] * (3 - len(words))
    if len(values) > 3 or (values[0] is None and any(value is not None for value in values)):
        raise InputError(f"{name} '{word}' is not (preferred, min, max) with a preferred value")
    if None in values:
        notes += [f"Only the preferred value of {name} {word} is used."] * (values[1:] != [None, None])
        return values[0]
    merged: dict[float | None, float] = {}
    for value, weight in zip(values, weights, strict=True):
        merged[value] = merged.get(value, 0) + weight
    return [{"value": value, "weight": weight} for value, weight in merged.items()]


def _fault(row: Row, name: str, weights: list[float]) -> Tree:
    fault: Tree = {"name": name}
    notes: list[str] = []
    value: Any
    for key, word in row.cells.items():
        if key == "name" or numbers.is_blank(word) or (key == "dip_direction" and word.lower() == "vertical"):
            continue
        if key == "style":
            value = _STYLES.get(re.split(r"[\s_-]", word.lower())[0])
            notes += [f"The style '{word}' is not known."] * (value is None)
        elif key == "dip_direction":
            value = 22.5 * _COMPASS.index(word.upper()) if word.upper() in _COMPASS else row.number(key)
        else:
            value = _value(row, key, weights, notes)
        if value is not None:
            (fault.setdefault(FIELDS[key][0], {}) if FIELDS[key][0] else fault)[key] = value
    if "rake" in fault:
        fault.pop("style", None)
    if "slip_mm_yr" in fault.get("rate", {}):
        fault["rate"].pop("vertical_mm_yr", None)
    try:
        return plain(Fault.model_validate(fault | ({"note": " ".join(notes)} if notes else {})))
    except ValidationError as invalid:
        error = invalid.errors()[0]
        cause = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
        raise InputError(f"{error['loc'][-1]} '{row.cells.get(str(error['loc'][-1]))}': {cause}") from None


def read_faults(entry: Tree, locate: Locate, shown: str) -> Iterator[Source | Unusable]:
    """A fault with no name, or with another's, has its line or feature number added."""
    with located(entry["path"]):
        records = _records(entry, locate)
        if not records:
            raise InputError("holds no fault.")
    defaults = leaves(entry["defaults"].get("rate", {}))
    by_displacement = any(method == "displacement" for rate, _ in defaults for method, _ in leaves(rate.get("method")))
    uses = Counter(row.cells.get("name", "").casefold() for row, _ in records)
    for row, geometry in records:
        name = row.cells.get("name", "")
        name = name if name and uses[name.casefold()] == 1 else f"{name or shown} #{row.line}"
        try:
            fault = _fault(row, name, entry["range_weights"])
        except InputError as error:
            yield name, row.line, str(error)
            continue
        if (rate := fault.get("rate")) and not by_displacement:  # What the row gives goes before a default method.
            rate["method"] = "slip_rate" if set(rate) <= set(SLIP_KEYS) else "recurrence"
        if geometry:
            fault.setdefault("geometry", {})["trace"] = (geometry,)
        yield replace(lone_fault(overlay(entry["defaults"], fault)), file=shown, line=row.line)
