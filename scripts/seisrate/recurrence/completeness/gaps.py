"""Gaps: periods in which nothing was recorded. They come out of the years observed."""

from collections.abc import Sequence

import numpy as np

from seisrate.arrays import Array

Gaps = Sequence[tuple[float, float]]
"""The start and the end of each gap, in decimal years. They do not overlap."""


def observed_years(start: Array | float, end: Array | float, gaps: Gaps) -> Array:
    """Return the years from `start` to `end`, less those in the gaps.

    >>> observed_years(np.array([1900.0, 1942.0, 1950.0]), 2000, gaps=[(1940, 1945)])
    array([95., 55., 50.])
    """
    years = np.subtract(end, start)
    for gap_start, gap_end in gaps:
        overlap = np.minimum(end, gap_end) - np.maximum(start, gap_start)
        years = years - np.maximum(overlap, 0)
    return years


def is_in_gap(time: Array, gaps: Gaps) -> Array:
    """Return whether each time lies in a gap. A gap holds its start and not its end."""
    is_inside = np.zeros(len(time), bool)
    for gap_start, gap_end in gaps:
        is_inside |= (time >= gap_start) & (time < gap_end)
    return is_inside
