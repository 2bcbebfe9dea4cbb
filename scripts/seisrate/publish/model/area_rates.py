"""A fit's annual rates in the source model's bins, at the fitted b or another, and under each maximum magnitude."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.fitting.table_spread import TableSpread
from seisrate.recurrence.fitting.uncertainty import Covariance
from seisrate.recurrence.fitting.weichert import rate_per_event, share_above
from seisrate.study.fit_entries import Maxima

BIN_WIDTH = 0.1
"""Of the magnitude bins of every source in the source model."""

ALL_MAXIMA = (0.0, 1.0)

_LEAST_B = 0.05
_B_STEP = 1e-4
_ROUNDING_ERROR = 1e-6


@dataclass(frozen=True)
class AreaRates:
    """What a source's rates are worked out from."""

    annual_rate: float
    """Above the fit's first edge, at the fitted b."""
    b_value: float
    b_sigma: float
    bins: Bins
    maxima: Maxima
    """From the lowest up."""
    m_start: float
    """The lower edge of the source's first bin."""
    cap: float
    ln_rate_tied_to_b: float = 0.0
    """How ln rate moves with one sigma of b, beyond what the count gives: a cluster or a table moves both at once."""

    @classmethod
    def of(cls, fit: pd.Series, bins: Bins, maxima: Maxima, m_start: float | None, cap: float) -> Self:
        """Return those of a row of the table `fits`. Without `m_start`, the source starts where the fit does."""
        m_start = fit.m_min if m_start is None else m_start
        tied_to_b = _ln_rate_tied_to_b(fit, bins)
        return cls(fit.annual_rate, fit.b_value, fit.b_sigma_sandwich, bins, sorted(maxima), m_start, cap, tied_to_b)

    @property
    def starts_below_its_fit(self) -> bool:
        """Whether the source has smaller earthquakes than the fit counted."""
        return self.m_start < self.bins.edges[0] - _ROUNDING_ERROR

    def at_b(self, b_sigmas: float) -> tuple[float, float]:
        """Return the fitted b plus `b_sigmas` of its error, and the rate that the count gives at that b."""
        edges, years = self.bins.edges, self.bins.years
        b_value = max(self.b_value + b_sigmas * self.b_sigma, min(_LEAST_B, self.b_value))
        annual_rate = (
            self.annual_rate * rate_per_event(b_value, edges, years) / rate_per_event(self.b_value, edges, years)
        )
        return b_value, annual_rate * np.exp(b_sigmas * self.ln_rate_tied_to_b)

    def in_bins(self, b_sigmas: float = 0, part_of_maxima: tuple[float, float] = ALL_MAXIMA) -> Array:
        """Return the annual rate in each bin of 0.1. A bin's rate is N(lower edge) − N(upper edge), with

            N(m) = rate × (10^(−b m) − 10^(−b m_max)) / (10^(−b m_min) − 10^(−b m_max)).

        b and the rate are those of `at_b`.
        Another maximum keeps both, and moves only the cut-off. The result is the weighted mean over the maxima in a
        part of their cumulative weight. The cap drops the earthquakes above it, and changes no rate below it.

        The last bin may be narrower than the others, although OpenQuake puts its rate at the centre of a whole bin.
        With b = 1, each bin holds 10^−0.1 = 0.794 times the rate of the one before:

        >>> bins = Bins(np.array([5, 5.1, 5.2]), np.array([1900.0, 1900]), end_year=2000)
        >>> AreaRates(1.794, 1.0, 0.1, bins, [(5.2, 1.0)], m_start=5, cap=np.inf).in_bins().round(3)
        array([1.   , 0.794])
        """
        if self.annual_rate == 0:
            return np.zeros(0)
        edges = self.bins.edges
        b_value, annual_rate = self.at_b(b_sigmas)

        values, weights = np.transpose(self.maxima)
        first, last = part_of_maxima
        weights = np.diff(np.cumsum([0, *weights]).clip(first, last)) / (last - first)
        is_used = weights > _ROUNDING_ERROR

        top = min(self.cap, values[is_used].max())
        bin_count = max(np.ceil((top - self.m_start) / BIN_WIDTH - _ROUNDING_ERROR), 0)
        source_edges = np.minimum(self.m_start + BIN_WIDTH * np.arange(bin_count + 1), top)
        rate_above_edges = np.zeros(len(source_edges))
        for m_max, weight in zip(values[is_used], weights[is_used], strict=True):
            rate_above_edges += weight * annual_rate * share_above(source_edges, b_value, edges[0], m_max)
        return -np.diff(rate_above_edges)


def _ln_rate_tied_to_b(fit: pd.Series, bins: Bins) -> float:
    """Return (cov(ln rate, b) − s var(b)) / σ(b), for the part of those that the tables add.

    s is the slope in b of ln rate at a fixed count. Among independent events, the count and b are not correlated. Where
    dependent ones count, they are, so the whole covariance is taken.
    """
    added = Covariance.of_row(fit) if fit.events == "all" else TableSpread.of_row(fit).covariance
    if added.b_variance == 0 or fit.annual_rate == 0:
        return 0.0
    lower, higher = (rate_per_event(fit.b_value + step, bins.edges, bins.years) for step in (-_B_STEP, _B_STEP))
    s = np.log(higher / lower) / (2 * _B_STEP)
    return float((added.cross - s * added.b_variance) / fit.b_sigma_sandwich)
