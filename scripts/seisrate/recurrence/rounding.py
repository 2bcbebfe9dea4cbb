"""How an earthquake whose magnitude was rounded is shared among bins, under `rounding: spread`."""

import numpy as np

from seisrate.arrays import Array
from seisrate.recurrence.weichert import LN10

_LEAST_HALF_STEP = 1e-4
"""Keeps an interval from being empty, which would give 0 / 0."""


def rounding_shares(magnitude: Array, rounding: Array, bin_number: Array, edges: Array, b_value: float) -> Array:
    """Return, for each row, the chance that the magnitude lay in that row's bin before it was rounded.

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
