"""Weichert's (1980) maximum-likelihood fit of b and the rate, for magnitude bins with unequal periods.

Bin k runs from magnitude lowₖ to highₖ, was complete for Tₖ years, and holds nₖ events (the sum of their N*).
With β = b ln 10, Gutenberg-Richter gives the bin a probability in proportion to

    pₖ = exp(−β lowₖ) − exp(−β highₖ).

The fitted b maximises the log likelihood

    ln L = Σ nₖ ln(Tₖ pₖ / Σ Tⱼ pⱼ),

and the annual rate above the first edge is then

    rate = Σ nₖ × Σ pₖ / Σ Tₖ pₖ.

This assumes that the events are independent, that their rate is constant, and that none was missed in its bin's
period. The paper is cited at second hand.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.recurrence.fitting.uncertainty import Covariance, interval_factor, sandwich_covariance
from seisrate.recurrence.zones import UnconstrainedB
from seisrate.study.recurrence import Prior

LN10 = float(np.log(10))
"""β = b × LN10."""

NO_EVENTS = "has no mainshock inside the completeness periods. Check its region, table and units."

_LOWEST_B = 0.01
_HIGHEST_B = 5.0
_MOST_NEWTON_STEPS = 100
_BETA_TOLERANCE = 1e-11
_B_STEP = 1e-4
"""The step in b with which a rate's derivative is taken."""
_JUST_BELOW = 1e-6
"""In magnitude units."""


@dataclass(frozen=True)
class Recurrence:
    """A fitted Gutenberg-Richter distribution, cut off at `m_max`."""

    b_value: float
    b_sigma: float
    """Weichert's standard error of b, from the curvature of the likelihood. It is 0 for a fixed b."""
    annual_rate: float
    """The rate of M ≥ `m_min`."""
    m_min: float
    m_max: float
    expected: Array
    """The nₖ that the fit predicts for each bin."""
    covariance: Covariance
    """The errors of ln `annual_rate` and b, allowing for N*. The intervals use these, and not `b_sigma`."""

    def rate_above(self, magnitude: Array | float) -> Array:
        """Return the annual rate of earthquakes of this magnitude or more."""
        if self.annual_rate == 0:
            return np.zeros(np.shape(magnitude))  # An empty zone may have no b.
        return self.annual_rate * share_above(magnitude, self.b_value, self.m_min, self.m_max)

    def interval(self, magnitude: Array | float) -> tuple[Array, Array]:
        """Return the lower and upper ends of the 90% interval of `rate_above`, which includes the error of b."""
        # The rate at `m_max` is 0 and has no logarithm.
        below_m_max = np.minimum(magnitude, self.m_max - _JUST_BELOW)
        share_at_higher_b = share_above(below_m_max, self.b_value + _B_STEP, self.m_min, self.m_max)
        share_at_lower_b = share_above(below_m_max, self.b_value - _B_STEP, self.m_min, self.m_max)
        slope_in_b = (np.log(share_at_higher_b) - np.log(share_at_lower_b)) / (2 * _B_STEP)

        factor = interval_factor(self.covariance, slope_in_b)
        rate = self.rate_above(magnitude)
        return rate / factor, rate * factor


def share_above(magnitude: Array | float, b_value: Array | float, m_min: Array | float, m_max: Array | float) -> Array:
    """Return the share of the earthquakes of M ≥ `m_min` that reach `magnitude`, by truncated Gutenberg-Richter.

    share = exp(−β (M − m_min)) × (1 − exp(−β (m_max − M))) / (1 − exp(−β (m_max − m_min))), and 0 from `m_max` on.

    With b = 1 from M 4 to M 6, the share of M ≥ 5 is (0.1 − 0.01) / (1 − 0.01), or one in eleven:

    >>> print(share_above(5.0, b_value=1.0, m_min=4.0, m_max=6.0).round(4))
    0.0909
    """
    beta = b_value * LN10
    share_without_m_max = np.exp(-beta * (magnitude - m_min))
    truncation = np.expm1(-beta * np.maximum(m_max - magnitude, 0)) / np.expm1(-beta * (m_max - m_min))
    return share_without_m_max * truncation


def weichert(
    edges: Array,
    years: Array,
    bins: Array,
    weights: Array | None = None,
    events: Array | None = None,
    fixed_b: float | None = None,
    prior: Prior | None = None,
    are_clusters: bool = False,
) -> Recurrence:
    """Fit b and the annual rate by the equations at the top of this module.

    `edges` must run up to the maximum magnitude: the empty bins at the top are evidence too, and b is too low
    without them. `years` holds each bin's Tₖ.

    `bins`, `weights` and `events` have one row for each counted event. A row adds its weight (its N*; 1 by default)
    to the bin of that number. An earthquake that is shared among bins has several rows, with one number in `events`.
    If they `are_clusters`, so has a whole cluster of dependent earthquakes.

    `fixed_b` holds b and fits only the rate. `prior` instead multiplies the likelihood by a normal density of b.

    100 events of M 3 to 4 in 10 years, and 50 of M 4 to 5 in 50 years, are 10 and 1 a year. So b is 1:

    >>> fit = weichert(edges=np.array([3.0, 4, 5]), years=np.array([10.0, 50]), bins=np.repeat([0, 1], [100, 50]))
    >>> round(fit.b_value, 4), round(fit.annual_rate, 4)
    (1.0, 11.0)
    """
    if len(bins) == 0:
        raise InputError(NO_EVENTS)
    if weights is None:
        weights = np.ones(len(bins))
    if events is None:
        events = np.arange(len(bins))
    counts = np.bincount(bins, weights=weights, minlength=len(years))
    if fixed_b is None and prior is None and not counts[1:].any():
        subject = "its one event is" if len(bins) == 1 else f"all {len(bins)} of its events are"
        raise UnconstrainedB(
            f"{subject} in the first bin, and b needs at least 1 in another. "
            "Use narrower bins, or set `fixed_b` or `b_prior`."
        )

    if fixed_b is None:
        likelihood = Likelihood(edges, years, counts, prior)
        beta = most_likely_beta([likelihood])
        _, information = likelihood.slope_and_information(beta)
        b_sigma = information**-0.5 / LN10
    else:
        beta = fixed_b * LN10
        b_sigma = 0.0

    p, ln_p_slope, _ = bin_probabilities(beta, edges)
    annual_rate = counts.sum() * rate_per_event(beta / LN10, edges, years)
    expected = counts.sum() * years * p / (years @ p)

    # A bin expects rate × Tₖ pₖ / Σ pⱼ events. This is the derivative of the logarithm of that by b.
    ln_expected_slope = (ln_p_slope - p @ ln_p_slope / p.sum()) * LN10
    covariance = sandwich_covariance(
        expected,
        ln_expected_slope,
        bins,
        weights,
        events,
        is_b_fixed=fixed_b is not None,
        prior=prior,
        are_clusters=are_clusters,
    )
    return Recurrence(
        b_value=float(beta / LN10),
        b_sigma=float(b_sigma),
        annual_rate=float(annual_rate),
        m_min=edges[0],
        m_max=edges[-1],
        expected=expected,
        covariance=covariance,
    )


def rate_per_event(b_value: float, edges: Array, years: Array) -> float:
    """Return Σ pₖ / Σ Tₖ pₖ: the annual rate above the first edge that one counted event stands for."""
    p, _, _ = bin_probabilities(b_value * LN10, edges)
    return float(p.sum() / (years @ p))


def bin_probabilities(beta: float, edges: Array) -> tuple[Array, Array, Array]:
    """Return each bin's pₖ, and the first and second derivatives of ln pₖ by β.

    Magnitudes are measured from the first edge. That scales every pₖ alike, and so changes no result.
    """
    low = edges[:-1] - edges[0]
    width = np.diff(edges)
    p = np.exp(-beta * low) * -np.expm1(-beta * width)

    growth = np.expm1(beta * width)
    first_derivative = width / growth - low
    second_derivative = -(width**2) * (growth + 1) / growth**2
    return p, first_derivative, second_derivative


@dataclass(frozen=True)
class Likelihood:
    """Weichert's ln L as a function of β, plus the logarithm of the prior if there is one."""

    edges: Array
    years: Array
    counts: Array
    prior: Prior | None

    def slope_and_information(self, beta: float) -> tuple[float, float]:
        """Return the first derivative of ln L by β, and minus the second.

        With N = Σ nₖ, the bins' expected shares sₖ = Tₖ pₖ / Σ Tⱼ pⱼ, and gₖ = d ln pₖ / dβ:

            slope = Σ (nₖ − N sₖ) gₖ
            information = N (Σ sₖ gₖ² − (Σ sₖ gₖ)²) − Σ (nₖ − N sₖ) dgₖ/dβ

        Weichert's equation for β is slope = 0. The variance of β is 1 / information.
        """
        p, g, g_derivative = bin_probabilities(beta, self.edges)
        total = self.counts.sum()
        share = self.years * p / (self.years @ p)
        excess = self.counts - total * share

        slope = excess @ g
        variance_of_g = share @ g**2 - (share @ g) ** 2
        information = total * variance_of_g - excess @ g_derivative
        if self.prior is not None:
            prior_precision = (self.prior.sigma * LN10) ** -2
            slope -= (beta - self.prior.mean * LN10) * prior_precision
            information += prior_precision
        return slope, information


def summed_slope_and_information(likelihoods: Sequence[Likelihood], beta: float) -> Array:
    """Return `slope_and_information` for the sum of several ln L."""
    return np.sum([likelihood.slope_and_information(beta) for likelihood in likelihoods], axis=0)


def most_likely_beta(likelihoods: Sequence[Likelihood]) -> float:
    """Return the β at which the slope of Σ ln L is 0, by Newton's method from b = 1.

    The answer always lies between `low` and `high`. Where a step would leave that bracket, the bracket is halved.
    """
    low = _LOWEST_B * LN10
    high = _HIGHEST_B * LN10
    slope_at_low, _ = summed_slope_and_information(likelihoods, low)
    slope_at_high, _ = summed_slope_and_information(likelihoods, high)
    if slope_at_low <= 0 or slope_at_high >= 0:
        fullest = max(likelihoods, key=lambda likelihood: likelihood.counts.sum())
        counts = ", ".join(f"{count:g}" for count in np.trim_zeros(np.round(fullest.counts, 1), "b"))
        raise UnconstrainedB(
            f"no b between {_LOWEST_B} and {_HIGHEST_B:g} fits the counts [{counts}]. "
            "Check the completeness table, or set `fixed_b` or `b_prior`."
        )

    beta = LN10
    for _ in range(_MOST_NEWTON_STEPS):
        slope, information = summed_slope_and_information(likelihoods, beta)
        curves_down = information > 0
        if curves_down and abs(slope) < _BETA_TOLERANCE * information:
            break
        if slope > 0:
            low = beta
        else:
            high = beta
        if curves_down and low < beta + slope / information < high:
            beta += slope / information
        else:
            beta = (low + high) / 2
    return beta
