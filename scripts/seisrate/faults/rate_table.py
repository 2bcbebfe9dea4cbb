"""A source's rates as a geologist states them, in the form of Olig's table for the Oquirrh-Great Salt Lake zone."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seisrate.arrays import Array
from seisrate.faults import paleoseismic
from seisrate.faults.branches import displacement_of, given_rate, method_of
from seisrate.faults.history import Rate, five_points
from seisrate.faults.sources import Source
from seisrate.faults.tree import PALEOSEISMIC, SLIP_KEYS, Tree, expand, leaves, overlay, slip_only
from seisrate.regions import Locate


def _values(rate: Rate, weights: Array, method: str | None, locate: Locate) -> tuple[str, Any, Array, str] | None:
    if method in PALEOSEISMIC:
        points = five_points(rate, locate)
        return "recurrence_years", 1 / points.rates, paleoseismic.WEIGHTS, points.basis
    if method == "recurrence":
        given_rate(rate)
        key = "annual_rate" if "annual_rate" in rate else "recurrence_years"
        return key, rate[key], weights, ""
    if (slip := next((key for key in SLIP_KEYS if key in rate), None)) is None:
        return None
    if method == "displacement" and np.all(rate[slip] > 0) and np.isfinite(displacement := displacement_of(rate)):
        return (
            "recurrence_years",
            1000 * displacement / rate[slip],
            weights,
            f"Displacement {displacement:.3f} m over slip rate",
        )
    return (
        slip,
        rate[slip],
        weights,
        f"Horizontal slip of a {rate['surface_dip']:g}° surface dip" if "surface_dip" in rate else "",
    )


def _groups(tree: Tree, locate: Locate) -> Iterator[tuple[float, dict[str, Any] | None]]:
    for form in expand(tree or {}, "rate"):
        rate, weights = form.branches()
        if not (found := _values(rate, weights / form.weight, method := method_of(rate), locate)):
            yield form.weight, None
            continue
        quantity, values, weights, basis = found
        merged: dict[float, float] = {}
        for value, weight in zip(np.broadcast_to(values, len(weights)).tolist(), weights, strict=True):
            merged[value] = merged.get(value, 0) + weight
        note = ". ".join(filter(None, [basis, rate.get("note")])) or None
        yield (
            form.weight,
            {
                "method": method,
                "quantity": quantity,
                "value": list(merged),
                "weight": list(merged.values()),
                "note": note,
            },
        )


def rate_rows(source: Source, locate: Locate) -> Iterator[dict[str, Any]]:
    """Where a rupture takes its slip from its segments, each segment has rows of its own."""
    shared, own = source.shared.get("rate"), source.own.get("rate")
    by_segment = {name: part["rate"] for name, part in source.own.get("segments", {}).items() if "rate" in part}
    by_segment |= {", ".join(group["segments"]): group["rate"] for group in source.own.get("segment_rates", [])}
    is_covered = len(by_segment) and not any(slip_only(value) for value, _ in leaves(own or {}))
    if is_covered and all("rate" in part for part in source.own["segments"].values()):
        shared = None
    labels, by_slip = {"source": source.name, "placeholders": source.placeholders}, 0.0
    for weight, group in _groups(overlay(shared, own, "rate"), locate):
        by_slip += weight * (group is None or group["quantity"] in SLIP_KEYS)
        if group:
            yield {**labels, "segment": None, "method_weight": weight, **group}
    for segment, tree in by_segment.items():
        for weight, group in _groups(tree, locate):
            if group and by_slip:
                yield {**labels, "segment": segment, "method_weight": min(weight * by_slip, 1), **group}
