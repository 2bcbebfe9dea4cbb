"""The chance of one or more earthquakes of M ≥ m in a window of years."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions, weighted_fractiles
from seisrate.errors import InputError, suggest
from seisrate.faults.distributions import HALF_WIDTH, Distributions
from seisrate.faults.draws import draw_branches
from seisrate.faults.paleoseismic import bpt_probability
from seisrate.recurrence.weichert import share_above
from seisrate.tables.frames import stack_columns
from seisrate.wording import some

_DRAWS = 2000
_LIMITS = (0.05, 0.95)
_MARKED = "rests on placeholders"


@dataclass(frozen=True)
class _Chance:
    """Each array ends with the axes of window and threshold."""

    name: str
    kind: str
    mean: Array
    """Time-dependent, then Poisson."""
    limits: Array
    sample: Array
    """ln of the chance of none, on whole branches drawn at random."""


def _ln_none(chance: Array) -> Array:
    return np.log1p(-np.minimum(chance, 1 - 1e-16))


def _limits(sample: Array) -> Array:
    return np.quantile(-np.expm1(sample), _LIMITS, axis=0, method="inverted_cdf")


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
        renewal = _ln_none(chance[:, :, None] * (large / rate)[:, None, :])
        found[rows, 0] = renewal - (rates[rows] - large)[:, None, :] * windows[:, None]
    return found


def _together(ruptures: list[tuple[Array, Array, Array]]) -> Array:
    """The mean chance for a system, from its ruptures' shared branches, weights and chances.

    They make the system's choices together, and are otherwise independent.
    """
    count = max(int(shared.max()) for shared, _, _ in ruptures) + 1
    weights, none = np.zeros(count), np.zeros((count, *ruptures[0][2].shape[1:]))
    for shared, weight, chance in ruptures:
        totals, sums = np.bincount(shared, weight, count), np.zeros(none.shape)
        np.add.at(sums, shared, weight[:, None, None, None] * chance)
        weights, none = (
            np.maximum(weights, totals),
            none + _ln_none(sums / np.maximum(totals, 1e-300)[:, None, None, None]),
        )
    return np.tensordot(weights, -np.expm1(none), 1)


def _chances(
    sources: pd.DataFrame, branches: pd.DataFrame, windows: Array, thresholds: Array, rng: np.random.Generator
) -> Iterator[_Chance]:
    """For each source and each system."""
    each, rows = Distributions.of(branches), rows_by_source(sources, branches)
    weight, shared, alpha, elapsed = (
        branches[name].to_numpy() for name in ("weight", "shared_branch", "aperiodicity", "elapsed_years")
    )
    wholes: dict[str, list[str]] = {}
    for name, whole in zip(sources.source, sources.system.fillna(sources.source), strict=True):
        wholes.setdefault(whole, []).extend([name] * (name in rows))
    for whole, names in ((whole, names) for whole, names in wholes.items() if names):
        own = [rows[name] for name in names]
        none = [_none(each[part], alpha[part], elapsed[part], windows, thresholds) for part in own]
        drawn = draw_branches([(shared[part], weight[part]) for part in own], _DRAWS, rng)
        sample = np.sum([ln[row, 0] * (row >= 0)[:, None, None] for ln, row in zip(none, drawn, strict=True)], axis=0)
        for name, part, ln in zip(names, own, none, strict=True):
            limits = weighted_fractiles(-np.expm1(ln[:, 0]), weight[part], _LIMITS)
            yield _Chance(name, "source", np.tensordot(weight[part], -np.expm1(ln), 1), limits, sample)
        if names != [whole]:
            mean = _together([(shared[part], weight[part], -np.expm1(ln)) for part, ln in zip(own, none, strict=True)])
            yield _Chance(whole, "system", mean, _limits(sample), sample)


def _background(
    fit: pd.Series, name: str, cap: float, windows: Array, thresholds: Array, rng: np.random.Generator
) -> _Chance:
    """Its chance is that of the fitted rate. Its limits come from the errors of the rate and of b."""
    if cap <= fit.m_min:
        raise InputError(f"faults.background.m_max: must be above the fit's first edge, {fit.m_min:g}.")
    z_b, z_rate = np.insert(rng.normal(size=(_DRAWS, 2)), 0, 0, axis=0).T[..., None]
    rate = fit.annual_rate * np.exp(
        fit.ln_rate_sigma * (fit.correlation * z_b + np.sqrt(1 - fit.correlation**2) * z_rate)
    )
    shares = share_above(
        np.append(np.minimum(thresholds, cap), cap), fit.b_value + fit.b_sigma_sandwich * z_b, fit.m_min, fit.m_max
    )
    none = -(rate * (shares[:, :-1] - shares[:, -1:]))[:, None] * windows[:, None]
    return _Chance(name, "background", -np.expm1(none[[0, 0]]), _limits(none[1:]), none[1:])


def _notes(sources: pd.DataFrame, counted: pd.DataFrame, unrated: Sequence[str]) -> dict[tuple[str, str], str | None]:
    def note(own: pd.DataFrame, others: Sequence[str] = ()) -> str | None:
        lacking = list(dict.fromkeys([*own.source[own.moment_rate.isna()], *others]))
        parts = [f"leaves out {some(lacking, 3)}"] * bool(lacking) + [_MARKED] * int(own.placeholders.notna().any())
        return "; ".join(parts) or None

    return {
        **{("source", name): _MARKED for name in sources.source[sources.placeholders.notna()]},
        **{("system", name): note(own) for name, own in sources.groupby("system")},
        ("region", "region"): note(counted, unrated),
    }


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
    cap, wholes = background["m_max"] if background else levels[0], sources.system.fillna(sources.source)
    for name in sorted(set(in_region or []) - set(wholes)):
        raise InputError(f"faults.in_region: there is no rated fault or system '{name}'. {suggest(name, wholes)}")
    counted = set(wholes if in_region is None else in_region)
    notes = _notes(sources, sources[wholes.isin(counted)], () if in_region else skipped)
    grid = {"years": np.repeat(windows, len(levels)), "magnitude": np.tile(levels, len(windows))}

    def row(found: _Chance) -> dict[str, Any]:
        values = np.concatenate([found.mean, found.limits])[..., : len(levels)].clip(0, 1).reshape(4, -1) + 0.0
        named = dict(
            zip(("probability", "poisson_probability", "probability_low", "probability_high"), values, strict=True)
        )
        return {"source": found.name, "kind": found.kind, **grid, **named, "note": notes.get((found.kind, found.name))}

    rows, overlapping, rng = [], [], np.random.default_rng(0)
    none, sample = np.zeros((2, len(windows), len(levels))), np.zeros((_DRAWS, len(windows), len(levels)))
    from_cap = np.where(levels < cap, len(levels), np.arange(len(levels)))
    for found in _chances(sources, branches, windows, np.append(levels, cap), rng):
        rows.append(row(found))
        if found.name in counted:
            none, sample = none + _ln_none(found.mean[..., from_cap]), sample + found.sample[..., from_cap]
            overlapping += [found.name] * bool(found.mean[1, 0, 0] > found.mean[1, 0, -1] * (1 + 1e-9))
    if background and fit is not None:
        rows.append(row(found := _background(fit, background["fit"], cap, windows, levels, rng)))
        none, sample = none + _ln_none(found.mean), sample + found.sample
    rows.append(row(_Chance("region", "region", -np.expm1(none), _limits(sample), sample)))
    warning = f"in the region's total the background stands for M < {cap:g} on {some(overlapping, 3)}"
    return stack_columns("probabilities", rows), [warning] * bool(overlapping)
