"""A source's rates as a geologist states them, in the form of Olig's table for the Oquirrh-Great Salt Lake zone."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from seisrate.faults.branches import displacement_of, given_rate, method_of
from seisrate.faults.history import five_points
from seisrate.faults.sources import Source, forms_of, rates_only
from seisrate.faults.tree import PALEOSEISMIC, SLIP_KEYS, Form
from seisrate.paths import Locate

Stated = tuple[str | None, str, Any, str]
"""The segments that it is for, if not all; the quantity; its value on each branch; and what it rests on."""


def _slips(form: Form, values: dict[str, Any], segments: list[str], method: str) -> Iterator[Stated]:
    """Segments that share one slip rate are listed together."""
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for number, slip in enumerate(form.value["slips"]):
        groups[tuple(slip.get(key) for key in (*SLIP_KEYS, "surface_dip"))].append(number)
    displacement = displacement_of(values.get("rate", {})) if method == "displacement" else np.nan
    for numbers in groups.values():
        slip, names = values["slips"][numbers[0]], ", ".join(segments[n] for n in numbers) if len(groups) > 1 else None
        for key in (key for key in SLIP_KEYS if key in slip):
            if np.isnan(displacement):
                yield (
                    names,
                    key,
                    slip[key],
                    f"Horizontal slip of a {slip['surface_dip']:g}° surface dip" if "surface_dip" in slip else "",
                )
            elif names is None and np.all(slip[key] > 0):
                yield (
                    None,
                    "recurrence_years",
                    1000 * displacement / slip[key],
                    f"Displacement {displacement:.3f} m over slip rate",
                )
            else:
                yield names, key, slip[key], f"Over a displacement of {displacement:.3f} m"


def _stated(form: Form, values: dict[str, Any], source: Source, method: str, locate: Locate) -> Iterator[Stated]:
    rate = values.get("rate", {})
    if method in PALEOSEISMIC:
        points = five_points(rate, locate)
        yield None, "recurrence_years", 1 / points.rates[values["point"].astype(int)], points.basis
    elif method == "recurrence":
        given_rate(rate)
        key = "annual_rate" if "annual_rate" in rate else "recurrence_years"
        yield None, key, rate[key], ""
    else:
        yield from _slips(form, values, source.segments, method)


def rate_rows(source: Source, locate: Locate) -> Iterator[dict[str, Any]]:
    """From the same forms as its branches. Weights are given that the source breaks at all."""
    groups: dict[tuple[Any, ...], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    total = 0.0
    for form, _, _ in forms_of(rates_only(source)):
        (values, weights), total = form.branches(), total + form.weight
        method = method_of(rate := values.get("rate", {})) or "slip_rate"
        share = f"This rupture takes a share of {values['share']:g}" * (values["share"] != 1)
        for segments, quantity, numbers, basis in _stated(form, values, source, method, locate):
            group = groups[
                segments, method, quantity, ". ".join(filter(None, [basis, share, rate.get("note")])) or None
            ]
            for number, weight in zip(np.broadcast_to(numbers, form.size).tolist(), weights.tolist(), strict=True):
                group[number] += weight
    for key, group in groups.items():
        weight = sum(group.values())
        yield {
            "source": source.name,
            **dict(zip(("segment", "method", "quantity", "note"), key, strict=True)),
            "method_weight": round(weight / total, 12),
            "value": list(group),
            "weight": [round(own / weight, 12) for own in group.values()],
            "placeholders": source.placeholders,
        }
