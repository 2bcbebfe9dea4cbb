"""The keys of a fault that a file's columns can give: their names, their units, and the finding of them."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

from seisrate.errors import InputError, suggest
from seisrate.files.attributes import AttributeTable
from seisrate.files.text_tables import header_key
from seisrate.study.faults import FaultFile

# Each unit, in the field's own.
_SLIP_RATES = {"mm/yr": 1, "cm/yr": 10, "m/yr": 1000, "m/kyr": 1, "m/Myr": 0.001}
_LENGTHS = {"km": 1, "m": 0.001}
_AREAS = {"km2": 1, "m2": 1e-6, "ha": 0.01}
_YEARS = {"yr": 1.0, "kyr": 1000}


class Field(NamedTuple):
    """A key of a fault that a column can give."""

    section: str | None
    """The section of the fault that the key stands in, or None for the top."""
    other_column_names: list[str]
    units: dict[str, float] | None = None


FIELDS = {
    "name": Field(None, ["fault", "fault_name", "source"]),
    "style": Field(None, ["slip_type"]),
    "rake": Field(None, ["average_rake"]),
    "magnitude": Field(None, ["mw", "mag"]),
    "seismogenic_probability": Field(None, []),
    "length_km": Field("geometry", ["length"], _LENGTHS),
    "area_km2": Field("geometry", ["area"], _AREAS),
    "dip": Field("geometry", ["average_dip", "dip_deg"]),
    "dip_direction": Field("geometry", ["dip_dir"]),
    "upper_depth_km": Field("geometry", ["upper_depth", "upper_seis_depth", "up_depth"], _LENGTHS),
    "lower_depth_km": Field("geometry", ["lower_depth", "lower_seis_depth", "depth_km", "low_depth"], _LENGTHS),
    "aseismic_factor": Field("geometry", []),
    "slip_mm_yr": Field("rate", ["net_slip_rate", "slip_rate", "slip_rate_mm_yr"], _SLIP_RATES),
    "vertical_mm_yr": Field("rate", ["vert_slip_rate", "vertical_slip_rate"], _SLIP_RATES),
    "recurrence_years": Field("rate", [], _YEARS),
    "annual_rate": Field("rate", []),
}

_TELLING_WORDS = re.compile(r"dip|dept|slip|rake|rate|mag|mmax|length|area|recur|seis|mmyr|mma$")
_MISSPELLING_SIMILARITY = 0.75


@dataclass(frozen=True)
class FieldColumn:
    """Where a field's value stands in a row."""

    column_names: list[str]
    """It is in the first of these columns that has a value."""
    bounds: tuple[str, ...] = ()
    """The columns of its least and greatest values, if it has them."""
    factor: float = 1
    """Turns the file's unit into the field's."""


def known_column_names(entry: FaultFile) -> list[str]:
    """Return every column name that a field of this file may have."""
    column_names = []
    for field, definition in FIELDS.items():
        column_names += _stated_column_names(entry, field) or [field, *definition.other_column_names]
    return column_names


def _stated_column_names(entry: FaultFile, field: str) -> list[str]:
    stated = entry.columns.get(field, [])
    return [stated] if isinstance(stated, str) else list(stated)


def check_fields(entry: FaultFile) -> None:
    """Raise InputError for a field or a unit that there is not."""
    for key, fields in (("columns", entry.columns), ("units", entry.units or {})):
        for field in fields:
            if field not in FIELDS:
                raise InputError(f"{key}: unknown field '{field}'. {suggest(field, FIELDS)}")
    for field in ("name", "style", "dip_direction"):
        if len(_stated_column_names(entry, field)) > 1:
            raise InputError(f"columns.{field}: cannot have bounds. Name one column.")
    for field, unit in (entry.units or {}).items():
        units = FIELDS[field].units
        if units is None:
            raise InputError(f"units.{field}: has no choice of unit. Remove it.")
        if unit not in units:
            raise InputError(f"units.{field}: unknown unit '{unit}'. Choose from: {', '.join(units)}.")


def find_columns(entry: FaultFile, table: AttributeTable) -> dict[str, FieldColumn]:
    """Return the columns of the fields that the file has. One that `columns` gives to a field serves no other."""
    stated = {}
    for field in entry.columns:
        stated[field] = [
            table.require(column_name, f"columns.{field}") for column_name in _stated_column_names(entry, field)
        ]
    taken = [column_name for column_names in stated.values() for column_name in column_names]
    taken += [table.require(column_name, "ignore") for column_name in entry.ignore or []]

    columns = {}
    for field, definition in FIELDS.items():
        unit = (entry.units or {}).get(field)
        factor = definition.units[unit] if unit and definition.units else 1
        if field in stated:
            preferred, *bounds = stated[field]
            columns[field] = FieldColumn([preferred], tuple(bounds), factor)
            continue
        spellings = dict.fromkeys(table.find(column_name) for column_name in [field, *definition.other_column_names])
        column_names = [
            column_name for column_name in spellings if column_name is not None and column_name not in taken
        ]
        if column_names:
            columns[field] = FieldColumn(column_names if table.is_gis else column_names[:1], factor=factor)
        elif unit is not None:
            raise InputError(f"has no column for `units.{field}`. Name it under `columns.{field}`.")
    return columns


def resembles_a_field(column_name: str) -> bool:
    """Return whether a column that was not read may hold something that a fault's rate depends on.

    >>> [resembles_a_field(column_name) for column_name in ("lowr_depth_km", "SR_mm_yr", "PrimState")]
    [True, True, False]
    """
    key = header_key(column_name)
    field_keys = [header_key(field) for field in FIELDS]
    return bool(_TELLING_WORDS.search(key) or get_close_matches(key, field_keys, cutoff=_MISSPELLING_SIMILARITY))
