"""Weichert's (1980) maximum-likelihood fit, for bins that were watched for unequal times."""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.study.recurrence import Prior

LN10 = float(np.log(10))
Z_90 = 1.6448536269514722
_B_RANGE = (0.01, 5.0)


@dataclass(frozen=True)
class Recurrence:
    b_value: float
    b_sigma: float
    """From the curvature of the likelihood."""
    annual_rate: float
    """Above the first edge."""
    m_min: float
    m_max: float
    expected: Array
    covariance: Array
    """Of ln `annual_rate` and b, by the sandwich formula."""

    def rate_above(self, magnitude: Array | float) -> Array:
        return self.annual_rate * share_above(magnitude, self.b_value, self.m_min, self.m_max)

    def interval(self, magnitude: Array | float) -> tuple[Array, Array]:
        """90%, lognormal, with the error of b and its correlation with the rate."""
        below = np.minimum(magnitude, self.m_max - 1e-6)
        up, down = (np.log(share_above(below, self.b_value + step, self.m_min, self.m_max)) for step in (1e-4, -1e-4))
        slope, ((aa, ab), (_, bb)) = (up - down) / 2e-4, self.covariance
        factor = np.exp(Z_90 * np.sqrt(np.maximum(aa + 2 * slope * ab + slope**2 * bb, 0)))
        return self.rate_above(magnitude) / factor, self.rate_above(magnitude) * factor


def share_above(magnitude: Array | float, b_value: Array | float, m_min: float, m_max: float) -> Array:
    """Of a truncated exponential distribution."""
    beta = b_value * LN10
    rest = np.expm1(-beta * np.maximum(m_max - magnitude, 0)) / np.expm1(-beta * (m_max - m_min))
    return np.exp(-beta * (magnitude - m_min)) * rest


def _bins(beta: float, edges: Array) -> tuple[Array, Array, Array]:
    """pₖ, and the first and second derivatives of ln pₖ by β."""
    low, width = edges[:-1] - edges[0], np.diff(edges)
    grown = np.expm1(beta * width)
    return np.exp(-beta * low) * -np.expm1(-beta * width), width / grown - low, -(width**2) * (grown + 1) / grown**2


def _score(beta: float, edges: Array, years: Array, counts: Array, prior: Prior | None) -> tuple[float, float]:
    """The slope of the log likelihood, and minus its curvature."""
    p, first, second = _bins(beta, edges)
    share = years * p / (years @ p)
    excess = counts - counts.sum() * share
    slope, information = excess @ first, counts.sum() * (share @ first**2 - (share @ first) ** 2) - excess @ second
    if prior:
        weight = (prior.sigma * LN10) ** -2
        return slope - (beta - prior.mean * LN10) * weight, information + weight
    return slope, information


def _solve(edges: Array, years: Array, counts: Array, prior: Prior | None) -> float:
    """Newton's method, kept inside a bracket."""
    low, high, beta = _B_RANGE[0] * LN10, _B_RANGE[1] * LN10, LN10
    if _score(low, edges, years, counts, prior)[0] <= 0 or _score(high, edges, years, counts, prior)[0] >= 0:
        raise InputError(
            f"no b between {_B_RANGE[0]} and {_B_RANGE[1]:g} fits the counts {np.round(counts, 1).tolist()[:12]}. "
            "Check the completeness table, or set `fixed_b` or `b_prior`."
        )
    for _ in range(100):
        slope, information = _score(beta, edges, years, counts, prior)
        if information > 0 and abs(slope) < 1e-11 * information:
            break
        low, high = (beta, high) if slope > 0 else (low, beta)
        step = beta + slope / information if information > 0 else low
        beta = step if low < step < high else (low + high) / 2
    return beta


def weichert(
    edges: Array,
    years: Array,
    bins: Array,
    weights: Array | None = None,
    events: Array | None = None,
    fixed_b: float | None = None,
    prior: Prior | None = None,
) -> Recurrence:
    """Maximise Σ nₖ ln(Tₖ pₖ / Σ Tⱼ pⱼ), with pₖ = exp(-β lowₖ) - exp(-β highₖ).

    Row i adds weights[i] (its N*) to bin bins[i]. Rows with one number in `events` are shares of one
    earthquake. `edges` must run up to the maximum magnitude, empty bins included.

    >>> fit = weichert(np.arange(3, 7.1, 0.5), np.full(8, 10.0), np.repeat([0, 1], [20, 9]))
    >>> round(fit.b_value, 4), round(fit.annual_rate, 4)
    (1.2509, 2.9)
    """
    weights = np.ones(len(bins)) if weights is None else weights
    counts = np.bincount(bins, weights, len(years))
    if not len(bins):
        raise InputError("has no mainshock inside the completeness periods. Check its region, table and units.")
    if fixed_b is None and prior is None and not counts[1:].any():
        raise InputError(
            f"all {len(bins)} of its events are in the first bin, and b needs at least 1 in another. "
            "Use narrower bins, or set `fixed_b` or `b_prior`."
        )
    beta = _solve(edges, years, counts, prior) if fixed_b is None else fixed_b * LN10
    p, first, _ = _bins(beta, edges)
    expected = counts.sum() * years * p / (years @ p)

    gradient = np.column_stack([np.ones(len(p)), (first - p @ first / p.sum()) * LN10])
    owner = np.arange(len(bins)) if events is None else events
    scores = np.column_stack([np.bincount(owner, weights * column[bins]) for column in gradient.T])
    bread, meat = gradient.T @ (expected[:, None] * gradient), scores.T @ scores
    if fixed_b is None:
        extra = np.diag([0, prior.sigma**-2 if prior else 0])
        inverse = np.linalg.inv(bread + extra)
        covariance, b_sigma = (
            inverse @ (meat + extra) @ inverse,
            _score(beta, edges, years, counts, prior)[1] ** -0.5 / LN10,
        )
    else:
        covariance, b_sigma = np.diag([meat[0, 0] / bread[0, 0] ** 2, 0]), 0.0
    rate = counts.sum() * p.sum() / (years @ p)
    return Recurrence(float(beta / LN10), float(b_sigma), float(rate), edges[0], edges[-1], expected, covariance)
