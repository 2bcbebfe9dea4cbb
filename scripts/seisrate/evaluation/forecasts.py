"""A model's annual rates in narrow bins, and many versions of them that show how uncertain they are."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.evaluation.observed import Observed
from seisrate.faults.probabilities.background import BackgroundFit
from seisrate.faults.rates.distributions import seismic_moment
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, Bins
from seisrate.recurrence.fitting.weichert import share_above

VERSIONS = 1000

_WIDEST_BIN = 0.1
_LARGEST_MAGNITUDE = 10.0
_LOWEST_B = 0.05
_NO_CAP = [(1.0, np.inf)]


def seeded(*names: str) -> np.random.Generator:
    """Return random numbers that depend only on some names, so that one model's results never depend on another's."""
    return np.random.default_rng([zlib.crc32(name.encode()) for name in names])


def narrow_edges(bins: Bins) -> Array:
    """Return a fit's edges, with more between them so that no bin is wider than 0.1. They go on to M 10.

    >>> narrow_edges(Bins(np.array([9.5, 9.65, 9.8]), np.zeros(2), end_year=1)).round(3)
    array([ 9.5  ,  9.575,  9.65 ,  9.725,  9.8  ,  9.9  , 10.   ])
    """
    edges = np.append(bins.edges, max(_LARGEST_MAGNITUDE, bins.edges[-1] + _WIDEST_BIN))
    parts = np.ceil(np.diff(edges) / _WIDEST_BIN - EDGE_TOLERANCE).clip(min=1)
    return np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), edges)


def in_bins(rates_above: Array) -> Array:
    """Return the rates between the edges, from those at or above each edge, along the last axis."""
    return np.maximum(-np.diff(rates_above), 0)


def moment_of_bins(edges: Array) -> Array:
    """Return the seismic moment of an earthquake in the middle of each bin."""
    return seismic_moment((edges[:-1] + edges[1:]) / 2)


@dataclass(frozen=True)
class Forecast:
    """A model's annual rates between the `narrow_edges` of one fit, over the ground that the fit covers."""

    edges: Array
    rates: Array
    versions: Array
    """With a row for each."""
    moment_rate: float
    faults: "Forecast | None" = None
    """Those that go with a background. The other fields leave them out."""
    uncapped_rates: Array | None = None
    """What a background's `rates` would be without its cap."""

    @classmethod
    def of_rates(cls, edges: Array, rates: Array, versions: Array) -> "Forecast":
        """Return the forecast of a fit or a grid. Its moment rate is Σ rate × M₀ over the bins."""
        return cls(edges, rates, versions, float(rates @ moment_of_bins(edges)))

    @classmethod
    def empty(cls, edges: Array) -> "Forecast":
        """Return a forecast of no earthquakes."""
        return cls(edges, np.zeros(len(edges) - 1), np.zeros((VERSIONS, len(edges) - 1)), 0.0)

    def __add__(self, other: "Forecast") -> "Forecast":
        return Forecast(
            self.edges, self.rates + other.rates, self.versions + other.versions, self.moment_rate + other.moment_rate
        )


@dataclass(frozen=True)
class LearnedFit:
    """A fit's row of the table `fits`, with the years and the events that it was fitted to."""

    row: pd.Series
    observed: Observed

    @cached_property
    def versions(self) -> tuple[Array, Array]:
        """Many pairs of b and the annual rate, with the fit's covariance. The zones of a group draw one b.

        b is normal. Given b, the rate is the one that Weichert's equation gives for the same events, times a gamma
        variable of mean 1 and variance σ²(ln rate) (1 − ρ²). The versions thus expect as many events as were counted,
        however few those are, which a lognormal rate would not.
        """
        row = self.row
        group = (row.fit,) if pd.isna(row.b_group) else (self.observed.fit.entry, row.b_group)
        b_value = row.b_value + row.b_sigma_sandwich * seeded("b", *group).normal(size=VERSIONS)
        b_value = np.maximum(b_value, min(_LOWEST_B, row.b_value))
        tied_to_b = self._events_per_rate(np.array([row.b_value])) / self._events_per_rate(b_value)
        free_variance = row.ln_rate_sigma**2 * (1 - row.correlation**2)
        return b_value, row.annual_rate * tied_to_b * gamma_factors(free_variance, seeded("rate", row.fit))

    def _events_per_rate(self, b_value: Array) -> Array:
        bins = self.observed.bins
        return in_bins(share_above(bins.edges, b_value[:, None], self.row.m_min, self.row.m_max)) @ bins.years

    def forecast(self, edges: Array, as_background: BackgroundFit | None = None) -> Forecast:
        """Return the fit's own rates or, as a background, those that its caps and its maxima leave."""
        if self.row.annual_rate == 0:
            return Forecast.empty(edges)

        versions = np.zeros((VERSIONS, len(edges) - 1))
        b_value, annual_rate = self.versions
        counted = as_background or BackgroundFit(self.row, [(self.row.m_max, 1.0)], _NO_CAP)
        for m_max, weight in counted.maxima:
            reached = edges[: np.searchsorted(edges, m_max) + 1]
            shares = in_bins(counted.share_counted(reached, b_value[:, None], m_max))
            versions[:, : len(reached) - 1] += weight * annual_rate[:, None] * shares
        forecast = Forecast.of_rates(edges, in_bins(counted.mean_rates(edges)), versions)
        if as_background is None:
            return forecast
        uncapped = replace(as_background, shares_and_caps=_NO_CAP)
        return replace(forecast, uncapped_rates=in_bins(uncapped.mean_rates(edges)))


def gamma_factors(variance: float, rng: np.random.Generator) -> Array:
    """Return a factor for each version, from the gamma distribution of mean 1."""
    if variance <= 0:
        return np.ones(VERSIONS)
    return rng.gamma(1 / variance, variance, VERSIONS)
