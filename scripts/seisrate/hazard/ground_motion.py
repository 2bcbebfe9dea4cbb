"""Hazard curves near a few faults, and the spectral acceleration at a probability."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.earth.distances import points_between, wrap_longitude
from seisrate.errors import InputError, located
from seisrate.hazard.hanging_wall import derive_hanging_wall, hanging_wall_factor
from seisrate.hazard.models import Scenarios, load_model
from seisrate.hazard.ruptures import ruptures_of, split_weights
from seisrate.hazard.selection import select
from seisrate.progress import progress
from seisrate.study.hazard import GroundMotion
from seisrate.tables.frames import stack

LEVELS_G = np.geomspace(1e-4, 10**1.5, 166)
"""Thirty to a decade."""
_LN_LEVELS = np.log(LEVELS_G)


def _sites(entry: GroundMotion) -> Array:
    profile = entry.profile
    sites = (
        points_between(np.array(profile.start), np.array(profile.end), profile.count)
        if profile
        else np.array(entry.sites)
    )
    return np.column_stack([wrap_longitude(sites[:, 0]), sites[:, 1]])


def _exceeded(model: Any, scenarios: Scenarios, hanging_wall: Array | None, count: int) -> Array:
    """By site and level, with untruncated sigma: the mean over the rupture's places and the hanging-wall branches."""
    median, sigma = model(scenarios)
    place = [scenarios[key] for key in ("mag", "dip", "width", "rx", "rjb", "rrup", "ztor")]
    shifts = [np.zeros(1)] if hanging_wall is None else [hanging_wall_factor(row, *place) for row in hanging_wall]
    chance = sum(special.ndtr(((median + shift)[:, None] - _LN_LEVELS) / sigma[:, None]) for shift in shifts)
    return np.reshape(chance, (-1, count, len(LEVELS_G))).mean(axis=0) / len(shifts)


def level_at(curves: Array, rate: float) -> Array:
    """Interpolated in logarithms along the last axis; 0 where a curve is below `rate` throughout."""
    rows = -np.log(np.maximum(curves, 1e-300)).reshape(-1, len(LEVELS_G))
    levels = [np.exp(np.interp(-np.log(rate), row, _LN_LEVELS, left=-np.inf)) for row in rows]
    return np.reshape(levels, curves.shape[:-1])


def _source_curves(
    entry: GroundMotion,
    name: str,
    branches: pd.DataFrame,
    weights: Array,
    traces: pd.DataFrame,
    models: list,
    warnings: list[str],
) -> tuple[Array, Array]:
    """Curves by split, model, site and level; and the source's distance from each site."""
    sites = _sites(entry)
    needs_factor = any(model.hanging_wall for model in entry.models)
    factor = derive_hanging_wall([entry.period_s])[0][["c1", "c2", "c3", "c4"]].to_numpy() if needs_factor else None
    curves, nearest = np.zeros((len(weights), len(models), len(sites), len(LEVELS_G))), np.full(len(sites), np.inf)
    for rupture in progress(list(ruptures_of(branches, weights, traces, sites)), f"{entry.name}: ruptures of {name}"):
        scenarios = rupture.scenarios
        nearest = np.minimum(nearest, scenarios["rrup"].reshape(-1, len(sites)).min(axis=0))
        for number, (wanted, model) in enumerate(zip(entry.models, models, strict=True)):
            if not model.magnitudes[0] <= scenarios["mag"][0] <= model.magnitudes[1]:
                warnings.append(
                    "{}: {} has magnitudes outside {}'s range, {:g} to {:g}".format(
                        entry.name, name, wanted.name, *model.magnitudes
                    )
                )
            chance = _exceeded(model, scenarios, factor if wanted.hanging_wall else None, len(sites))
            curves[:, number] += rupture.rates[:, None, None] * chance
    return curves, nearest


def _grid(entry: GroundMotion, **others: Any) -> pd.DataFrame:
    """A row for each site and each combination of the others."""
    sites = _sites(entry)
    frame = pd.MultiIndex.from_product([range(len(sites)), *others.values()], names=["site", *others]).to_frame(
        index=False
    )
    return frame.assign(
        name=entry.name, longitude=sites[frame.site, 0], latitude=sites[frame.site, 1], site=frame.site + 1
    )


def _shares(entry: GroundMotion, total: Array, rate: float, by_source: dict[str, tuple[Array, Array]]) -> pd.DataFrame:
    level = level_at(total, rate)
    parts = np.array(
        [
            [
                np.interp(np.log(max(g, 1e-30)), _LN_LEVELS, np.log(row + 1e-300))
                for g, row in zip(level, own, strict=True)
            ]
            for own, _ in by_source.values()
        ]
    )
    shares = np.where(level > 0, special.softmax(parts, axis=0), np.nan)
    nearest = np.array([distance for _, distance in by_source.values()])
    rows = _grid(entry, source=list(by_source))
    rows = rows.assign(
        annual_rate=rate, sa_g=np.repeat(level, len(by_source)), share=shares.T.ravel(), distance_km=nearest.T.ravel()
    )
    return rows[np.isfinite(rows.distance_km)]


def check_entry(
    sources: pd.DataFrame, branches: pd.DataFrame, entry: GroundMotion
) -> tuple[dict[str, pd.DataFrame], list]:
    """Its sources and models, if nothing that they need is missing."""
    with located(f"hazard.ground_motion[{entry.name}]"):
        chosen, models = (
            select(sources, branches, entry.sources),
            [load_model(model.name, entry) for model in entry.models],
        )
        for wanted, model in zip(entry.models, models, strict=True):
            if wanted.hanging_wall and model.has_hanging_wall:
                raise InputError(f"models: {wanted.name} has a hanging-wall term of its own. Remove `hanging_wall`.")
            for name, own in chosen.items():
                active = own[own.characteristic_rate > 0]
                if active.planes.isna().any():
                    raise InputError(
                        f"fault '{name}' has no surface. Give it a `trace`, a `dip` and a `lower_depth_km`."
                    )
                if model.needs_rake and active.rake.isna().any():
                    raise InputError(f"fault '{name}' has no `style` or `rake`, and {wanted.name} needs one.")
        split_weights(chosen, entry.by)
    return chosen, models


def _entry(
    entry: GroundMotion, sources: dict[str, pd.DataFrame], models: list, traces: pd.DataFrame, warnings: list[str]
) -> dict[str, pd.DataFrame]:
    model_weights = np.array([model.weight or 1 for model in entry.models], float)
    splits, weights = split_weights(sources, entry.by)
    total, by_source = np.zeros(1), {}
    for name, branches in sources.items():
        curves, nearest = _source_curves(entry, name, branches, weights[name], traces, models, warnings)
        curves = np.concatenate([curves, np.average(curves, 1, model_weights, keepdims=True)], axis=1)
        total, by_source[name] = total + curves, (curves[-1, -1], nearest)
    total, rate = total.transpose(2, 0, 1, 3), -np.log1p(-entry.probability) / entry.years
    if (total[..., -1] > rate).any():
        raise InputError(f"probability: is so small that the acceleration is beyond {LEVELS_G[-1]:.0f} g. Raise it.")
    axes = {"branch": splits, "model": [*(model.label for model in entry.models), "mean"]}
    levels = _grid(entry, **axes).assign(sa_g=level_at(total, rate).ravel())
    most = -np.expm1(-total[..., 0].ravel() * entry.years)
    marked = "rests on placeholders" if any(own.placeholders.notna().any() for own in sources.values()) else None
    levels["note"] = [
        marked
        if level
        else f"not reached: these faults give any shaking a chance of only {chance:.2g} in {entry.years:g} years"
        for level, chance in zip(levels.sa_g, most, strict=True)
    ]
    if not levels.sa_g.all():
        warnings.append(
            f"{entry.name}: {(levels.sa_g == 0).sum():,} results are 0; {levels.note[levels.sa_g == 0].iloc[0]}"
        )
    return {
        "ground_motion": levels,
        "hazard_curves": _grid(entry, **axes, sa_g=LEVELS_G[::3]).assign(annual_rate=total[..., ::3].ravel()),
        "shares": _shares(entry, total[:, -1, -1], entry.share_annual_rate or rate, by_source),
    }


def ground_motion_hazard(
    sources: pd.DataFrame, branches: pd.DataFrame, traces: pd.DataFrame, entries: Sequence[GroundMotion]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables `ground_motion`, `hazard_curves` and `shares`, and warnings. Means are taken of rates."""
    pieces: dict[str, list[pd.DataFrame]] = defaultdict(list)
    warnings: list[str] = []
    for entry in entries:
        chosen, models = check_entry(sources, branches, entry)
        with located(f"hazard.ground_motion[{entry.name}]"):
            for name, frame in _entry(entry, chosen, models, traces, warnings).items():
                pieces[name].append(frame)
    return {name: stack(name, own) for name, own in pieces.items()}, list(dict.fromkeys(warnings))
