"""Find pairs of events that may be within a few km of each other, even in a dense sequence.

The events are projected onto a plane, which never lengthens a distance, and sorted by square cell and then by number.
A circle that is no wider than a cell lies within the four cells nearest to its centre.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from seisrate.arrays import Array, spread_ranges
from seisrate.earth.distances import EARTH_RADIUS_KM

_PAIRS_AT_ONCE = 500_000
_SMALLEST_CELL_KM = 0.1
"""Smaller cells would be so many that the keys of a large catalog overflow 64 bits."""


def on_a_plane(xyz: Array) -> Array:
    """Return Earth-centred positions as x and y, in km along axis 0, on the plane that they lie nearest to."""
    centred = xyz - xyz.mean(axis=1, keepdims=True)
    _, directions = np.linalg.eigh(centred @ centred.T)
    return directions[:, 1:].T @ centred


def km_between(xyz: Array, first: Array | int, second: Array | slice) -> Array:
    """Return the great-circle distances between events, by their numbers."""
    squared_chord = sum((axis[first] - axis[second]) ** 2 for axis in xyz)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.sqrt(squared_chord) / (2 * EARTH_RADIUS_KM), 1))


def candidate_pairs(
    plane: Array, members: Array, seekers: Array, first: Array, stop: Array, radius_km: float
) -> Iterator[tuple[Array, Array]]:
    """Yield batches of (seeker, member), with every member that is within the radius of a seeker, and some others.

    `members` and `seekers` are event numbers. A seeker looks only at `members[first:stop]`, with its own limits.
    """
    cell_km = max(2 * radius_km * (1 + 1e-9), _SMALLEST_CELL_KM)
    half_span = int(2 * EARTH_RADIUS_KM / cell_km) + 2
    stride = len(members) + 1

    def cell_of(column: Array, row: Array) -> Array:
        return ((column + half_span) * (2 * half_span) + row + half_span) * stride

    keys = cell_of(*np.floor(plane[:, members] / cell_km).astype(np.int64)) + np.arange(len(members))
    keys.sort()
    sorted_members = members[keys % stride]

    # Searches that come in order stay in the processor's cache.
    corner = cell_of(*np.floor(plane[:, seekers] / cell_km - 0.5).astype(np.int64))
    order = np.argsort(corner + first)
    seekers, lowest, highest = seekers[order], (corner + first)[order], (corner + stop)[order]
    for column_step, row_step in product((0, 1), repeat=2):
        step = (column_step * 2 * half_span + row_step) * stride
        run_start = np.searchsorted(keys, lowest + step)
        # Most runs are empty, and their ends need not be searched for.
        found = np.flatnonzero((run_start < len(keys)) & (keys.take(run_start, mode="clip") < highest + step))
        run_start = run_start[found]
        run_stop = np.searchsorted(keys, highest[found] + step)
        batch_number = np.cumsum(run_stop - run_start) // _PAIRS_AT_ONCE
        for batch in np.split(np.arange(len(found)), np.flatnonzero(np.diff(batch_number)) + 1):
            run, position = spread_ranges(run_start[batch], run_stop[batch])
            yield seekers[found[batch]][run], sorted_members[position]
