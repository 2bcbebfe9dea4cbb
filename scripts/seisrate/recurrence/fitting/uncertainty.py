"""The counting error of a fit: the covariance of ln rate and b, intervals on rates, and branches for a logic tree."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.study.recurrence import Prior

Z_95 = 1.6448536269514722
"""The 95% point of the standard normal distribution. Plus or minus this holds 90%."""

# Three-point Gauss-Hermite quadrature: weighted points with the mean and variance of a standard normal distribution.
_NODES = np.sqrt(3) * np.array([-1, 0, 1])
_NODE_WEIGHTS = np.array([1, 4, 1]) / 6

LEAST_EVENTS_FOR_SANDWICH = 10
"""Fewer events say too little of their own scatter. One event has none, and would give b no error at all."""


@dataclass(frozen=True)
class Covariance:
    """The joint error of b and of ln rate, where the rate is that above the first edge."""

    ln_rate_variance: float
    b_variance: float
    """It is 0 for a fixed b."""
    cross: float
    """The covariance of the two."""

    @classmethod
    def of_row(cls, fit: pd.Series) -> "Covariance":
        """Return that of a row of the table `fits`."""
        cross = fit.correlation * fit.ln_rate_sigma * fit.b_sigma_sandwich
        return cls(fit.ln_rate_sigma**2, fit.b_sigma_sandwich**2, cross)

    def __add__(self, other: "Covariance") -> "Covariance":
        """Return that of the sum of two independent errors."""
        return Covariance(
            self.ln_rate_variance + other.ln_rate_variance, self.b_variance + other.b_variance, self.cross + other.cross
        )

    @property
    def ln_rate_sigma(self) -> float:
        """The standard error of ln rate."""
        return np.sqrt(self.ln_rate_variance)

    @property
    def b_sigma(self) -> float:
        """The standard error of b."""
        return np.sqrt(max(self.b_variance, 0))

    @property
    def correlation(self) -> float:
        """The correlation of ln rate and b, or 0 for a fixed b or an empty zone."""
        if self.b_variance > 0 and self.ln_rate_variance > 0:
            return np.clip(self.cross / np.sqrt(self.ln_rate_variance * self.b_variance), -1, 1)
        return 0.0


@dataclass(frozen=True)
class RateBranches:
    """Weighted pairs of b and the annual rate above the first edge."""

    weight: Array
    b_value: Array
    annual_rate: Array


def sandwich_covariance(
    expected: Array,
    ln_expected_slope: Array,
    bins: Array,
    weights: Array,
    events: Array,
    *,
    is_b_fixed: bool,
    prior: Prior | None,
    are_clusters: bool = False,
) -> Covariance:
    """Return the covariance of ln rate and b, allowing for events that do not count as 1.

    The curvature of Weichert's likelihood treats Σ N* as a Poisson count, whose variance is Σ N*. Its variance is
    really Σ N*². The sandwich formula allows for that:

        covariance = bread⁻¹ × meat × bread⁻¹,    bread = Σₖ μₖ xₖ xₖᵀ,    meat = Σᵢ sᵢ sᵢᵀ.

    μₖ is bin k's `expected` count. xₖ = (1, `ln_expected_slope`) is the gradient of ln μₖ by ln rate and by b. sᵢ is
    the sum of N* × xₖ over the rows of earthquake i. A prior on b adds its 1 / σ² to both the bread and the meat.
    `bins`, `weights` and `events` are as in `weichert`. This assumes that the earthquakes are independent.

    Dependent earthquakes are not. Where they count, the `events` `are_clusters`, and sᵢ is the sum over cluster i. A
    few great sequences then make most of the variance, and most catalogs are too short to have had their share of
    them. So the largest cluster counts twice in the meat, after the upper limit of Fay and Feuer (1997, at second hand)
    for a weighted sum of Poisson counts.

    With under 10 events and no prior, the meat is replaced by its expected value, bread × Σ N*² / Σ N*.

    With b fixed, 100 events of one weight give the rate to 1 / √100, whatever that weight is:

    >>> covariance = sandwich_covariance(
    ...     expected=np.array([50.0]),
    ...     ln_expected_slope=np.zeros(1),
    ...     bins=np.zeros(100, int),
    ...     weights=np.full(100, 0.5),
    ...     events=np.arange(100),
    ...     is_b_fixed=True,
    ...     prior=None,
    ... )
    >>> print(covariance.ln_rate_sigma)
    0.1
    """
    gradient = np.column_stack([np.ones(len(expected)), ln_expected_slope])
    bread = gradient.T @ (expected[:, None] * gradient)

    ln_rate_scores = np.bincount(events, weights=weights)
    b_scores = np.bincount(events, weights=weights * ln_expected_slope[bins])
    scores = np.column_stack([ln_rate_scores, b_scores])
    meat = scores.T @ scores
    if are_clusters:
        largest = scores[ln_rate_scores.argmax()]
        meat += np.outer(largest, largest)

    if is_b_fixed:
        return Covariance(ln_rate_variance=meat[0, 0] / bread[0, 0] ** 2, b_variance=0.0, cross=0.0)

    prior_precision = np.zeros((2, 2))
    if prior is not None:
        prior_precision[1, 1] = prior.sigma**-2
    elif np.count_nonzero(ln_rate_scores) < LEAST_EVENTS_FOR_SANDWICH:
        meat = bread * meat[0, 0] / weights.sum()
    inverse_bread = np.linalg.inv(bread + prior_precision)
    matrix = inverse_bread @ (meat + prior_precision) @ inverse_bread
    return Covariance(ln_rate_variance=matrix[0, 0], b_variance=matrix[1, 1], cross=matrix[0, 1])


def interval_factor(covariance: Covariance, slope_in_b: Array | float) -> Array:
    """Return the factor f such that rate / f to rate × f is the 90% interval of the rate above some magnitude.

    `slope_in_b`, s, is the derivative by b of the logarithm of that rate. To first order the logarithm has

        variance = var(ln rate) + 2 s cov(ln rate, b) + s² var(b).

    It is taken to be normal, so f = exp(1.645 √variance).

    >>> print(interval_factor(Covariance(ln_rate_variance=0.01, b_variance=0, cross=0), slope_in_b=0).round(3))
    1.179
    """
    variance = covariance.ln_rate_variance + 2 * slope_in_b * covariance.cross + slope_in_b**2 * covariance.b_variance
    return np.exp(Z_95 * np.sqrt(np.maximum(variance, 0)))


def rate_branches(annual_rate: float, b_value: float, covariance: Covariance) -> RateBranches:
    """Return nine weighted branches that keep the mean and the covariance of ln rate and b; three for a fixed b.

    There are three b-values, and three rates for each. With z₁ and z₂ each −√3, 0 or √3, weighted 1/6, 2/3 and 1/6,

        b = fitted b + σ(b) z₁
        ln rate = ln fitted rate + c z₁ + √(var(ln rate) − c²) z₂,    where c = cov(ln rate, b) / σ(b).

    >>> branches = rate_branches(2.0, 1.0, Covariance(ln_rate_variance=0.04, b_variance=0.03, cross=0))
    >>> branches.b_value.round(2)
    array([0.7, 0.7, 0.7, 1. , 1. , 1. , 1.3, 1.3, 1.3])
    """
    if covariance.b_variance > 0:
        b_nodes = _NODES
        b_weights = _NODE_WEIGHTS
        sigma_tied_to_b = covariance.cross / covariance.b_sigma
    else:
        b_nodes = np.zeros(1)
        b_weights = np.ones(1)
        sigma_tied_to_b = 0.0
    sigma_free_of_b = np.sqrt(max(covariance.ln_rate_variance - sigma_tied_to_b**2, 0))

    z_b = np.repeat(b_nodes, len(_NODES))
    z_rate = np.tile(_NODES, len(b_nodes))
    return RateBranches(
        weight=np.outer(b_weights, _NODE_WEIGHTS).ravel(),
        b_value=b_value + z_b * np.sqrt(covariance.b_variance),
        annual_rate=annual_rate * np.exp(sigma_tied_to_b * z_b + sigma_free_of_b * z_rate),
    )
