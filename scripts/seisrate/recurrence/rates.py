"""From counted events to the tables of N*, bins, fits, rates and logic-tree branches."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from seisrate.arrays import Array, run_starts
from seisrate.errors import InputError, located
from seisrate.recurrence.completeness import by_fit
from seisrate.recurrence.counting import Bins, bin_of, fit_counts, weigh
from seisrate.recurrence.weichert import Recurrence, share_above
from seisrate.study.recurrence import Fit
from seisrate.tables.frames import stack_columns

_NODES, _NODE_WEIGHTS = np.sqrt(3) * np.array([-1, 0, 1]), np.array([1, 4, 1]) / 6


def weigh_events(
    periods: pd.DataFrame, completeness: pd.DataFrame, fits: Sequence[Fit], convention: str
) -> pd.DataFrame:
    """The table `n_star`."""
    counted = completeness[completeness.is_complete].reset_index(drop=True)
    m_low, *sizes = (counted[name].to_numpy() for name in ("m_low", "magnitude", "sigma", "rounding"))
    weights, b_values = np.zeros((2, len(counted)))
    for fit, bins, rows in by_fit(fits, periods, counted):
        with located(f"recurrence[{fit.name}]"):
            touched = bin_of(m_low[rows], bins.edges)
            weights[rows], b_values[rows] = weigh(fit, bins, convention, touched, *(size[rows] for size in sizes))
    return counted[["fit", "event_id", "m_low", "is_own_bin"]].assign(n_star=weights, n_star_b=b_values)


def _uncorrected(fit: Fit, bins: Bins, touched: Array) -> Recurrence | None:
    try:
        return fit_counts(fit, bins, touched)
    except InputError:
        return None


def _branches(found: Recurrence) -> dict[str, Any]:
    """Three b-values, and three rates for each (Gauss-Hermite). They keep the mean and covariance of ln rate and b."""
    (aa, ab), (_, bb) = found.covariance
    nodes, weights = (_NODES, _NODE_WEIGHTS) if bb > 0 else (np.zeros(1), np.ones(1))
    along = ab / np.sqrt(bb) if bb > 0 else 0
    z_b, z_rate = np.repeat(nodes, 3), np.tile(_NODES, len(nodes))
    b_value = found.b_value + z_b * np.sqrt(bb)
    rate = found.annual_rate * np.exp(along * z_b + np.sqrt(max(aa - along**2, 0)) * z_rate)
    return {
        "branch": np.arange(len(rate)) + 1,
        "weight": np.outer(weights, _NODE_WEIGHTS).ravel(),
        "b_value": b_value,
        "m_min": found.m_min,
        "m_max": found.m_max,
        "annual_rate": rate,
        "annual_rate_m5": rate * share_above(5.0, b_value, found.m_min, found.m_max),
    }


def _rates(found: Recurrence, plain: Recurrence | None) -> dict[str, Any]:
    magnitude = np.arange(np.ceil(found.m_min * 10 - 1e-6), np.ceil(found.m_max * 10 - 1e-6)) / 10
    low, high = found.interval(magnitude)
    return {
        "magnitude": magnitude,
        "annual_rate": found.rate_above(magnitude),
        "annual_rate_low": low,
        "annual_rate_high": high,
        "annual_rate_uncorrected": plain.rate_above(magnitude) if plain else np.nan,
    }


def _parameters(found: Recurrence, plain: Recurrence | None) -> dict[str, Any]:
    (aa, ab), (_, bb) = found.covariance
    return {
        **{name: getattr(found, name) for name in ("b_value", "b_sigma", "m_min", "m_max", "annual_rate")},
        "b_sigma_sandwich": np.sqrt(max(bb, 0)),
        "ln_rate_sigma": np.sqrt(aa),
        "correlation": np.clip(ab / np.sqrt(aa * bb), -1, 1) if bb > 0 else 0.0,
        "b_value_uncorrected": plain.b_value if plain else np.nan,
        "annual_rate_uncorrected": plain.annual_rate if plain else np.nan,
    }


def fit_recurrence(periods: pd.DataFrame, counted: pd.DataFrame, fits: Sequence[Fit]) -> dict[str, pd.DataFrame]:
    """The tables `bins`, `fits`, `rates` and `rate_branches`, from the table `n_star`."""
    m_low, weights, is_own, used_b = (
        counted[name].to_numpy() for name in ("m_low", "n_star", "is_own_bin", "n_star_b")
    )
    event = pd.factorize(counted.event_id)[0]
    pieces: dict[str, list[dict[str, Any]]] = {"bins": [], "fits": [], "rates": [], "rate_branches": []}
    for fit, bins, rows in by_fit(fits, periods, counted):
        touched, count = bin_of(m_low[rows], bins.edges), len(bins.years)
        with located(f"recurrence[{fit.name}]"):
            found = fit_counts(fit, bins, touched, weights[rows], np.cumsum(run_starts(event[rows])))
        plain = _uncorrected(fit, bins, touched[is_own[rows]])
        totals = {"count": [is_own[rows].sum()], "n_star": weights[rows].sum(), "n_star_b": used_b[rows][0]}
        by_bin = {
            "m_low": bins.edges[:-1],
            "m_high": bins.edges[1:],
            "years": bins.years,
            "count": np.bincount(touched[is_own[rows]], minlength=count),
            "n_star": np.bincount(touched, weights[rows], count),
            "expected": found.expected,
        }
        own = (by_bin, _parameters(found, plain) | totals, _rates(found, plain), _branches(found))
        for piece, columns in zip(pieces.values(), own, strict=True):
            piece.append({"fit": fit.name, **columns})
    return {name: stack_columns(name, piece) for name, piece in pieces.items()}
