"""The Brownian passage time (BPT) model of the years between a fault's earthquakes.

Its parameters are the mean interval μ and the aperiodicity α, which is the intervals' standard deviation over their
mean. It assumes that each earthquake resets the fault. The equations are as Luco applied them for the Working Group on
Utah Earthquake Probabilities, after CEUS-SSC (2012).
"""

import numpy as np
from scipy import special

from seisrate.arrays import Array

_TINY_RATIO = 1e-30
_LOWEST_ERFCX_ARGUMENT = -25
"""Below about -26 the scaled error function overflows."""


def bpt_log_density(years: Array, mean: Array, aperiodicity: float) -> Array:
    """Return ln of the probability density of an interval of t `years`.

    f(t) = √(μ / (2π α² t³)) exp(-(t - μ)² / (2 μ α² t))
    """
    log_scale = 0.5 * np.log(mean / (2 * np.pi * aperiodicity**2 * years**3))
    exponent = (years - mean) ** 2 / (2 * mean * aperiodicity**2 * years)
    return log_scale - exponent


def bpt_log_survival(years: Array | float, mean: Array | float, aperiodicity: Array | float) -> Array:
    """Return ln of the probability that an interval is longer than t `years`.

        S(t) = Φ(-u₁) - exp(2 / α²) Φ(-u₂),   with u₁ and u₂ = (√(t / μ) ∓ √(μ / t)) / α

    Long after the mean both terms underflow. So the second is taken as a share of the first, which is a ratio of
    scaled error functions and stays finite.
    """
    root = np.sqrt(np.maximum(years / mean, _TINY_RATIO))
    u1 = (root - 1 / root) / aperiodicity
    u2 = (root + 1 / root) / aperiodicity
    first_term_scaled = special.erfcx(np.maximum(u1 / np.sqrt(2), _LOWEST_ERFCX_ARGUMENT))
    second_term_scaled = special.erfcx(u2 / np.sqrt(2))
    return special.log_ndtr(-u1) + np.log1p(-(second_term_scaled / first_term_scaled))


def bpt_probability(
    mean: Array | float, aperiodicity: Array | float, elapsed: Array | float, window: Array | float
) -> Array:
    """Return the probability of an earthquake in the next `window` years, after `elapsed` years without one.

        P = 1 - S(elapsed + window) / S(elapsed)

    >>> round(float(bpt_probability(mean=1000, aperiodicity=0.5, elapsed=1000, window=50)), 6)
    0.09467
    >>> round(float(bpt_probability(mean=100, aperiodicity=0.2, elapsed=5000, window=50)), 6)
    0.998093
    """
    log_survival_now = bpt_log_survival(elapsed, mean, aperiodicity)
    log_survival_at_end = bpt_log_survival(elapsed + window, mean, aperiodicity)
    return np.clip(-np.expm1(log_survival_at_end - log_survival_now), 0, 1)
