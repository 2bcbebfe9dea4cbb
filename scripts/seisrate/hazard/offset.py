"""Surface offset where a line crosses a fault: rate of exceeding D = Σ (1/T) (1 - Φ(log10(D / AD) / σ))."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array, weighted_fractiles
from seisrate.errors import InputError, located
from seisrate.faults.draws import draw_branches
from seisrate.faults.summaries import rate_fractiles
from seisrate.hazard.selection import select
from seisrate.study.hazard import Offset
from seisrate.tables.columns import FRACTILES
from seisrate.tables.frames import stack_columns

_LOG_DISPLACEMENTS = np.linspace(-2, 1.5, 71)
_DRAWS = 20_000


def average_displacement(magnitude: Array, is_strike_slip: Array) -> Array:
    """In metres (Wells and Coppersmith, 1994): their strike-slip law, or the one for all styles."""
    return 10 ** np.where(is_strike_slip, 0.9 * magnitude - 6.32, 0.69 * magnitude - 4.80)


def _terms(branches: pd.DataFrame, crossing: Offset) -> Array:
    """The rate at the crossing, and log10 AD. A floating rupture reaches it with its share of the length."""
    if (branches.floating_fraction.isna() & (branches.characteristic_rate > 0)).any():
        raise InputError(
            f"hazard.offset[{crossing.name}]: '{branches.source.iloc[0]}' floats, so its segments need their geometry "
            "to say how often it reaches the crossing. Add it."
        )
    rate = (branches.characteristic_rate * branches.floating_fraction.fillna(1)).to_numpy()
    average = average_displacement(
        branches.magnitude.fillna(0).to_numpy(), (branches["style"] == "strike_slip").to_numpy()
    )
    return np.array([rate, np.log10(np.full(len(rate), crossing.average_displacement_m or average))])


def _combinations(ruptures: list[pd.DataFrame], terms: list[Array]) -> tuple[Array, Array]:
    """Whole branches of the crossing, with weights. For a system, a seeded sample stands for them."""
    if len(ruptures) == 1:
        return terms[0][..., None], ruptures[0].weight.to_numpy()
    trees = [(own.shared_branch.to_numpy(), own.weight.to_numpy()) for own in ruptures]
    drawn = draw_branches(trees, _DRAWS, np.random.default_rng(0))
    columns = [term[:, rows] * (rows >= 0) for term, rows in zip(terms, drawn, strict=True)]
    return np.stack(columns, axis=-1), np.full(_DRAWS, 1 / _DRAWS)


def _exceedance(terms: Array, sigma: float) -> Callable[[Any], Array]:
    rate, log_average = terms
    return lambda log_d: (rate * special.ndtr((log_average - np.asarray(log_d)[..., None]) / sigma)).sum(axis=-1)


def _displacement(terms: Array, sigma: float, rate: float) -> Array:
    exceeded, low, step = _exceedance(terms, sigma), np.full(terms.shape[1:-1], -20.0), 20.0
    for _ in range(45):
        low, step = low + step * (exceeded(low + step) > rate), step / 2
    return np.where(terms[0].sum(axis=-1) > rate, 10**low, 0.0)


def offset_hazard(
    sources: pd.DataFrame, branches: pd.DataFrame, crossings: Sequence[Offset]
) -> dict[str, pd.DataFrame]:
    """The tables `offset` and `offset_curves`, from the characteristic earthquakes of each branch."""
    offsets, curves, levels = [], [], list(FRACTILES.values())
    for crossing in crossings:
        with located(f"hazard.offset[{crossing.name}]"):
            ruptures = list(select(sources, branches, [crossing.source], crossing.segment).values())
            if len(ruptures) > 1 and crossing.segment is None:
                raise InputError("is a system. Say which `segment` is crossed.")
        terms, sigma = [_terms(own, crossing) for own in ruptures], crossing.sigma
        mean = np.concatenate(terms, axis=1)
        mean[0] *= np.concatenate([own.weight for own in ruptures])
        each, weights = _combinations(ruptures, terms)
        marked = ["rests on placeholders"] * any(own.placeholders.notna().any() for own in ruptures)
        for years in crossing.return_periods_years:
            spread = weighted_fractiles(_displacement(each, sigma, 1 / years), weights, levels)
            rarely = f"only once in {1 / mean[0].sum():,.1f} years" if mean[0].sum() else "on no branch"
            reasons = [f"no offset: the fault breaks here {rarely}"] * bool(mean[0].sum() <= 1 / years) + marked
            row = {"return_period_years": [years], "displacement_m": _displacement(mean, sigma, 1 / years)}
            row |= {f"displacement_p{name}_m": value for name, value in zip(FRACTILES, spread, strict=True)}
            offsets.append({"source": crossing.name, **row, "note": "; ".join(reasons) or None})
        for log_d in _LOG_DISPLACEMENTS:
            curves.append(
                {
                    "source": crossing.name,
                    "displacement_m": [10**log_d],
                    "annual_rate": _exceedance(mean, sigma)(log_d),
                    **rate_fractiles(_exceedance(each, sigma)(log_d), weights),
                }
            )
    return {"offset": stack_columns("offset", offsets), "offset_curves": stack_columns("offset_curves", curves)}
