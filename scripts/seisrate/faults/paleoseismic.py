"""Rates from a record of past earthquakes (CEUS-SSC, 2012, section 5.3.3, as applied by Luco and Olig for WGUEP)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from seisrate.arrays import Array

LEVELS = np.array([0.034893, 0.211702, 0.5, 0.788298, 0.965107])
WEIGHTS = np.array([0.101, 0.244, 0.310, 0.244, 0.101])
"""Miller and Rice's (1983) five points stand for a distribution."""


def poisson_rates(shape: float, years: Array | float) -> Array:
    """The five rates of Gamma(shape) / T, lowest first. Several `years` are equally likely values of T.

    `shape` is N + 1 for a count in a time span, and N for the intervals between N events.

    >>> (1 / poisson_rates(3, 9959)).round().tolist()
    [14103.0, 6300.0, 3724.0, 2377.0, 1468.0]
    """
    spans, points = np.atleast_1d(years), special.gammaincinv(shape, LEVELS)
    low, high = points / spans.max(), points / spans.min()
    for _ in range(50 * (len(spans) > 1)):
        middle = np.sqrt(low * high)
        is_short = special.gammainc(shape, middle[:, None] * spans).mean(axis=1) < LEVELS
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    return (low + high) / 2


def bpt_log_density(t: Array, mean: Array, alpha: float) -> Array:
    return 0.5 * np.log(mean / (2 * np.pi * alpha**2 * t**3)) - (t - mean) ** 2 / (2 * mean * alpha**2 * t)


def bpt_log_survival(t: Array | float, mean: Array | float, alpha: Array | float) -> Array:
    root = np.sqrt(np.maximum(t / mean, 1e-30))
    early, late = (root - 1 / root) / alpha, (root + 1 / root) / alpha
    # S = Φ(-early) - exp(2/α²) Φ(-late), and the second term over the first is a ratio of scaled error functions.
    ratio = special.erfcx(late / np.sqrt(2)) / special.erfcx(np.maximum(early / np.sqrt(2), -25))
    return special.log_ndtr(-early) + np.log1p(-ratio)


def bpt_probability(mean: Array | float, alpha: Array | float, elapsed: Array | float, window: Array | float) -> Array:
    """Of an earthquake in the next `window` years: 1 - S(t + w) / S(t).

    >>> round(float(bpt_probability(1000, 0.5, 1000, 50)), 6), round(float(bpt_probability(100, 0.2, 5000, 50)), 6)
    (0.09467, 0.998093)
    """
    return np.clip(
        -np.expm1(bpt_log_survival(elapsed + window, mean, alpha) - bpt_log_survival(elapsed, mean, alpha)), 0, 1
    )


def bpt_means(closed: Array, open_: Array, alpha: float, max_mean: float = math.inf) -> Array:
    """Five mean recurrence intervals, shortest first, under a flat prior up to `max_mean`.

    Each row of `closed` and `open_` is one equally likely history. The likelihood is the density of each
    closed interval times the survival of each open one, averaged over the histories.
    """

    def log_posterior(mean: Array) -> Array:
        total = np.zeros((len(closed), len(mean)))
        for interval in closed.T:
            total += bpt_log_density(interval[:, None], mean, alpha)
        for interval in open_.T:
            total += bpt_log_survival(interval[:, None], mean, alpha)
        return special.logsumexp(total, axis=0) + np.log(mean)

    longest = max(closed.max(), open_.max())
    top = min(max_mean, longest * (10 + 100 * alpha**2))
    grid = np.geomspace(min(closed.mean(), top) / (20 + 100 * alpha**2), top, 300)
    rough = log_posterior(grid)
    held = np.flatnonzero(rough > rough.max() - 25)
    grid = np.geomspace(grid[max(held[0] - 1, 0)], grid[min(held[-1] + 1, 299)], 4000 if len(closed) == 1 else 1000)
    fine = log_posterior(grid)
    density = np.exp(fine - fine.max())
    reached = np.append(0, np.cumsum(density[1:] + density[:-1]))
    return np.interp(LEVELS * reached[-1], reached, grid)


def mean_displacement(sites: Sequence[tuple[str, float, float]]) -> float:
    """From (event, position along the rupture from 0 to 1, displacement).

    Each event is fitted with h sinⁿ(πx), n from 0.1 to 0.9 (0.5 with one site), and the curves' means are averaged.
    """
    means = []
    for event in dict.fromkeys(name for name, _, _ in sites):
        position, displacement = np.array([site[1:] for site in sites if site[0] == event]).T
        sine = np.sin(np.pi * position)
        powers = np.arange(1, 10) / 10 if np.ptp(sine) > 1e-9 else np.array([0.5])
        curves = sine ** powers[:, None]
        heights = curves @ displacement / (curves**2).sum(axis=1)
        best = ((heights[:, None] * curves - displacement) ** 2).sum(axis=1).argmin()
        n = powers[best]
        means.append(heights[best] * math.gamma((n + 1) / 2) / math.gamma(n / 2 + 1) / math.sqrt(math.pi))
    return float(np.mean(means))
