"""Magnitude and rate on the branches of one form of a source's tree."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.faults import distributions, scaling
from seisrate.faults.geometry import Plane, Value, plane_of, slip_on_plane, style_and_rake
from seisrate.faults.history import Rate, five_points
from seisrate.faults.paleoseismic import mean_displacement
from seisrate.faults.traces import Traces, are_opposed
from seisrate.faults.tree import PALEOSEISMIC, SLIP_KEYS
from seisrate.paths import Locate


@dataclass
class Setting:
    """What all faults of a study share."""

    rigidity_pa: float = 3e10
    locate: Locate = Path
    traces: Traces = field(default_factory=Traces)


@dataclass
class Worked:
    columns: dict[str, Any]
    segment_shares: list[Value]
    """Of the moment released."""
    lacks: list[str]
    out_of_range: list[str]


def method_of(rate: Rate) -> str | None:
    if "method" in rate:
        return rate["method"]
    has_slip, has_interval = (
        any(key in rate for key in keys) for keys in (SLIP_KEYS, ("recurrence_years", "annual_rate"))
    )
    if (has_slip and has_interval) or set(rate) - {
        *SLIP_KEYS,
        "surface_dip",
        "recurrence_years",
        "annual_rate",
        "note",
    }:
        raise InputError("rate.method: is missing, and these keys do not settle it. Add it.")
    return "slip_rate" if has_slip else "recurrence" if has_interval else None


def keys_used(source: dict[str, Any], method: str | None) -> Iterator[tuple[str, bool]]:
    """The keys that only some methods and models read, and whether this branch does."""
    rate, mfd = source.get("rate", {}), source.get("mfd", {})
    has_record = method in PALEOSEISMIC and bool({"intervals_years", "dated_events", "events_file"} & set(rate))
    readers = {
        ("events", "years", "intervals_years", "dated_events", "events_file"): method in PALEOSEISMIC,
        ("elapsed_years", "open_before_years"): has_record,
        ("age_datum", "present_year"): has_record and "intervals_years" not in rate,
        ("years_sigma",): method in ("poisson_count", "poisson_intervals"),
        ("aperiodicity", "max_mean_years"): method == "bpt",
        ("recurrence_years", "annual_rate"): method == "recurrence",
    }
    yield from ((f"rate.{key}", is_read) for keys, is_read in readers.items() for key in keys if key in rate)
    is_spread = mfd.get("model", "single") != "single"
    readers_of_mfd = {"b_value": is_spread, "m_min": is_spread, "moment_fraction": method == "slip_rate"}
    yield from ((f"mfd.{key}", is_read) for key, is_read in readers_of_mfd.items() if key in mfd)


def displacement_of(rate: Rate) -> Value:
    if "trench_sites" not in rate:
        return rate.get("displacement_m", np.nan)
    if "displacement_m" in rate:
        raise InputError("rate: has both `displacement_m` and `trench_sites`. Keep one.")
    return mean_displacement(
        [(site["event"], site["position"], site["displacement_m"]) for site in rate["trench_sites"]]
    )


def given_rate(rate: Rate) -> Value:
    if ("recurrence_years" in rate) == ("annual_rate" in rate):
        raise InputError("rate: `recurrence` needs one of `recurrence_years` and `annual_rate`.")
    return rate["annual_rate"] if "annual_rate" in rate else 1 / rate["recurrence_years"]


def _is_missing(value: Value) -> bool:
    return bool(np.isnan(value).any())


def _geometry_lacks(planes: list[Plane]) -> str:
    parts = {
        "a length or trace": [plane.length_km for plane in planes],
        "a dip": [plane.layers[0][2] for plane in planes],
        "a lower depth": [plane.layers[-1][1] for plane in planes],
    }
    return " and ".join(name for name, values in parts.items() if any(map(_is_missing, values)))


def _magnitude(given: Any, sizes: dict[str, Value], style: str | None, planes: list[Plane], found: Worked) -> Value:
    if not isinstance(given, dict):
        found.lacks += ["a magnitude"] * (given is None)
        return np.nan if given is None else given
    law = given["scaling"]
    if not (rows := scaling.rows_of(law, style)):
        found.lacks.append(f"a style or rake, for {law}")
        return np.nan
    magnitude = scaling.magnitude_from(law, sizes[rows[0]["size"]], style)
    if _is_missing(magnitude):
        found.lacks.append("a length or trace" if rows[0]["size"] == "length" else _geometry_lacks(planes))
    if np.any((magnitude < float(rows[0]["m_min"])) | (magnitude > float(rows[0]["m_max"]))):
        found.out_of_range.append(f"{law} is used outside its range, M {rows[0]['m_min']} to {rows[0]['m_max']}")
    magnitude = magnitude + given.get("shift", 0.0)
    if np.any((magnitude < 0) | (magnitude > 11)):
        raise InputError(f"magnitude: {law} gives M {np.max(magnitude):.1f}. Check that sizes are in km.")
    return (
        np.round(np.round(magnitude / given["round_to"]) * given["round_to"], 9) if "round_to" in given else magnitude
    )


def _mfd(mfd: dict[str, Any], magnitude: Value) -> tuple[str, Value, float]:
    model = mfd.get("model", "single")
    if model == "single":
        return model, np.nan, np.nan
    for key in ("b_value", "m_min"):
        if key not in mfd:
            raise InputError(f"mfd.{key}: is missing, and `{model}` needs it. Add it.")
    if np.any(magnitude + distributions.HALF_WIDTH <= mfd["m_min"]):
        raise InputError(f"mfd.m_min: {mfd['m_min']:g} is not below the largest magnitude on every branch. Lower it.")
    return model, mfd["b_value"], mfd["m_min"]


def _planes_json(planes: list[Plane], size: int) -> Any:
    if any(plane.trace is None for plane in planes) or _geometry_lacks(planes):
        return None
    numbers = [np.broadcast_to(value, size) for plane in planes for layer in plane.layers for value in layer]

    def written(row: tuple[float, ...]) -> str:
        values = iter(row)
        layers = [[[next(values) for _ in range(3)] for _ in plane.layers] for plane in planes]
        return json.dumps(
            [[p.trace and p.trace.id, [r for r in own if r[1] > r[0]]] for p, own in zip(planes, layers, strict=True)]
        )

    rows = list(zip(*(column.tolist() for column in numbers), strict=True))
    known = {row: written(row) for row in set(rows)}
    return [known[row] for row in rows]


def _characteristic_rate(
    source: dict[str, Any],
    method: str | None,
    supply: Value,
    each: Value,
    planes: list[Plane],
    setting: Setting,
    found: Worked,
) -> Value:
    """`supply` is the moment rate that slip brings, and `each` the moment released for one characteristic event."""
    rate, stated = source.get("rate", {}), [own.get(key) for own in source["slips"] for key in SLIP_KEYS if key in own]
    found.columns["displacement_m"] = displacement = displacement_of(rate)
    if method in PALEOSEISMIC:
        points = five_points(rate, setting.locate)
        if method == "bpt":
            if source["share"] != 1:
                raise InputError(
                    "rate.method: `bpt` describes all of a rupture's earthquakes, so it cannot take a share."
                )
            found.columns |= {"aperiodicity": rate["aperiodicity"], "elapsed_years": points.elapsed_years}
        return points.rates[source["point"].astype(int)]
    if method == "recurrence":
        return given_rate(rate)
    if len(stated) < len(planes):
        found.lacks.append("a slip rate" if method else "a rate")
        return np.nan
    if method == "displacement":
        if _is_missing(displacement):
            raise InputError("rate: `displacement` needs `displacement_m` or `trench_sites`. Add one.")
        if len({key for own in source["slips"] for key in SLIP_KEYS if key in own}) > 1:
            raise InputError("rate: `displacement` needs the segments' slip rates all net or all vertical.")
        shares = _shares([[plane.area_km2 for plane in planes], [plane.length_km for plane in planes]])
        return sum(share * slip for share, slip in zip(shares, stated, strict=True)) / 1000 / displacement
    found.lacks += [_geometry_lacks(planes)] * _is_missing(supply)
    return supply * source.get("mfd", {}).get("moment_fraction", 1.0) / each


def _shares(measures: list[list[Value]]) -> list[Value]:
    """Each segment's part of the first measure that all have, or equal parts."""
    count = len(measures[0])
    parts = next((parts for parts in measures if not _is_missing(sum(parts))), [1.0] * count)
    return [(part + 1e-30) / (sum(parts) + count * 1e-30) for part in parts]


def work_out(source: dict[str, Any], size: int, setting: Setting) -> Worked:
    """`source` has a fault's keys, but with `geometries` and `slips` for its segments, and its `share` of the rate."""
    found = Worked({}, [], [], [])
    style, rake = style_and_rake(source)
    planes = [plane_of(geometry, setting.traces) for geometry in source["geometries"]]
    if not all("dip_direction" in geometry for geometry in source["geometries"]) and are_opposed(
        [p.trace for p in planes if p.trace]
    ):
        raise InputError(
            "its segments' traces run opposite ways, and would dip so. Reverse one, or give `dip_direction`."
        )
    slips, rules = zip(
        *(slip_on_plane(own, plane, rake) for own, plane in zip(source["slips"], planes, strict=True)), strict=True
    )
    lengths, areas = [plane.length_km for plane in planes], [plane.area_km2 for plane in planes]
    supplies = [setting.rigidity_pa * 1e3 * area * slip for area, slip in zip(areas, slips, strict=True)]
    length, area = sum(lengths), sum(areas)
    own_length = np.minimum(source["length_km"], length) if "length_km" in source else length
    fraction = own_length / length if "length_km" in source else 1.0
    sizes = {"length": np.fmin(source.get("length_km", np.nan), length), "area": area * fraction}
    magnitude = _magnitude(source.get("magnitude"), sizes, style, planes, found)
    if source.get("floating") and "length_km" not in source:
        if isinstance(source.get("magnitude"), dict):
            raise InputError("length_km: is missing, and a floating rupture needs it for its scaling law. Add it.")
        fraction = np.minimum(10 ** (magnitude - 3.98) / area, 1)  # Hanks and Bakun's area.

    model, b_value, m_min = _mfd(source.get("mfd", {}), magnitude)
    method = method_of(source.get("rate", {})) or ("slip_rate" if any(rules) else None)
    each = distributions.moment_above(model, magnitude, b_value)
    rate = source["share"] * _characteristic_rate(source, method, sum(supplies), each, planes, setting, found)
    annual_rate: Array = rate * (
        1.0 if model == "single" else distributions.rate_above(model, magnitude, b_value, m_min)
    )
    by_area = _shares([areas, lengths])
    sine = sum(share * np.sin(np.radians(plane.dip)) for share, plane in zip(by_area, planes, strict=True))
    found.segment_shares = _shares([supplies, areas, lengths]) if method == "slip_rate" else by_area
    found.columns |= {
        "magnitude": magnitude,
        "annual_rate": annual_rate,
        "method": method,
        "slip_rule": next((rule for rule in ("horizontal", "vertical", "net") if rule in rules), None),
        "scaling": source["magnitude"]["scaling"] if isinstance(source.get("magnitude"), dict) else None,
        "mfd_model": model,
        "style": style,
        "rake": rake,
        "dip": np.round(np.degrees(np.arcsin(np.minimum(sine, 1))), 5),
        "length_km": length,
        "area_km2": area,
        "floating_fraction": fraction,
        "slip_mm_yr": sum(share * slip for share, slip in zip(by_area, slips, strict=True)),
        "characteristic_rate": rate,
        "b_value": b_value,
        "m_min": m_min,
        "moment_rate": rate * each,
        "planes": _planes_json(planes, size),
    }
    return found
