"""Rounded magnitudes: their step, the bias when bins cut through them, and their shares under `rounding: spread`."""

import numpy as np

from seisrate.arrays import Array
from seisrate.messages import Message
from seisrate.recurrence.fitting.weichert import LN10

FINEST_STEP = 0.01
"""The catalog's homogenised magnitudes are rounded to this."""

_USUAL_STEPS = (0.5, 0.25, 0.1, 0.05)
_LEAST_VALUES = 5
"""Fewer distinct magnitudes than this may differ by a coarse step by chance."""
_FLOAT_ERROR = 1e-4
_LEAST_BIAS = 0.05
_LEAST_HALF_STEP = 1e-4
"""Keeps an interval from being empty, which would give 0 / 0."""


def rounding_shares(magnitude: Array, rounding: Array, bin_number: Array, edges: Array, b_value: float) -> Array:
    """Return, for each row, the probability that the magnitude lay in that row's bin before it was rounded.

    A magnitude M that was rounded to the step `rounding` lay between low = M − step / 2 and high = M + step / 2, and
    not above the last edge. Gutenberg-Richter is assumed within that interval, so the part from u to v has

        share = (exp(−βu) − exp(−βv)) / (exp(−β low) − exp(−β high)).

    A step of 0 gives a share of 1.

    An M 4 that was rounded to a whole unit lay between 3.5 and 4.5. With b = 1, the lower half is √10 times as likely:

    >>> edges = np.array([3.0, 4, 5])
    >>> rounding_shares(np.full(2, 4.0), np.ones(2), bin_number=np.array([0, 1]), edges=edges, b_value=1).round(2)
    array([0.76, 0.24])
    """
    beta = b_value * LN10
    half_step = np.maximum(rounding / 2, _LEAST_HALF_STEP)
    low = magnitude - half_step
    high = np.minimum(magnitude + half_step, edges[-1])
    low_in_bin = np.maximum(low, edges[bin_number])
    high_in_bin = np.minimum(high, edges[bin_number + 1])

    in_bin = np.exp(-beta * low_in_bin) - np.exp(-beta * high_in_bin)
    in_interval = np.exp(-beta * low) - np.exp(-beta * high)
    return np.where(rounding > 0, in_bin / in_interval, 1.0)


def magnitude_step(magnitude: Array) -> float:
    """Return the step that magnitudes are rounded to: the coarsest that goes into two thirds of their differences.

    >>> magnitude_step(np.array([4.45, 4.75, 4.55, 5.05])), magnitude_step(np.array([4.43, 4.71, 4.58]))
    (0.1, 0.01)
    """
    differences = np.diff(magnitude)
    differences = differences[np.abs(differences) > _FLOAT_ERROR]
    has_few_values = len(np.unique(magnitude)) < _LEAST_VALUES
    for step in _USUAL_STEPS:
        if has_few_values and step > 0.1:
            continue
        remainder = np.abs(differences - step * np.round(differences / step))
        if np.count_nonzero(remainder < _FLOAT_ERROR) > len(differences) * 2 / 3:
            return step
    return FINEST_STEP


def warn_of_edges_on_rounded_values(
    magnitude: Array, rounding: Array, lower_edge: Array, first_edge: float
) -> list[Message]:
    """Return a warning if the bins' edges do not lie half way between the values that magnitudes are rounded to.

    A bin really starts half a step below the lowest rounded value in it. If that is d below its stated edge, its
    events are taken to be d larger than they were, and the rates are 10^(b d) times too high. Here b is 1.

    The arrays have one item for each counted event. `lower_edge` is that of its bin.
    """
    if len(magnitude) == 0:
        return []
    step = np.maximum(rounding, FINEST_STEP)
    lowest_value = magnitude - step * np.floor((magnitude - lower_edge + _FLOAT_ERROR) / step)
    offset = lower_edge - (lowest_value - step / 2)
    # A conversion can leave the steps at random between the edges. Their mean offset is then only noise.
    is_significant = abs(offset.mean()) > 3 * offset.std() / np.sqrt(len(offset))
    bias = 10 ** offset.mean() - 1
    if abs(bias) < _LEAST_BIAS or not is_significant:
        return []
    direction = "high" if bias > 0 else "low"
    return [
        Message(
            f"rounding_makes_rates_{direction}",
            f"its magnitudes are rounded to {np.median(step):g}, and lie on or near its bin edges. The edges should be "
            f"half way between two rounded values. As they are, the rates are about {abs(bias):.0%} too "
            f"{direction}. Start the bins at {first_edge - np.median(offset):.4g}, with a width of "
            "whole steps, or set `rounding: spread`",
        )
    ]
