"""From one row of a file of faults to the keys that a study would give that fault."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pydantic import ValidationError

from seisrate.errors import InputError
from seisrate.files import numbers
from seisrate.files.rows import Row
from seisrate.study import faults as sections


class Field(NamedTuple):
    """A key of a fault that a column can give."""

    section: str | None
    """The section of the fault that the key stands in, or None for the top."""
    other_titles: list[str]


FIELDS = {
    "name": Field(None, ["fault", "fault_name", "source"]),
    "style": Field(None, ["slip_type"]),
    "rake": Field(None, ["average_rake"]),
    "magnitude": Field(None, ["mw", "mag"]),
    "seismogenic_probability": Field(None, []),
    "length_km": Field("geometry", ["length"]),
    "area_km2": Field("geometry", ["area"]),
    "dip": Field("geometry", ["average_dip", "dip_deg"]),
    "dip_direction": Field("geometry", ["dip_dir"]),
    "upper_depth_km": Field("geometry", ["upper_depth", "upper_seis_depth"]),
    "lower_depth_km": Field("geometry", ["lower_depth", "lower_seis_depth", "depth_km"]),
    "aseismic_factor": Field("geometry", []),
    "slip_mm_yr": Field("rate", ["net_slip_rate", "slip_rate", "slip_rate_mm_yr"]),
    "vertical_mm_yr": Field("rate", ["vert_slip_rate", "vertical_slip_rate"]),
    "recurrence_years": Field("rate", []),
    "annual_rate": Field("rate", []),
}

_COMPASS_POINTS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_STYLE_BY_FIRST_WORD = {
    "normal": "normal",
    "reverse": "reverse",
    "thrust": "reverse",
    "strike": "strike_slip",
    "dextral": "strike_slip",
    "sinistral": "strike_slip",
    "right": "strike_slip",
    "left": "strike_slip",
}

_Alternatives = list[dict[str, float]]
"""Written as in a study: {value, weight}."""


def parse_row(row: Row, name: str, range_weights: Sequence[float]) -> sections.Fault:
    """Return the fault in a row. What could be read only in part is told in its `note`.

    If the row has both, its rake is used and not its style, and its net slip rate and not its vertical one.
    """
    notes: list[str] = []
    values = {}
    for field, word in row.cells.items():
        if field != "name" and not numbers.is_blank(word):
            value = _parse_cell(row, field, range_weights, notes)
            if value is not None:
                values[field] = value
    if "rake" in values:
        values.pop("style", None)
    if "slip_mm_yr" in values:
        values.pop("vertical_mm_yr", None)

    keys: dict[str, object] = {"name": name, "note": " ".join(notes) or None}
    keys |= {field: value for field, value in values.items() if FIELDS[field].section is None}
    for section in ("geometry", "rate"):
        keys[section] = {field: value for field, value in values.items() if FIELDS[field].section == section} or None
    try:
        return sections.Fault.model_validate({key: value for key, value in keys.items() if value is not None})
    except ValidationError as invalid:
        error = invalid.errors()[0]
        field = str(error["loc"][-1])
        cause = error["msg"].removeprefix("Value error, ").removeprefix("Input ")
        raise InputError(f"{field} '{row.cells.get(field)}': {cause}") from None


def _parse_cell(
    row: Row, field: str, range_weights: Sequence[float], notes: list[str]
) -> str | float | _Alternatives | None:
    """Return a cell's value, and add to `notes` what is passed over."""
    word = row.cells[field]
    if field == "style":
        first_word = re.split(r"[\s_-]", word.lower())[0]
        if first_word not in _STYLE_BY_FIRST_WORD:
            notes.append(f"The style '{word}' is not known.")
        return _STYLE_BY_FIRST_WORD.get(first_word)
    if field == "dip_direction":
        if word.lower() == "vertical":
            return None
        if word.upper() in _COMPASS_POINTS:
            return 360 / len(_COMPASS_POINTS) * _COMPASS_POINTS.index(word.upper())
        return row.number(field)
    if word.startswith(("(", "[")) or word.endswith(")"):
        return _parse_range(field, word, range_weights, notes)
    return row.number(field)


def _parse_range(field: str, word: str, weights: Sequence[float], notes: list[str]) -> float | _Alternatives | None:
    """Return `(preferred, min, max)` as weighted alternatives. If either end is missing, return the preferred value.

    >>> _parse_range("dip", "(50, 50, 70)", weights=(0.6, 0.2, 0.2), notes=[])
    [{'value': 50.0, 'weight': 0.8}, {'value': 70.0, 'weight': 0.2}]
    """
    separator = ";" if ";" in word else ","
    values = [Row(0, {field: part.strip()}).number(field) for part in word.strip("()[]").split(separator)]
    known = [value for value in values if value is not None]
    preferred = values[0]
    if len(values) > 3 or (known and preferred is None):
        raise InputError(f"{field} '{word}' is not (preferred, min, max) with a preferred value")
    if len(known) == 2:
        notes.append(f"Only the preferred value of {field} {word} is used.")
    if len(known) < 3:
        return preferred

    weight_by_value: dict[float, float] = {}
    for value, weight in zip(known, weights, strict=True):
        weight_by_value[value] = weight_by_value.get(value, 0) + weight
    return [{"value": value, "weight": weight} for value, weight in weight_by_value.items()]
