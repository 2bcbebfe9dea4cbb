"""Magnitude distributions, for one characteristic earthquake a year.

The characteristic part is the single magnitude M, or the half unit from M - 0.25 to Mmax = M + 0.25.
Below it both distributions are exponential, and their moment is counted all the way down.
"""

from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from seisrate.arrays import Array

HALF_WIDTH = 0.25
_C = 1.5 * np.log(10)
Values = Array | float


def seismic_moment(magnitude: Values) -> Array:
    """In N m (Hanks and Kanamori, 1979)."""
    return np.power(10.0, 1.5 * magnitude + 9.05)


def _shape(model: str, b_value: Values) -> tuple[Array, Array]:
    """β, and the exponential's density at M - 0.25."""
    beta = b_value * np.log(10)
    return beta, 2 * np.exp(-beta) if model == "youngs_coppersmith" else beta / -np.expm1(-beta / 2)


def rate_above(model: str, magnitude: Values, b_value: Values, threshold: Values) -> Array:
    """`youngs_coppersmith` (1985) is level over its top half unit, at the height that it had one unit lower."""
    if model == "single":
        return 1.0 * np.greater_equal(magnitude, threshold - 1e-9)
    beta, density = _shape(model, b_value)
    above = np.minimum(threshold - magnitude + HALF_WIDTH, 2 * HALF_WIDTH)
    if model == "truncated_exponential":
        return density / beta * (np.exp(-beta * above) - np.exp(-beta / 2))
    return density / beta * np.expm1(-beta * np.minimum(above, 0)) + 1 - 2 * np.maximum(above, 0)


def moment_above(model: str, magnitude: Values, b_value: Values, threshold: Values = -np.inf) -> Array:
    if model == "single":
        return seismic_moment(magnitude) * rate_above(model, magnitude, b_value, threshold)
    beta, density = _shape(model, b_value)
    above, grow = np.minimum(threshold - magnitude + HALF_WIDTH, 2 * HALF_WIDTH), _C - beta
    if model == "truncated_exponential":
        share = density / grow * (np.exp(grow / 2) - np.exp(grow * above))
    else:
        box = 2 / _C * (np.exp(_C / 2) - np.exp(_C * np.maximum(above, 0)))
        share = box - density / grow * np.expm1(grow * np.minimum(above, 0))
    return seismic_moment(magnitude - HALF_WIDTH) * share


@dataclass(frozen=True)
class Distributions:
    """Those of many branches. Each method gives a row for each branch and a column for each threshold."""

    mfd_model: Array
    magnitude: Array
    b_value: Array
    m_min: Array
    characteristic_rate: Array

    @classmethod
    def of(cls, branches: pd.DataFrame | dict[str, Array]) -> "Distributions":
        return cls(*(np.asarray(branches[column.name]) for column in fields(cls)))

    def __getitem__(self, rows: Array | slice) -> "Distributions":
        return Distributions(*(getattr(self, column.name)[rows] for column in fields(self)))

    def above(self, thresholds: Array, of_moment: bool = False) -> Array:
        """Annual rate, or moment rate, of the earthquakes from `m_min` up."""
        found, is_active = np.zeros((len(self.magnitude), len(thresholds))), self.characteristic_rate > 0
        for model in set(self.mfd_model[is_active]):
            rows = np.flatnonzero(is_active & (self.mfd_model == model))
            magnitude, b_value, m_min = (column[rows, None] for column in (self.magnitude, self.b_value, self.m_min))
            unit = (moment_above if of_moment else rate_above)(model, magnitude, b_value, np.fmax(thresholds, m_min))
            found[rows] = np.maximum(unit, 0) * self.characteristic_rate[rows, None]
        return found

    def edges(self, width: float) -> Array:
        """Multiples of `width` that cover every branch."""
        active = self[self.characteristic_rate > 0]
        if not len(active.magnitude):
            return np.zeros(0)
        is_single = active.mfd_model == "single"
        low = np.floor(np.where(is_single, active.magnitude, active.m_min).min() / width + 1e-7)
        top = np.where(is_single, active.magnitude / width + 1e-7, (active.magnitude + HALF_WIDTH) / width - 1e-7)
        return np.round(np.arange(low, np.floor(top.max()) + 2) * width, 9)
