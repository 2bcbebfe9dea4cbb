"""Magnitude-frequency distributions, scaled to one characteristic earthquake a year.

A distribution has a characteristic magnitude M, and one of three models:

- `single`: every earthquake has magnitude M.
- `truncated_exponential`: the density is exponential, up to Mmax = M + 0.25.
- `youngs_coppersmith`: the density is exponential up to M - 0.25. From there to Mmax it is level, at the height that
  the exponential has one unit lower, at M - 1.25 (Youngs and Coppersmith, 1985, at second hand).

The characteristic earthquakes are those of magnitude M under `single`, and otherwise those of the top half unit, from
M - 0.25 to Mmax. In the equations below, x is the height of a magnitude above M - 0.25, and β = b ln 10.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array

HALF_WIDTH = 0.25
"""The characteristic earthquakes reach this far on each side of the characteristic magnitude."""

LOG_MOMENT_PER_MAGNITUDE = 1.5
LOG_MOMENT_AT_MAGNITUDE_ZERO = 9.05
_MOMENT_GROWTH = LOG_MOMENT_PER_MAGNITUDE * np.log(10)
"""The c of M0 ∝ exp(c M)."""

_LEVEL_DENSITY = 2
"""One earthquake a year, spread evenly over half a unit of magnitude."""
_MAGNITUDE_TOLERANCE = 1e-9
_BIN_TOLERANCE = 1e-7


def seismic_moment(magnitude: Array | float) -> Array:
    """Return the seismic moment in N m: log10 M0 = 1.5 M + 9.05 (Hanks and Kanamori, 1979).

    >>> f"{seismic_moment(7.3):.3g}"
    '1e+20'
    """
    return np.power(10.0, LOG_MOMENT_PER_MAGNITUDE * magnitude + LOG_MOMENT_AT_MAGNITUDE_ZERO)


def _exponential_density(model: str, beta: Array) -> Array:
    """Return the D of the density D exp(-β x) that gives one characteristic earthquake a year."""
    if model == "youngs_coppersmith":
        return _LEVEL_DENSITY * np.exp(-beta)
    return beta / -np.expm1(-beta / 2)


def _height(threshold: Array | float, magnitude: Array | float) -> Array:
    """Return the x of a threshold, held at that of Mmax."""
    return np.minimum(threshold - magnitude + HALF_WIDTH, 2 * HALF_WIDTH)


def rate_above(model: str, magnitude: Array | float, b_value: Array | float, threshold: Array | float) -> Array:
    """Return the number of earthquakes at or above `threshold`, for each characteristic earthquake.

    It is the integral of the density from the threshold's x to Mmax:

        truncated_exponential:  D / β (exp(-β x) - exp(-β / 2)),   with D = β / (1 - exp(-β / 2))
        youngs_coppersmith:     D / β (exp(-β x) - 1) + 1 for x < 0, and 1 - 2 x above,   with D = 2 exp(-β)

    Half of the characteristic earthquakes of `youngs_coppersmith` lie above M:

    >>> float(rate_above("youngs_coppersmith", magnitude=7.0, b_value=1.0, threshold=7.0))
    0.5
    """
    if model == "single":
        return 1.0 * np.greater_equal(magnitude, threshold - _MAGNITUDE_TOLERANCE)
    beta = b_value * np.log(10)
    density = _exponential_density(model, beta)
    x = _height(threshold, magnitude)
    if model == "truncated_exponential":
        return density / beta * (np.exp(-beta * x) - np.exp(-beta / 2))
    exponential_part = density / beta * np.expm1(-beta * np.minimum(x, 0))
    level_part_below_threshold = _LEVEL_DENSITY * np.maximum(x, 0)
    return exponential_part + 1 - level_part_below_threshold


def moment_above(
    model: str, magnitude: Array | float, b_value: Array | float, threshold: Array | float = -np.inf
) -> Array:
    """Return the moment in N m of the earthquakes at or above `threshold`, for each characteristic earthquake.

    It is the integral of density × M0. With c = 1.5 ln 10 and g = c - β, in units of the moment at M - 0.25:

        truncated_exponential:  D / g (exp(g / 2) - exp(g x))
        youngs_coppersmith:     2 / c (exp(c / 2) - exp(c max(x, 0))) + D / g (1 - exp(g min(x, 0)))

    With no threshold the exponential is followed all the way down, which assumes that b is below 1.5.

    >>> f"{moment_above('single', magnitude=7.3, b_value=np.nan):.3g}"
    '1e+20'
    """
    if model == "single":
        return seismic_moment(magnitude) * rate_above(model, magnitude, b_value, threshold)
    beta = b_value * np.log(10)
    density = _exponential_density(model, beta)
    x = _height(threshold, magnitude)
    growth = _MOMENT_GROWTH - beta
    if model == "truncated_exponential":
        relative_moment = density / growth * (np.exp(growth / 2) - np.exp(growth * x))
    else:
        at_m_max = np.exp(_MOMENT_GROWTH / 2)
        at_level_start = np.exp(_MOMENT_GROWTH * np.maximum(x, 0))
        level_part = _LEVEL_DENSITY / _MOMENT_GROWTH * (at_m_max - at_level_start)
        exponential_part = density / growth * -np.expm1(growth * np.minimum(x, 0))
        relative_moment = level_part + exponential_part
    return seismic_moment(magnitude - HALF_WIDTH) * relative_moment


@dataclass(frozen=True)
class Distributions:
    """The distributions of many branches, each at its own rate. The fields are columns of the `branches` table."""

    mfd_model: Array
    magnitude: Array
    b_value: Array
    m_min: Array
    characteristic_rate: Array

    @classmethod
    def of(cls, branches: pd.DataFrame | Mapping[str, Array]) -> "Distributions":
        """Return the distributions of some rows of the `branches` table."""
        return cls(
            mfd_model=np.asarray(branches["mfd_model"]),
            magnitude=np.asarray(branches["magnitude"]),
            b_value=np.asarray(branches["b_value"]),
            m_min=np.asarray(branches["m_min"]),
            characteristic_rate=np.asarray(branches["characteristic_rate"]),
        )

    def __getitem__(self, rows: Array | slice) -> "Distributions":
        return Distributions(
            mfd_model=self.mfd_model[rows],
            magnitude=self.magnitude[rows],
            b_value=self.b_value[rows],
            m_min=self.m_min[rows],
            characteristic_rate=self.characteristic_rate[rows],
        )

    def above(self, thresholds: Array) -> Array:
        """Return the annual rate at or above each threshold, with a row for each branch.

        Earthquakes below a branch's `m_min` are not counted.
        """
        return self._integrate(rate_above, thresholds)

    def moment_rate_above(self, thresholds: Array) -> Array:
        """Return the moment that the earthquakes counted by `above` release, in N m a year."""
        return self._integrate(moment_above, thresholds)

    def _integrate(self, integral: Callable[[str, Array, Array, Array], Array], thresholds: Array) -> Array:
        totals = np.zeros((len(self.magnitude), len(thresholds)))
        is_active = self.characteristic_rate > 0
        for model in set(self.mfd_model[is_active]):
            rows = np.flatnonzero(is_active & (self.mfd_model == model))
            counted_from = np.fmax(thresholds, self.m_min[rows, None])
            per_earthquake = integral(model, self.magnitude[rows, None], self.b_value[rows, None], counted_from)
            totals[rows] = np.maximum(per_earthquake, 0) * self.characteristic_rate[rows, None]
        return totals

    def edges(self, width: float) -> Array:
        """Return the edges of the bins, at multiples of `width`, that hold the earthquakes of every branch."""
        active = self[self.characteristic_rate > 0]
        if len(active.magnitude) == 0:
            return np.zeros(0)
        is_single = active.mfd_model == "single"
        smallest = np.where(is_single, active.magnitude, active.m_min).min()
        first_bin = np.floor(smallest / width + _BIN_TOLERANCE)
        # A single magnitude on an edge lies in the bin above it. An Mmax on an edge closes the bin below it.
        bin_of_single = active.magnitude / width + _BIN_TOLERANCE
        bin_of_m_max = (active.magnitude + HALF_WIDTH) / width - _BIN_TOLERANCE
        last_bin = np.floor(np.where(is_single, bin_of_single, bin_of_m_max).max())
        return np.round(np.arange(first_bin, last_bin + 2) * width, 9)
