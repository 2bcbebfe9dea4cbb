"""The weight of each counted event in a fit: its N*, times its share of the bin under `rounding: spread`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.errors import InputError, located
from seisrate.recurrence.bins import Bins, bin_of, bins_of_fits, rows_of_fits
from seisrate.recurrence.n_star import n_star
from seisrate.recurrence.rounding import rounding_shares
from seisrate.recurrence.weichert import Recurrence, weichert
from seisrate.study.catalog import Convention
from seisrate.study.recurrence import Fit

_DEFAULT_B = 1.0
_MOST_ITERATIONS = 200
_B_TOLERANCE = 1e-9


@dataclass(frozen=True)
class CountedEvents:
    """One row for each event and bin in which it counts."""

    bin_number: Array
    magnitude: Array
    sigma: Array
    rounding: Array


@dataclass(frozen=True)
class Weights:
    """The weight of each row of a `CountedEvents`, and the b that was assumed in it."""

    n_star: Array
    b_value: float


def weigh_events(
    periods: pd.DataFrame, completeness: pd.DataFrame, fits: Sequence[Fit], convention: Convention
) -> pd.DataFrame:
    """Return the table `n_star`: the rows of `completeness` that count, each with its weight.

    `periods` and `completeness` are the tables that `mark_complete` gives for the same fits.
    """
    complete = completeness[completeness.is_complete].reset_index(drop=True)
    m_low = complete.m_low.to_numpy()
    magnitude = complete.magnitude.to_numpy()
    sigma = complete.sigma.to_numpy()
    rounding = complete.rounding.to_numpy()

    all_n_star = np.zeros(len(complete))
    all_b_values = np.zeros(len(complete))
    for fit, bins, rows in zip(fits, bins_of_fits(fits, periods), rows_of_fits(fits, complete), strict=True):
        counted = CountedEvents(bin_of(m_low[rows], bins.edges), magnitude[rows], sigma[rows], rounding[rows])
        with located(fit.place):
            weights = weigh(counted, fit, bins, convention)
        all_n_star[rows] = weights.n_star
        all_b_values[rows] = weights.b_value
    return complete[["fit", "event_id", "m_low", "is_own_bin"]].assign(n_star=all_n_star, n_star_b=all_b_values)


def weigh(counted: CountedEvents, fit: Fit, bins: Bins, convention: Convention) -> Weights:
    """Return the weights of one fit's events, at the b that its `n_star_b` asks for.

    The weights depend on b, and the fitted b on the weights. With `n_star_b: fitted` the two are computed in turn,
    from b = 1, until b no longer moves.
    """
    if fit.n_star_b is None:
        return _weigh_at(_DEFAULT_B, counted, fit, bins, convention)
    if fit.n_star_b != "fitted":
        return _weigh_at(fit.n_star_b, counted, fit, bins, convention)

    weights = _weigh_at(_DEFAULT_B, counted, fit, bins, convention)
    for _ in range(_MOST_ITERATIONS):
        assumed_b = weights.b_value
        fitted_b = fit_counts(fit, bins, counted.bin_number, weights.n_star).b_value
        weights = _weigh_at(fitted_b, counted, fit, bins, convention)
        if abs(fitted_b - assumed_b) < _B_TOLERANCE:
            return weights
    raise InputError("the b in N* does not settle. Give `b_value` a number instead of `fitted`.")


def _weigh_at(b_value: float, counted: CountedEvents, fit: Fit, bins: Bins, convention: Convention) -> Weights:
    weights = n_star(counted.sigma, b_value, convention)
    if fit.is_spread:
        weights = weights * rounding_shares(
            counted.magnitude, counted.rounding, counted.bin_number, bins.edges, b_value
        )
    return Weights(weights, b_value)


def fit_counts(
    fit: Fit, bins: Bins, bin_number: Array, weights: Array | None = None, events: Array | None = None
) -> Recurrence:
    """Return Weichert's fit to weighted events, with the `fixed_b` or `b_prior` that the study gives this fit."""
    return weichert(bins.edges, bins.years, bin_number, weights, events, fixed_b=fit.fixed_b, prior=fit.b_prior)
