"""b-positive (van der Elst, 2021, cited at second hand): b from the rises in magnitude between successive events.

An event that is larger than the one before it was seldom missed, even among aftershocks. So this b needs neither
declustering nor an exact completeness. It takes no account of N*, and serves only as a cross-check.
"""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.recurrence.completeness.rounding import magnitude_step
from seisrate.recurrence.fitting.weichert import LN10

LEAST_DIFFERENCE = 0.2


@dataclass(frozen=True)
class BPositive:
    """The b of the positive differences. It is NaN if there are under two, or if all are the least allowed."""

    b_value: float
    b_sigma: float
    count: int
    """The number of differences that were kept."""
    step: float
    """The step that the magnitudes were taken to be rounded to."""


def fit_b_positive(
    magnitude: Array, step: float | None = None, least_difference: float = LEAST_DIFFERENCE
) -> BPositive:
    """Return b-positive for magnitudes in order of time. By default, `step` is that which the magnitudes show.

    D holds the k differences between successive magnitudes, in whole steps Δ, that are at least δ. Then

        b = ln(1 + Δ / (mean D − δ)) / (Δ ln 10),    σ = ln 10 × b² × sd(D) / √(k − 1).

    >>> fit = fit_b_positive(np.array([2.0, 2.5, 2.1, 2.2, 3.0, 2.3, 2.5, 2.0, 2.3, 2.9]))
    >>> fit.count, round(fit.b_value, 4), round(fit.b_sigma, 4)
    (5, 1.3263, 0.4324)
    """
    if step is None:
        step = magnitude_step(magnitude)
    # Whole numbers of steps are compared, since 2.5 − 2.3 is just under 0.2 in floats.
    steps = np.floor((magnitude - magnitude[:1]) / step + 0.5 + 1e-6)
    least_steps = np.ceil(least_difference / step - 1e-6)
    differences = np.diff(steps)
    kept = differences[differences >= least_steps]
    if len(kept) < 2 or kept.max() == least_steps:
        return BPositive(np.nan, np.nan, len(kept), step)

    b_value = np.log1p(1 / (kept.mean() - least_steps)) / (step * LN10)
    b_sigma = LN10 * b_value**2 * step * kept.std() / np.sqrt(len(kept) - 1)
    return BPositive(float(b_value), float(b_sigma), len(kept), step)
