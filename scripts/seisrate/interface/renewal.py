"""`seisrate.bpt_probability`."""

import numpy as np
from numpy.typing import ArrayLike

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.faults.rates import renewal


def bpt_probability(
    recurrence_years: ArrayLike, aperiodicity: ArrayLike, elapsed_years: ArrayLike, window_years: ArrayLike
) -> float | Array:
    """Return the probability of an earthquake in the next `window_years`, by the Brownian passage time model.

    `recurrence_years` is the mean interval, and `elapsed_years` the time since the last earthquake. Any argument may
    be an array. `faults/rates/renewal.py` has the equations.

    >>> round(bpt_probability(recurrence_years=1000, aperiodicity=0.5, elapsed_years=1000, window_years=50), 5)
    0.09467
    """
    values = [
        _numbers("recurrence_years", recurrence_years, low=1e-9),
        _numbers("aperiodicity", aperiodicity, low=0.05, high=2),
        _numbers("elapsed_years", elapsed_years, low=0),
        _numbers("window_years", window_years, low=0),
    ]
    try:
        np.broadcast_shapes(*(value.shape for value in values))
    except ValueError:
        raise InputError(
            "the arguments are arrays of different lengths. Give one value, or as many, of each."
        ) from None
    probability = renewal.bpt_probability(*values)
    return float(probability) if probability.ndim == 0 else probability


def _numbers(name: str, value: ArrayLike, low: float, high: float = 1e12) -> Array:
    try:
        values = np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError(f"{name}: should be a number, or several, not {value!r}.") from None
    outside = values[~((values >= low) & (values <= high))]
    if len(outside):
        raise InputError(f"{name}: should be from {low:g} to {high:g}, not {outside[0]:g}.")
    return values
