"""Which events count in which bin, and for how much (N*; Tinti and Mulargia, 1985)."""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array, spread_ranges
from seisrate.earth.times import microseconds
from seisrate.errors import InputError
from seisrate.recurrence.weichert import LN10, Recurrence, weichert
from seisrate.study.recurrence import Fit


@dataclass(frozen=True)
class Bins:
    edges: Array
    start_years: Array
    end_year: float

    @property
    def years(self) -> Array:
        return self.end_year - self.start_years

    def without_first(self) -> "Bins":
        return Bins(self.edges[1:], self.start_years[1:], self.end_year)


@dataclass(frozen=True)
class Touches:
    """One row for each event and bin that it touches."""

    event: Array
    bin: Array
    is_complete: Array
    is_own_bin: Array


def bin_of(magnitude: Array, edges: Array) -> Array:
    """-1 below the first edge. An edge belongs to the bin above it, and the last edge to the last bin."""
    return np.minimum(np.searchsorted(edges, np.asarray(magnitude, float) + 1e-6, side="right") - 1, len(edges) - 2)


def touched_bins(time: Array, magnitude: Array, rounding: Array, bins: Bins, is_spread: bool) -> Touches:
    """With `is_spread` an event touches each bin that its rounding interval overlaps. Each has its own period."""
    starts, end = np.array([microseconds(year) for year in bins.start_years.tolist()]), microseconds(bins.end_year)
    is_too_large = magnitude > bins.edges[-1] + 1e-6
    if (is_too_large & (time >= starts[-1]) & (time < end)).any():
        raise InputError(
            f"has a mainshock of M {magnitude[is_too_large].max():g}, above `m_max`, {bins.edges[-1]:g}. Raise `m_max`."
        )
    own, half = bin_of(magnitude, bins.edges), rounding / 2 * is_spread
    first = np.maximum(bin_of(magnitude - half, bins.edges), 0)
    last = np.maximum(bin_of(magnitude + half - 2e-6, bins.edges), own)
    event, touched = spread_ranges(first, np.where(is_too_large, first, last + 1))
    return Touches(event, touched, (time[event] >= starts[touched]) & (time[event] < end), touched == own[event])


def n_star(sigma: Array | float, b_value: float = 1.0, convention: str = "observed") -> Array:
    """exp(∓β²σ²/2): less than 1 for a magnitude as observed, more for an expected one. An unknown sigma gives 1.

    >>> n_star(np.array([0.15, 0.5])).round(3).tolist()
    [0.942, 0.515]
    """
    return np.exp((-0.5 if convention == "observed" else 0.5) * (b_value * LN10 * np.nan_to_num(sigma)) ** 2)


def rounding_shares(magnitude: Array, rounding: Array, touched: Array, edges: Array, b_value: float) -> Array:
    """The part of each rounding interval that lies in its bin, weighted by exp(-βM)."""
    beta, half = b_value * LN10, np.maximum(rounding / 2, 1e-4)
    low, high = magnitude - half, np.minimum(magnitude + half, edges[-1])
    inside = np.exp(-beta * np.maximum(low, edges[touched])) - np.exp(-beta * np.minimum(high, edges[touched + 1]))
    return np.where(rounding > 0, inside / (np.exp(-beta * low) - np.exp(-beta * high)), 1.0)


def fit_counts(
    fit: Fit, bins: Bins, touched: Array, weights: Array | None = None, events: Array | None = None
) -> Recurrence:
    return weichert(bins.edges, bins.years, touched, weights, events, fit.fixed_b, fit.b_prior)


def weigh(
    fit: Fit, bins: Bins, convention: str, touched: Array, magnitude: Array, sigma: Array, rounding: Array
) -> tuple[Array, float]:
    """N* of rows that are complete, and the b that it used. `n_star_b: fitted` iterates until it yields that b."""

    def weights(b_value: float) -> Array:
        shares = rounding_shares(magnitude, rounding, touched, bins.edges, b_value) if fit.rounding == "spread" else 1
        return n_star(sigma, b_value, convention) * shares

    b_value = fit.n_star_b if isinstance(fit.n_star_b, float) else 1.0
    if fit.n_star_b != "fitted":
        return weights(b_value), b_value
    for _ in range(200):
        previous, b_value = b_value, fit_counts(fit, bins, touched, weights(b_value)).b_value
        if abs(b_value - previous) < 1e-9:
            return weights(b_value), b_value
    raise InputError("the b in N* does not settle. Give `b_value` a number instead of `fitted`.")
