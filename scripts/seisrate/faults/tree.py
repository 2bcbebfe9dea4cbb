"""Logic trees: counting, combining and expanding them.

A tree is plain dicts and lists in which any value may be a list of {value, weight}. It expands into
*forms*. In a form each choice that changes the calculation is made, and each that only changes a number
is still open, as an axis, so that all its branches are worked out at once as arrays.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from seisrate.arrays import Array
from seisrate.study.faults import is_branches

MAX_BRANCHES = 1_000_000
PALEOSEISMIC = ("poisson_count", "poisson_intervals", "bpt")
SLIP_KEYS = ("slip_mm_yr", "vertical_mm_yr")
_NUMBERS = {
    *("dip", "to_depth_km", "upper_depth_km", "lower_depth_km", "length_km", "area_km2", "aseismic_factor"),
    *(*SLIP_KEYS, "recurrence_years", "annual_rate", "magnitude", "shift", "b_value", "moment_fraction"),
}
_MERGED = ("", "geometry", "mfd", "rate")
_INTERVALS = ("recurrence_years", "annual_rate")
_RECORDS = ("events", "intervals_years", "dated_events", "events_file")
_DISPLACES = [
    *((keys, keys) for keys in (SLIP_KEYS, _INTERVALS, ("dip", "dip_profile"), ("style", "rake"))),
    (("displacement_m", "trench_sites"), ("displacement_m", "trench_sites")),
    (("slip_mm_yr",), ("surface_dip",)),
    (_RECORDS, (*_RECORDS, "years", "years_sigma", "elapsed_years", "open_before_years")),
    (("trace", "length_km"), ("length_km", "area_km2")),
]
"""Whoever states one of the first keys inherits none of the second."""

Tree = Any


@dataclass(frozen=True, eq=False)
class Axis:
    node: str
    values: Array
    weights: Array
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Form:
    value: Any
    weight: float = 1.0
    choices: tuple[tuple[str, str], ...] = ()
    axes: tuple[Axis, ...] = ()

    @property
    def size(self) -> int:
        return math.prod(len(axis.values) for axis in self.axes)

    def indices(self) -> dict[Axis, Array]:
        """Each branch's place on each axis. The first axis changes slowest."""
        grid = np.indices([len(axis.values) for axis in self.axes]).reshape(len(self.axes), self.size)
        return dict(zip(self.axes, grid, strict=True))

    def branches(self) -> tuple[Any, Array]:
        """The value with an array in place of each axis, and the weights."""
        indices, weights = self.indices(), np.full(self.size, self.weight)
        for axis, index in indices.items():
            weights *= axis.weights[index]
        return _filled(self.value, indices), weights

    def labels(self) -> list[str]:
        """Each branch's choices, as JSON."""
        made = [[f"{_quoted(node)}: {_quoted(label)}"] for node, label in self.choices]
        open_ = [[f"{_quoted(axis.node)}: {_quoted(label)}" for label in axis.labels] for axis in self.axes]
        return ["{" + ", ".join(parts) + "}" for parts in product(*made, *open_)]


def _quoted(word: str) -> str:
    return json.encoder.encode_basestring(word)


def _filled(value: Any, indices: dict[Axis, Array]) -> Any:
    if isinstance(value, Axis):
        return value.values[indices[value]]
    if isinstance(value, dict):
        return {key: item if key == "trace" else _filled(item, indices) for key, item in value.items()}
    return [_filled(item, indices) for item in value] if isinstance(value, list) else value


def joined(value: Any, *parts: Form) -> Form:
    choices, axes = sum((part.choices for part in parts), ()), sum((part.axes for part in parts), ())
    return Form(value, math.prod(part.weight for part in parts), choices, axes)


def count_branches(tree: Tree, key: str = "") -> int:
    if is_branches(tree):
        return sum(count_branches(item["value"], key) for item in tree)
    if isinstance(tree, dict):
        return math.prod(count_branches(item, name) for name, item in tree.items())
    if isinstance(tree, list) and key != "trace":
        return math.prod(count_branches(item, key) for item in tree)
    return 5 if key == "method" and tree in PALEOSEISMIC else 1


def _labels(alternatives: list[dict[str, Any]], key: str) -> tuple[str, ...]:
    def label(number: int, value: Any) -> str:
        if isinstance(value, dict):
            word = ", ".join(value) if key == "rupture_model" else value.get("method") or value.get("scaling")
            return word if isinstance(word, str) else f"#{number}"
        return f"{value:.10g}" if isinstance(value, float | int) else value if isinstance(value, str) else f"#{number}"

    found = [str(item.get("label", label(number, item["value"]))) for number, item in enumerate(alternatives, 1)]
    return tuple(word if found.count(word) == 1 else f"{word} #{n}" for n, word in enumerate(found, 1))


def expand(tree: Tree, node: str = "", key: str = "") -> list[Form]:
    """Nodes are named by their path, such as `geometry.dip`. Alternatives of no weight are left out."""
    if is_branches(tree):
        kept = [(item, label) for item, label in zip(tree, _labels(tree, key), strict=True) if item["weight"] > 0]
        if key in _NUMBERS and all(isinstance(item["value"], float | int) for item, _ in kept):
            values, weights = (np.array([item[part] for item, _ in kept], float) for part in ("value", "weight"))
            axis = Axis(node, values, weights, tuple(label for _, label in kept))
            return [Form(axis, axes=(axis,))]
        return [
            joined(form.value, Form(None, item["weight"], ((node, label),)), form)
            for item, label in kept
            for form in expand(item["value"], f"{node}[{label}]" if is_branches(item["value"]) else node, key)
        ]
    if isinstance(tree, dict):
        parts = [expand(item, f"{node}.{name}".lstrip("."), name) for name, item in tree.items()]
        return [joined(dict(zip(tree, (form.value for form in some), strict=True)), *some) for some in product(*parts)]
    if isinstance(tree, list) and key != "trace":
        parts = [expand(item, f"{node}.{number}", key) for number, item in enumerate(tree, 1)]
        return [joined([form.value for form in some], *some) for some in product(*parts)]
    return [Form(tree)]


def leaves(tree: Tree, weight: float = 1.0) -> Iterator[tuple[Any, float]]:
    """The alternatives of one node, however they are nested, with their weights."""
    if not is_branches(tree):
        yield tree, weight
        return
    for item in tree:
        yield from leaves(item["value"], weight * item["weight"])


def overlay(base: Tree, own: Tree, key: str = "") -> Tree:
    """`own`, with what it leaves unsaid taken from `base`."""
    if key not in _MERGED or base is None or own is None:
        return base if own is None else own
    if is_branches(own):
        return [{**item, "value": overlay(base, item["value"], key)} for item in own]
    if is_branches(base):
        return [{**item, "value": overlay(item["value"], own, key)} for item in base]
    displaced = {name for stated, others in _DISPLACES if any(key in own for key in stated) for name in others}
    kept = {name: item for name, item in base.items() if name not in displaced}
    if any(name in own for name in _INTERVALS):
        kept["method"] = "recurrence"
    return kept | {name: overlay(kept.get(name), item, name) for name, item in own.items()}


def slip_only(rate: Tree) -> Tree:
    """The part of a `rate` tree that gives a slip rate, reweighted to 1, or None."""
    if is_branches(rate):
        kept = [{**item, "value": value} for item in rate if item["weight"] and (value := slip_only(item["value"]))]
        total = sum(item["weight"] for item in kept)
        return [{**item, "weight": item["weight"] / total} for item in kept] or None
    if rate is None or not any(name in rate for name in SLIP_KEYS):
        return None
    return {name: item for name, item in rate.items() if name in (*SLIP_KEYS, "surface_dip")}
