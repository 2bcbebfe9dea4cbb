"""The chance of one or more earthquakes of M ≥ m in a window of years."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions
from seisrate.errors import InputError, suggest
from seisrate.faults.distributions import HALF_WIDTH, Distributions
from seisrate.faults.paleoseismic import bpt_probability
from seisrate.recurrence.weichert import share_above
from seisrate.tables.frames import stack_columns
from seisrate.wording import some


def rows_by_source(sources: pd.DataFrame, branches: pd.DataFrame) -> dict[str, slice]:
    """The branches of each source that has a magnitude and a rate on all of them."""
    first = np.searchsorted(positions(branches.source, sources.source), np.arange(len(sources) + 1))
    is_whole = (sources.moment_rate.notna() & sources.annual_rate.notna()).tolist()
    return {
        name: slice(a, b)
        for name, a, b, whole in zip(sources.source, first, first[1:], is_whole, strict=False)
        if whole
    }


def _none(each: Distributions, alpha: Array, elapsed: Array, windows: Array, thresholds: Array) -> Array:
    """ln of the chance of none, by branch, time-dependent or Poisson, window and threshold.

    On a `bpt` branch the characteristic earthquakes follow the renewal model, and any smaller ones are Poisson.
    """
    rates = each.above(thresholds)
    found = np.repeat(-rates[:, None, None, :] * windows[:, None], 2, axis=1)
    if (rows := np.flatnonzero(~np.isnan(alpha))).size:
        own = each[rows]
        rate = own.characteristic_rate[:, None]
        is_large = (own.mfd_model == "single")[:, None] | (thresholds > own.magnitude[:, None] - HALF_WIDTH)
        large = np.where(is_large, rates[rows], np.minimum(rate, rates[rows]))
        chance = bpt_probability(1 / rate, alpha[rows, None], elapsed[rows, None], windows)
        renewal = np.log1p(-np.minimum(chance[:, :, None] * (large / rate)[:, None, :], 1 - 1e-16))
        found[rows, 0] = renewal - (rates[rows] - large)[:, None, :] * windows[:, None]
    return found


def _chances(
    sources: pd.DataFrame, branches: pd.DataFrame, windows: Array, thresholds: Array
) -> Iterator[tuple[str, str, Array]]:
    """For each source and system. The ruptures of a system share its choices, and are otherwise independent."""
    each, rows = Distributions.of(branches), rows_by_source(sources, branches)
    weight, shared, alpha, elapsed = (
        branches[name].to_numpy() for name in ("weight", "shared_branch", "aperiodicity", "elapsed_years")
    )
    systems: dict[str, tuple[Array, Array]] = {}
    for name, system in zip(sources.source, sources.system, strict=True):
        if (own := rows.get(name)) is None:
            continue
        chance = -np.expm1(_none(each[own], alpha[own], elapsed[own], windows, thresholds))
        yield name, "source", np.tensordot(weight[own], chance, 1)
        if pd.notna(system):
            count = shared[own.start : own.stop].max() + 1
            weights, none = systems.get(system, (np.zeros(0), np.zeros((0, *chance.shape[1:]))))
            more = max(count - len(weights), 0)
            weights, none = (
                np.append(weights, np.zeros(more)),
                np.concatenate([none, np.zeros((more, *none.shape[1:]))]),
            )
            totals, sums = np.bincount(shared[own], weight[own], len(weights)), np.zeros(none.shape)
            np.add.at(sums, shared[own], weight[own, None, None, None] * chance)
            given = sums / np.maximum(totals, 1e-300)[:, None, None, None]
            systems[system] = np.maximum(weights, totals), none + np.log1p(-np.minimum(given, 1 - 1e-16))
    for system, (weights, none) in systems.items():
        yield system, "system", np.tensordot(weights, -np.expm1(none), 1)


def _background_rates(fit: pd.Series, cap: float, thresholds: Array) -> Array:
    if cap <= fit.m_min:
        raise InputError(f"faults.background.m_max: must be above the fit's first edge, {fit.m_min:g}.")
    shares = share_above(np.append(np.minimum(thresholds, cap), cap), fit.b_value, fit.m_min, fit.m_max)
    return fit.annual_rate * (shares[:-1] - shares[-1])


def probabilities(
    sources: pd.DataFrame,
    branches: pd.DataFrame,
    windows_years: Sequence[float],
    thresholds: Sequence[float],
    fit: pd.Series | None = None,
    background: Mapping[str, Any] | None = None,
    in_region: Sequence[str] | None = None,
    skipped: Sequence[str] = (),
) -> tuple[pd.DataFrame, list[str]]:
    """The table, and warnings. In the region the background counts below its cap, and the faults from there up."""
    windows, levels = np.unique(windows_years).astype(float), np.unique(thresholds).astype(float)
    cap = background["m_max"] if background else levels[0]
    found = list(_chances(sources, branches, windows, np.append(levels, cap)))
    wholes = sources.system.fillna(sources.source)
    for name in sorted(set(in_region or []) - set(wholes)):
        raise InputError(f"faults.in_region: there is no rated fault or system '{name}'. {suggest(name, wholes)}")
    counted = set(wholes if in_region is None else in_region)
    none, warnings, overlapping = np.zeros((2, len(windows), len(levels))), [], []
    for name, _, chance in found:
        if name in counted:
            none += np.log1p(-np.minimum(np.where(levels < cap, chance[..., -1:], chance[..., :-1]), 1 - 1e-16))
            overlapping += [name] * bool(chance[1, 0, 0] > chance[1, 0, -1] * (1 + 1e-9))
    found = [(name, kind, chance[..., :-1]) for name, kind, chance in found]
    if background and fit is not None:
        expected = np.broadcast_to(_background_rates(fit, cap, levels) * windows[:, None], none.shape)
        found.append((background["fit"], "background", -np.expm1(-expected)))
        none -= expected
        if overlapping:
            warnings.append(f"in the region's total the background stands for M < {cap:g} on {some(overlapping, 3)}")

    def note(own: pd.DataFrame, unrated: Sequence[str] = ()) -> str | None:
        lacking, marked = (
            list(dict.fromkeys([*own.source[own.moment_rate.isna()], *unrated])),
            own.placeholders.dropna(),
        )
        parts = [f"leaves out {some(lacking, 3)}"] * bool(lacking) + ["rests on placeholders"] * bool(len(marked))
        return "; ".join(parts) or None

    notes: dict[tuple[str, str], str | None] = {
        ("source", name): "rests on placeholders" for name in sources.source[sources.placeholders.notna()]
    }
    notes |= {("system", name): note(own) for name, own in sources.groupby("system")} | {
        ("region", "region"): note(sources[wholes.isin(counted)], () if in_region else skipped)
    }
    grid = {"years": np.repeat(windows, len(levels)), "magnitude": np.tile(levels, len(windows))}
    rows = []
    for name, kind, chance in [*found, ("region", "region", -np.expm1(none))]:
        both = dict(
            zip(("probability", "poisson_probability"), np.clip(chance, 0, 1).reshape(2, -1) + 0.0, strict=True)
        )
        rows.append({"source": name, "kind": kind, **grid, **both, "note": notes.get((kind, name))})
    return stack_columns("probabilities", rows), warnings
