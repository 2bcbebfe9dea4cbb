"""Estimates of the maximum magnitude from a fit's largest earthquake. They are cross-checks, and change no fit.

Kijko and Sellevoll's two estimates are as in Kijko (2004), and the EPRI posterior as in CEUS-SSC (2012). Both are
cited at second hand.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.recurrence.fitting.weichert import LN10
from seisrate.recurrence.five_points import LEVELS
from seisrate.study.recurrence import MaximumPrior

_NODES, _NODE_WEIGHTS = special.roots_legendre(400)
_WIDEST_RANGE = 64
"""A solution that lies more magnitude units than this above the first edge counts as none."""

_EPRI_LOWEST = 5.5
_EPRI_HIGHEST = 8.25
_EPRI_CELLS = 20_000


@dataclass(frozen=True)
class Largest:
    """The largest of `count` earthquakes of M ≥ `m_min`, whose magnitudes follow Gutenberg-Richter."""

    magnitude: float
    sigma: float
    count: float
    m_min: float
    b_value: float
    b_sigma: float


@dataclass(frozen=True)
class Estimate:
    """A maximum magnitude and its standard error. Both are NaN if there is no solution."""

    m_max: float = np.nan
    sigma: float = np.nan
    five_points: tuple[float, ...] = (np.nan,) * 5
    """Of a posterior, for a logic tree."""


def kijko_sellevoll(largest: Largest) -> Estimate:
    """Return the maximum at which the mean largest of n earthquakes is the one observed, for a known b.

        G(x) = 1 − exp(−βx)

    With no maximum at all, the mean largest lies (ψ(n + 1) + 0.5772) / β above `m_min`, where ψ is the digamma
    function. A maximum can only lower it. So there is no solution for an earthquake at or beyond that limit.

    >>> estimate = kijko_sellevoll(Largest(5.8, sigma=0.2, count=100, m_min=4, b_value=1, b_sigma=0.1))
    >>> round(estimate.m_max, 4), round(estimate.sigma, 4)
    (6.0975, 0.3585)
    """
    beta = largest.b_value * LN10
    limit = (special.digamma(largest.count + 1) + np.euler_gamma) / beta
    return _solve(largest, lambda x: -np.expm1(-beta * x), limit)


def kijko_sellevoll_bayes(largest: Largest) -> Estimate:
    """Return the same estimate for an uncertain b, whose β has a gamma distribution.

        G(x) = 1 − (p / (p + x))^q,    q = (b / σb)²,    p = q / β

    The limit is p (n B(n, 1 − 1/q) − 1), where B is the beta function. There is none if q ≤ 1.

    >>> round(kijko_sellevoll_bayes(Largest(5.8, sigma=0.2, count=100, m_min=4, b_value=1, b_sigma=0.1)).m_max, 3)
    6.081
    """
    if largest.b_sigma == 0:
        return kijko_sellevoll(largest)
    q = (largest.b_value / largest.b_sigma) ** 2
    p = q / (largest.b_value * LN10)
    limit = np.inf
    if q > 1:
        limit = p * np.expm1(np.log(largest.count) + special.betaln(largest.count, 1 - 1 / q))
    return _solve(largest, lambda x: -np.expm1(-q * np.log1p(x / p)), limit)


def _solve(largest: Largest, distribution: Callable[[Array], Array], limit: float) -> Estimate:
    """Solve u = m_obs + ∫ [G(x) / G(u − m_min)]ⁿ dx, from 0 to u − m_min. Its variance is σ_obs² + (u − m_obs)²."""
    observed = max(largest.magnitude - largest.m_min, 1e-9)

    def excess(width: float) -> float:
        x = width * (_NODES + 1) / 2
        probability_all_below = (distribution(x) / distribution(np.array(width))) ** largest.count
        return observed + width / 2 * (_NODE_WEIGHTS @ probability_all_below) - width

    if observed >= limit or excess(_WIDEST_RANGE) > 0:
        return Estimate()
    m_max = largest.m_min + optimize.brentq(excess, observed, _WIDEST_RANGE, xtol=1e-9)
    return Estimate(m_max, float(np.hypot(largest.sigma, m_max - largest.magnitude)))


def epri(largest: Largest, prior: MaximumPrior) -> Estimate:
    """Return the mean, the standard deviation and five points of the posterior of the maximum u.

        posterior ∝ normal prior × (1 − exp(−β (u − m_min)))⁻ⁿ,    from the greater of m_obs and 5.5, up to 8.25

    The method is for stable continents.

    >>> largest = Largest(5.8, sigma=0.2, count=100, m_min=4, b_value=1, b_sigma=0.1)
    >>> np.round(epri(largest, MaximumPrior(mean=7.2, sigma=0.64)).five_points, 2)
    array([5.94, 6.49, 7.05, 7.56, 8.06])
    """
    if largest.magnitude >= _EPRI_HIGHEST:
        raise InputError(
            f"its largest earthquake has M {largest.magnitude:g}, and the EPRI posterior ends at {_EPRI_HIGHEST}. "
            "The method is for stable continents. Remove `m_max_prior`."
        )
    edges = np.linspace(max(largest.magnitude, largest.m_min, _EPRI_LOWEST), _EPRI_HIGHEST, _EPRI_CELLS + 1)
    u = (edges[:-1] + edges[1:]) / 2
    log_prior = -0.5 * ((u - prior.mean) / prior.sigma) ** 2
    log_likelihood = -largest.count * np.log(-np.expm1(-largest.b_value * LN10 * (u - largest.m_min)))
    probability = special.softmax(log_prior + log_likelihood)

    mean = probability @ u
    sigma = np.sqrt(probability @ (u - mean) ** 2)
    five_points = np.interp(LEVELS, np.append(0, probability.cumsum()), edges)
    return Estimate(float(mean), float(sigma), tuple(five_points.tolist()))
