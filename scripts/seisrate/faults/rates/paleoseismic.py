"""The uncertain rate that a record of past earthquakes gives, as five weighted values.

The methods are those of CEUS-SSC (2012, section 5.3.3), known at second hand from talks by Luco and by Olig to the
Working Group on Utah Earthquake Probabilities (WGUEP).
"""

import math

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.faults.rates.renewal import bpt_log_density, bpt_log_survival
from seisrate.recurrence.five_points import LEVELS

_BISECTIONS = 50
_ROUGH_GRID_POINTS = 300
_FINE_GRID_POINTS_FOR_ONE_HISTORY = 4000
_FINE_GRID_POINTS = 1000
_NEGLIGIBLE_LOG_RATIO = 25
"""The posterior is taken as 0 where its logarithm is this far below its peak."""


def poisson_rates(shape: float, years: Array | float) -> Array:
    """Return the five annual rates of a Poisson process, lowest first.

        rate ~ Gamma(shape) / T

    For N earthquakes counted in T years, `shape` is N + 1 (approach 1). For N dated earthquakes whose intervals, open
    ones included, sum to T, it is N (approach 2). Both assume that the rate is constant and the record complete.

    Several `years` are equally likely values of T, and the distribution is then the mixture over them.

    Olig's recurrence intervals for Antelope Island:

    >>> (1 / poisson_rates(3, 9959)).round().tolist()
    [14103.0, 6300.0, 3724.0, 2377.0, 1468.0]
    """
    spans = np.atleast_1d(years)
    expected_counts = special.gammaincinv(shape, LEVELS)
    low = expected_counts / spans.max()
    high = expected_counts / spans.min()
    if len(spans) == 1:
        return low
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        level_reached = special.gammainc(shape, middle[:, None] * spans).mean(axis=1)
        is_too_low = level_reached < LEVELS
        low = np.where(is_too_low, middle, low)
        high = np.where(is_too_low, high, middle)
    return (low + high) / 2


def _log_posterior(means: Array, closed_years: Array, open_years: Array, aperiodicity: float) -> Array:
    """Return ln of the posterior density of ln(mean), up to a constant, at each of `means`."""
    log_likelihood = np.zeros((len(closed_years), len(means)))
    for interval in closed_years.T:
        log_likelihood += bpt_log_density(interval[:, None], means, aperiodicity)
    for interval in open_years.T:
        log_likelihood += bpt_log_survival(interval[:, None], means, aperiodicity)
    over_histories = special.logsumexp(log_likelihood, axis=0)
    return over_histories + np.log(means)  # The prior is flat in the mean, but the grid is even in its logarithm.


def bpt_means(closed_years: Array, open_years: Array, aperiodicity: float, max_mean_years: float = math.inf) -> Array:
    """Return the five mean recurrence intervals of a Brownian passage time model, shortest first.

    With the model's density f and survival function S, the likelihood of a mean μ is

        L(μ) = Π f(closed interval | μ) × Π S(open interval | μ)

    Each row of `closed_years` and `open_years` is one equally likely history, and L is averaged over them. It assumes
    that the aperiodicity is known, that the record is complete, and a flat prior on μ up to `max_mean_years`.

    Fremont Island, for which the talks give 3,186, 4,330, 5,517, 6,975 and 8,934 years:

    >>> closed, elapsed = np.array([[3262.0, 5015.0]]), np.array([[3211.0]])
    >>> means = bpt_means(closed, elapsed, aperiodicity=0.5, max_mean_years=10_000)
    >>> np.allclose(means, [3186, 4330, 5517, 6975, 8934], atol=2)
    True
    """
    # A rough grid, far wider than the intervals, finds where the posterior lies.
    longest_interval = max(closed_years.max(), open_years.max())
    longest_mean = min(max_mean_years, longest_interval * (10 + 100 * aperiodicity**2))
    shortest_mean = min(closed_years.mean(), longest_mean) / (20 + 100 * aperiodicity**2)
    rough_means = np.geomspace(shortest_mean, longest_mean, _ROUGH_GRID_POINTS)
    rough_posterior = _log_posterior(rough_means, closed_years, open_years, aperiodicity)
    likely = np.flatnonzero(rough_posterior > rough_posterior.max() - _NEGLIGIBLE_LOG_RATIO)
    first = max(likely[0] - 1, 0)
    last = min(likely[-1] + 1, _ROUGH_GRID_POINTS - 1)

    # A fine grid over that range integrates it, by the trapezium rule.
    point_count = _FINE_GRID_POINTS_FOR_ONE_HISTORY if len(closed_years) == 1 else _FINE_GRID_POINTS
    means = np.geomspace(rough_means[first], rough_means[last], point_count)
    log_posterior = _log_posterior(means, closed_years, open_years, aperiodicity)
    density = np.exp(log_posterior - log_posterior.max())
    cumulative = np.append(0, np.cumsum(density[1:] + density[:-1]))
    return np.interp(LEVELS * cumulative[-1], cumulative, means)
