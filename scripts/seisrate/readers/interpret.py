"""The text of one file's rows to typed origins and measures, or to a reason for rejecting the row."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.arrays import Array, arrow_text, pick, text
from seisrate.earth.distances import wrap_longitude
from seisrate.earth.times import PRECISIONS
from seisrate.files import numbers
from seisrate.files.dates import PARTS, parse_times
from seisrate.readers import names
from seisrate.readers.raw import RawMeasures, RawRows
from seisrate.study.sources import Reading

_KM_PER = {"km": 1.0, "m": 0.001, "mi": 1.609344, "ft": 0.0003048}
_NO_PLACE = ("-999", "999", "-9999", "9999", "-999.9", "-999.99", "-99999")
_NO_DEPTH = (*_NO_PLACE, "-99", "-99.9", "-99.99", "999.9")
_NO_SIZE = ("-9", "-9.9", "-9.99", "-10", "-99", "-99.9", "-99.99", "9.99", "99", "99.9", "99.99", *_NO_PLACE)


@dataclass
class Interpreted:
    origins: pd.DataFrame
    """Every row, the rejected ones too."""
    measures: pd.DataFrame
    """With `row`, in order of row and then of preference."""
    problems: dict[int, str]


def _blame(problems: dict[int, str], wrong: Array, words: pa.Array, cause: str, rows: Array | None = None) -> None:
    for at in np.flatnonzero(wrong):
        problems.setdefault(
            int(at if rows is None else rows[at]), cause.replace("{}", repr(words[at].as_py() or ""), 1)
        )


def _column(given: Any, count: int) -> pa.Array:
    if isinstance(given, pa.Array | pa.ChunkedArray):
        return arrow_text(given)
    return pa.repeat(pa.scalar(None if given is None else str(given), pa.large_string()), count)


def _coordinate(raw: RawRows, name: str, problems: dict[int, str]) -> Array:
    hemispheres, low, high = ("NS", -90, 90) if name == "latitude" else ("EW", -360, 360)
    words = raw.fields[name]
    values, unreadable = numbers.parse_numbers(words, partial(numbers.coordinate, hemispheres=hemispheres), _NO_PLACE)
    _blame(problems, unreadable, words, f"{name} {{}} is not a number")
    _blame(
        problems,
        (values < low) | (values > high),
        words,
        f"{name} {{}} is outside {low} to {high}; are the columns swapped?",
    )
    return values


def _depth(raw: RawRows, reading: Reading, has_comma: bool, problems: dict[int, str]) -> Array:
    words, unit = _column(raw.fields.get("depth"), len(raw.line)), reading.depth_unit or raw.depth_unit

    def spelling(word: str) -> float:
        return numbers.large(word.removesuffix(unit).strip(), has_comma)

    missing = [*reading.missing, *(_NO_DEPTH if unit == "km" else ())]
    values, unreadable = numbers.parse_numbers(words, spelling, missing, trust_plain=unit == "km" or not has_comma)
    depth = np.round(values * _KM_PER[unit], 9)
    _blame(problems, unreadable, words, "depth {} is not a number")
    _blame(
        problems,
        (depth < -15) | (depth > 1000),
        words,
        f"depth {{}} {unit} is impossible; set `depth_unit` or `missing`",
    )
    return depth


def read_sizes(words: pa.Array, scale: str, has_comma: bool, missing: Sequence[str] = ()) -> tuple[Array, Array]:
    """Magnitudes, intensities or areas, NaN where missing; and which are unreadable or out of range."""
    if scale in names.AREA_SCALES:
        spelling = partial(numbers.large, has_decimal_comma=has_comma)
        values, unreadable = numbers.parse_numbers(words, spelling, [*missing, "0", "-1", "-9", "-99", "-999"], False)
    elif scale == "I0":
        values, unreadable = numbers.parse_numbers(words, numbers.intensity, [*missing, "0", "-1", *_NO_SIZE])
    else:
        values, unreadable = numbers.parse_numbers(words, numbers.small, [*missing, *_NO_SIZE])
    low, high = names.size_range(scale)
    return values, unreadable | (values < low) | (values > high)


def _measures(
    column: RawMeasures, raw: RawRows, reading: Reading, has_comma: bool, problems: dict[int, str]
) -> pd.DataFrame:
    count = len(column.value)
    rows = np.arange(count) if column.rows is None else column.rows
    words, own_scales = arrow_text(column.value), raw.scales | reading.scales
    scale = names.renamed(_column(column.scale, count), lambda word: names.scale_name(word, own_scales))
    is_intensity, is_area = (scale == "I0").to_numpy(), scale.isin(names.AREA_SCALES).to_numpy()
    is_magnitude = ~is_intensity & ~is_area & (scale != names.NO_MEASURE).to_numpy()
    value = np.full(count, np.nan)
    for kind, example in ((is_magnitude, "Mw"), (is_intensity, "I0"), (is_area, "FA")):
        if kind.any():
            some, (low, high) = words.filter(kind), names.size_range(example)
            value[kind], is_wrong = read_sizes(some, example, has_comma, [*column.missing, *reading.missing])
            cause = f"{column.title} {{}} is not a number from {low:g} to {high:g}; "
            _blame(problems, is_wrong, some, cause + "if it means none, list it under `missing`", rows[kind])
    extras = {}
    for name, given in (("sigma", column.sigma), ("rounding", column.rounding)):
        written = _column(given, count)
        found, unreadable = numbers.parse_numbers(written, missing=[*reading.missing, *_NO_SIZE])
        _blame(
            problems,
            unreadable & ~np.isnan(value),
            written,
            f"the {name} of {column.title}, {{}}, is not a number",
            rows,
        )
        extras[name] = np.where(found > 0, found, np.nan)
    fallback = names.agency_name(reading.agency)
    agency = names.renamed(_column(column.agency, count), lambda word: names.agency_name(word) or fallback)
    frame = pd.DataFrame({"row": rows, "scale": scale, "agency": agency, "value": value, **extras})
    return frame[~np.isnan(value)]


def _event_types(raw: RawRows, reading: Reading) -> pd.Series:
    count = len(raw.line)
    kinds = names.renamed(
        _column(raw.fields.get("event_type"), count), lambda word: names.event_type_name(word, reading.event_types)
    )
    if "status" not in raw.fields:
        return kinds
    return kinds.mask(text(raw.fields["status"]).str.lower() == "deleted", "deleted")


def _times(raw: RawRows, reading: Reading, problems: dict[int, str]) -> dict[str, Any]:
    given = {name: arrow_text(raw.fields[name]) for name in ("date", *PARTS, "time") if name in raw.fields}
    time, precision, unreadable, remarks = parse_times(given, reading.date_order, reading.time_zone)
    for row in np.flatnonzero(unreadable):
        written = " ".join(filter(None, (words[row].as_py() for words in given.values())))
        cause = f"{written!r} is not a date and time; write it as 1975-03-28 02:31:06" if written else "has no date"
        problems.setdefault(int(row), cause)
    note = text(_column(raw.fields.get("note"), len(time)))
    for remark, applies in remarks.items():
        if applies.any():
            note[applies] = (note[applies] + "; ").fillna("") + remark
    updated = np.full(len(time), np.iinfo(np.int64).min + 1)
    if "updated" in raw.fields:
        stamps, _, unknown, _ = parse_times({"time": raw.fields["updated"]}, reading.date_order)
        updated[~unknown] = stamps[~unknown]
    return {
        "time": time.view("datetime64[us]"),
        "time_precision": pick(PRECISIONS, precision),
        "note": note,
        "updated": updated,
    }


def interpret(raw: RawRows, reading: Reading) -> Interpreted:
    problems, count = dict(raw.problems), len(raw.line)
    has_comma = numbers.uses_decimal_comma(raw.fields["latitude"], raw.fields["longitude"])
    ids = _column(raw.fields.get("id"), count)
    is_blank = pc.is_in(pc.utf8_lower(ids), value_set=arrow_text(sorted(numbers.BLANKS)))
    origins = pd.DataFrame(
        {
            "agency_id": text(pc.if_else(is_blank, None, ids)),
            "line": raw.line,
            **_times(raw, reading, problems),
            "latitude": _coordinate(raw, "latitude", problems),
            "longitude": wrap_longitude(_coordinate(raw, "longitude", problems)),
            "depth_km": _depth(raw, reading, has_comma, problems),
            "event_type": _event_types(raw, reading),
            "text": text(raw.text),
        }
    )
    columns = raw.measures or [RawMeasures(arrow_text([]), None)]
    measures = pd.concat([_measures(column, raw, reading, has_comma, problems) for column in columns])
    return Interpreted(origins, measures.sort_values("row", kind="stable", ignore_index=True), problems)
