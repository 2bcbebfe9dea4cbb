"""One source worked through its tree, and what can be said of it as a whole."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seisrate.arrays import Array, weighted_fractiles
from seisrate.faults.branches import Setting, keys_used, work_out
from seisrate.faults.distributions import Distributions
from seisrate.faults.sources import Source, forms_of, quiet_branches
from seisrate.faults.tree import Form
from seisrate.tables.columns import FRACTILES
from seisrate.tables.layout import TABLES

_BLANK = {
    column.name: None if column.type == "text" else np.nan
    for column in TABLES["branches"].columns
    if column.name not in ("source", "recurrence_years", "placeholders")
}
_QUIET = {"annual_rate": 0.0, "characteristic_rate": 0.0, "moment_rate": 0.0, "mfd_model": "single", "shared_branch": 0}


@dataclass
class Rated:
    source: Source
    branches: dict[str, Array] = field(default_factory=dict)
    lacks: list[str] = field(default_factory=list)
    out_of_range: list[str] = field(default_factory=list)
    is_used: dict[str, bool] = field(default_factory=dict)
    """Each key of its `rate` and `mfd`, and whether any branch reads it."""
    by_choice: dict[str, dict[str, Array]] = field(default_factory=lambda: defaultdict(dict))
    """Node, then choice: the sums of weight and of weighted rate."""
    released: dict[tuple[str, str], float] = field(default_factory=lambda: defaultdict(float))
    """Rupture model and segment: the sum of weighted moment rate."""

    def _count(self, form: Form, weights: Array, rates: Array | float) -> None:
        sums = np.array([weights, weights * rates])
        found = [(node, label, sums.sum(axis=1)) for node, label in form.choices]
        for axis, index in form.indices().items():
            totals = np.array([np.bincount(index, row) for row in sums]).T
            found += [(axis.node, label, total) for label, total in zip(axis.labels, totals, strict=True)]
        for node, label, total in found:
            self.by_choice[node][label] = self.by_choice[node].get(label, 0) + total


def model_label(form: Form) -> str:
    return ", ".join(label for node, label in form.choices if node.startswith("rupture_model")) or "the only one"


def _stacked(pieces: list[dict[str, Any]]) -> dict[str, Array]:
    stops = np.cumsum([len(piece["weight"]) for piece in pieces])
    columns = {title: np.full(stops[-1], blank, float if blank else object) for title, blank in _BLANK.items()}
    for piece, stop in zip(pieces, stops, strict=True):
        for title, value in piece.items():
            columns[title][stop - len(piece["weight"]) : stop] = value
    return columns


def rate_source(source: Source, setting: Setting) -> Rated:
    rated, pieces = Rated(source), []
    doubt = (("seismogenic", "yes"),) * (source.seismogenic < 1)
    for own, first, shared in forms_of(source):
        form = Form(own.value, own.weight, doubt + own.choices, own.axes)
        values, weights = form.branches()
        found = work_out(values, form.size, setting)
        if not source.seismogenic:
            continue
        numbers = first + np.arange(form.size) // (form.size // shared)
        pieces.append({**found.columns, "weight": weights, "choices": form.labels(), "shared_branch": numbers})
        rated.lacks += found.lacks
        for key, is_used in keys_used(values, found.columns["method"]):
            rated.is_used[key] = is_used or rated.is_used.get(key, False)
        rated.out_of_range += found.out_of_range
        rated._count(form, weights, found.columns["annual_rate"])
        for segment, share in zip(source.segments, found.segment_shares, strict=False):
            rated.released[model_label(form), segment] += float((weights * found.columns["moment_rate"] * share).sum())
    for own in quiet_branches(source):
        form = Form(None, own.weight, doubt * (own.value is not None) + own.choices)
        pieces.append({**_QUIET, "weight": np.array([form.weight]), "choices": form.labels()})
        rated._count(form, np.array([form.weight]), 0.0)
    rated.branches = _stacked(pieces)
    return rated


def rate_fractiles(rates: Array, weights: Array) -> dict[str, Array]:
    found = weighted_fractiles(rates, weights, list(FRACTILES.values()))
    return {f"annual_rate_p{name}": row for name, row in zip(FRACTILES, found, strict=True)}


def mean_row(rated: Rated) -> dict[str, Any]:
    weights, magnitude, rates = (rated.branches[title] for title in ("weight", "magnitude", "annual_rate"))
    rate, breaks = float(weights @ rates), rated.branches["shared_branch"] > 0
    return {
        "n_branches": [len(weights)],
        "magnitude": np.average(magnitude[breaks], weights=weights[breaks]) if breaks.any() else np.nan,
        "annual_rate": rate,
        **{title: value + 0 * rate for title, value in rate_fractiles(rates, weights).items()},
        "recurrence_years": 1 / rate if rate else np.nan,
        "moment_rate": weights @ rated.branches["moment_rate"],
    }


def mfd_rows(rated: Rated, width: float) -> list[dict[str, Any]]:
    each, weights = Distributions.of(rated.branches), rated.branches["weight"]
    every, step, rows = each.edges(width), max(2_000_000 // len(weights), 1), []
    for first in range(0, len(every) - 1, step):
        edges = every[first : first + step + 1]
        rates, moments = (np.maximum(-np.diff(each.above(edges, of_moment), axis=1), 0) for of_moment in (False, True))
        means = {"annual_rate": weights @ rates, "moment_rate": weights @ moments}
        rows.append({"m_low": edges[:-1], "m_high": edges[1:], **means, **rate_fractiles(rates, weights)})
    return rows


def node_rows(rated: Rated) -> list[dict[str, Any]]:
    """For each node, the mean rate with it held at its lowest and at its highest choice."""
    mean, rows = float(rated.branches["weight"] @ rated.branches["annual_rate"]), []
    for node, choices in rated.by_choice.items():
        weight, part = np.sum(list(choices.values()), axis=0)  # Of the branches that have this node.
        rates = sorted((max(mean - part + weight * own[1] / own[0], 0), label) for label, own in choices.items())
        (low, low_label), (high, high_label) = rates[0], rates[-1]
        if len(rates) > 1 and mean > 0:
            ends = {"low_choice": low_label, "low_rate": low, "high_choice": high_label, "high_rate": high}
            rows.append({"node": node, **ends, "swing": round((high - low) / mean, 12)})
    return sorted(rows, key=lambda row: -row["swing"])
