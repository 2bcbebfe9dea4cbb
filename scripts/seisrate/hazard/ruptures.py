"""A source's branches as ruptures, each with its rate under every split of the tree that was asked for."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.distances import local_km
from seisrate.errors import InputError, suggest
from seisrate.faults.distributions import HALF_WIDTH, Distributions
from seisrate.hazard.models import Scenarios
from seisrate.hazard.surfaces import Surface, build_surface, distances, floating

_COLUMNS = ("dip", "slip_rule", "scaling", "mfd_model", "method", "style", "rake")
_MAGNITUDE_STEP = 0.1
_DISTANCE_STEP = 0.2


@dataclass(frozen=True)
class Rupture:
    """One magnitude at its equally likely places. The scenarios run through the sites for each place."""

    scenarios: Scenarios
    rates: Array
    """One for each split."""


def _choices(branches: pd.DataFrame, key: str, nodes: pd.DataFrame) -> list[Array]:
    """Each branch's choice, or "" where it makes none, at every place in the tree that `key` names."""
    named = [node for node in nodes if f".{node}".endswith(f".{key}")]
    if key in _COLUMNS and not any(node.startswith("segments.") for node in named):
        written = branches[key].map(
            lambda value: value if isinstance(value, str) else f"{value:.6g}", na_action="ignore"
        )
        return [written.astype(object).fillna("").to_numpy()]
    return [nodes[node].fillna("").to_numpy(object) for node in named]


def _held(weight: Array, columns: list[tuple[Array, str]]) -> Array:
    """The weights with each column held at its value. Branches that lack that choice keep theirs."""
    for made, value in columns:
        if chosen := weight[made == value].sum():
            weight = np.where(made == "", weight, weight * (made == value) * weight[made != ""].sum() / chosen)
    return weight


def split_weights(sources: Mapping[str, pd.DataFrame], by: Sequence[str]) -> tuple[list[str], dict[str, Array]]:
    """The splits, ending with `mean`, and each branch's weight in each. A split holds each key at one choice."""
    made, known = {}, set(_COLUMNS)
    for name, branches in sources.items():
        nodes = pd.DataFrame(list(map(json.loads, branches.choices)) if by else None, index=range(len(branches)))
        made[name], known = {key: _choices(branches, key, nodes) for key in by}, known | set(nodes)
    options = []
    for key in by:
        listed = [[value for value in dict.fromkeys(column) if value] for own in made.values() for column in own[key]]
        if not any(listed):
            raise InputError(f"by: no branch of these faults chooses a '{key}'. {suggest(key, sorted(known))}")
        options.append(list(dict.fromkeys(sum([own for own in listed if len(own) > 1] or listed, []))))
    splits: dict[str, dict[str, Array]] = {}
    for values in product(*options) if by else []:
        held, is_possible = {}, True
        for name, own in made.items():
            columns = [
                (column, value) for key, value in zip(by, values, strict=True) for column in own[key] if value in column
            ]
            held[name] = _held(sources[name].weight.to_numpy(), columns)
            is_possible &= all(np.isin(column[held[name] > 0], ["", value]).all() for column, value in columns)
        splits |= {", ".join(values): held} if is_possible else {}
    weights = {name: np.array([*(held[name] for held in splits.values()), own.weight]) for name, own in sources.items()}
    return [*splits, "mean"], weights


def _surface(planes: str, traces: pd.DataFrame, sites: Array) -> tuple[Surface, Array]:
    segments = [(traces[traces.trace_id == trace], layers) for trace, layers in json.loads(planes)]
    origin = segments[0][0][["longitude", "latitude"]].to_numpy()[len(segments[0][0]) // 2]
    local = [
        ([local_km(part[["longitude", "latitude"]].to_numpy(), origin) for _, part in points.groupby("part")], layers)
        for points, layers in segments
    ]
    return build_surface(local), local_km(sites, origin)


def _scenarios(places: list[Surface], sites: Array, magnitude: float, rake: float) -> Scenarios:
    rows = []
    for place in places:
        top, bottom = place.depths
        size = {
            "mag": magnitude,
            "rake": rake,
            "dip": place.mean_dip,
            "width": place.width,
            "ztor": top,
            "hypo_depth": (top + bottom) / 2,
        }
        rows.append(
            distances(sites, place) | {key: np.full(len(sites), round(value, 3)) for key, value in size.items()}
        )
    scenarios = {key: np.concatenate([row[key] for row in rows]) for key in rows[0]}
    # A floating rupture's distances go onto a grid, so that most of its scenarios repeat. Its places round up or
    # down at evenly spread thresholds, which makes their mean an interpolation; the more places, the coarser the grid.
    step = _DISTANCE_STEP * min(len(places) / 40, 1)
    threshold = np.repeat((np.argsort(np.arange(len(places)) * 0.618034 % 1).argsort() + 0.5) / len(places), len(sites))
    for key in ("rrup", "rjb", "rx", "ry0") if len(places) > 1 else ():
        steps = np.floor(np.log1p(np.abs(scenarios[key])) / step + threshold)
        scenarios[key] = np.copysign(np.expm1(steps * step) + 1e-6 * (key == "rx"), scenarios[key])
    return scenarios


def ruptures_of(branches: pd.DataFrame, weights: Array, traces: pd.DataFrame, sites: Array) -> Iterator[Rupture]:
    """An earthquake of magnitude m below the characteristic M breaks 10^(m - M) of its area, and floats."""
    active = branches.reset_index(drop=True).query("characteristic_rate > 0")
    keys = ["planes", "magnitude", "floating_fraction", "rake", active.mfd_model == "single"]
    for (planes, largest, fraction, rake, is_single), own in active.groupby(keys, sort=False, dropna=False):
        (surface, local), each = _surface(planes, traces, sites), Distributions.of(own)
        if is_single:
            magnitudes, rates = np.array([largest]), each.characteristic_rate[:, None]
        else:
            edges = each.edges(_MAGNITUDE_STEP).clip(each.m_min.min(), largest + HALF_WIDTH)
            magnitudes, rates = (edges[1:] + edges[:-1]) / 2, -np.diff(each.above(edges), axis=1)
        for magnitude, rate in zip(magnitudes, (weights[:, own.index] @ rates).T, strict=True):
            share = min(fraction * 10 ** (magnitude - largest), 1 if fraction < 1 else fraction)
            yield Rupture(_scenarios(list(floating(surface, share, fraction)), local, magnitude, rake), rate)
