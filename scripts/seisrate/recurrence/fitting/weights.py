"""The weight of each counted event in a fit: its N*, times its share of the bin under `rounding: spread`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.recurrence.completeness.bins import Bins, bin_of, bins_of_fits, rows_of_fits
from seisrate.recurrence.completeness.rounding import rounding_shares
from seisrate.recurrence.fitting.n_star import n_star
from seisrate.recurrence.fitting.shared_b import Sample, fit_shared_b
from seisrate.recurrence.fitting.weichert import Recurrence
from seisrate.recurrence.zones import Problems, b_groups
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
class Member:
    """A fit, with what it counts."""

    fit: Fit
    bins: Bins
    counted: CountedEvents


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

    all_rows = rows_of_fits(fits, complete)
    members = []
    for fit, bins, rows in zip(fits, bins_of_fits(fits, periods), all_rows, strict=True):
        counted = CountedEvents(bin_of(m_low[rows], bins.edges), magnitude[rows], sigma[rows], rounding[rows])
        members.append(Member(fit, bins, counted))

    all_n_star = np.zeros(len(complete))
    all_b_values = np.zeros(len(complete))
    problems = Problems()
    for group in b_groups(fits):
        with problems.of(*(fits[number] for number in group)):
            for number, weights in zip(group, weigh([members[number] for number in group], convention), strict=True):
                all_n_star[all_rows[number]] = weights.n_star
                all_b_values[all_rows[number]] = weights.b_value
    problems.raise_if_any()
    counted_rows = complete[["fit", "event_id", "m_low", "is_own_bin", "cluster_id"]]
    return counted_rows.assign(n_star=all_n_star, n_star_b=all_b_values)


def weigh(group: Sequence[Member], convention: Convention) -> list[Weights]:
    """Return the weights of the events of fits that share a b, at the b that their `n_star_b` asks for.

    The weights depend on b, and the fitted b on the weights. With `n_star_b: fitted` the two are computed in turn,
    from b = 1, until b no longer moves.
    """

    def weigh_all_at(b_value: float) -> list[Weights]:
        return [_weigh_at(b_value, member.counted, member.fit, member.bins, convention) for member in group]

    n_star_b = group[0].fit.n_star_b
    has_events = any(len(member.counted.bin_number) for member in group)
    if isinstance(n_star_b, float):
        return weigh_all_at(n_star_b)
    weights = weigh_all_at(_DEFAULT_B)
    if n_star_b is None or not has_events:
        return weights

    for _ in range(_MOST_ITERATIONS):
        assumed_b = weights[0].b_value
        fitted_b = fit_group(group, weights)[0].b_value
        weights = weigh_all_at(fitted_b)
        if abs(fitted_b - assumed_b) < _B_TOLERANCE:
            return weights
    raise InputError("the b in N* does not settle. Give `b_value` a number instead of `fitted`.")


def fit_group(group: Sequence[Member], weights: Sequence[Weights]) -> list[Recurrence]:
    """Return the fits of a group. Each row is taken for an event, so only the errors ignore any spreading."""
    samples = []
    for member, its_weights in zip(group, weights, strict=True):
        samples.append(Sample.of(member.bins, member.counted.bin_number, its_weights.n_star))
    return fit_shared_b(samples, group[0].fit.fixed_b, group[0].fit.b_prior)


def _weigh_at(b_value: float, counted: CountedEvents, fit: Fit, bins: Bins, convention: Convention) -> Weights:
    weights = n_star(counted.sigma, b_value, convention)
    if fit.is_spread:
        weights = weights * rounding_shares(
            counted.magnitude, counted.rounding, counted.bin_number, bins.edges, b_value
        )
    return Weights(weights, b_value)
