"""Find the events inside many space-time windows at once.

Events are filed by the cube of Earth-centred space that they lie in, and by time within a cube.
A window is then a few runs of that file, whatever the size of the region, and neither 180
degrees nor the poles are special.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from seisrate.arrays import Array, spread_ranges
from seisrate.earth.distances import EARTH_RADIUS_KM, chord_km

_PAIRS_AT_ONCE = 200_000
_WINDOWS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Index:
    xyz: Array
    cube_km: float
    keys: Array
    """Cube number times the number of events, plus the event's own number; sorted."""
    events: Array

    def keep(self, wanted: Array) -> "Index":
        """The index of only those events for which `wanted` is true."""
        kept = wanted[self.events]
        return replace(self, keys=self.keys[kept], events=self.events[kept])


def _cube(coordinate: Array, cube_km: float) -> Array:
    return (np.clip(coordinate + EARTH_RADIUS_KM, 0, 2 * EARTH_RADIUS_KM) / cube_km).astype(np.int64)


def _side(cube_km: float) -> int:
    return int(2 * EARTH_RADIUS_KM / cube_km) + 1


def build_index(xyz: Array, cube_km: float) -> Index:
    """Index events that are numbered in order of time. Cubes should be wider than most windows."""
    cube_km = max(cube_km, 50.0)
    count, side = xyz.shape[1], _side(cube_km)
    x, y, z = _cube(xyz, cube_km)
    keys = np.sort(((x * side + y) * side + z) * count + np.arange(count))
    return Index(xyz, cube_km, keys, keys % max(count, 1))


def _cubes_touched(centres: Array, chord: Array, cube_km: float) -> tuple[Array, Array]:
    window, cube = np.arange(len(chord)), np.zeros(len(chord), np.int64)
    for axis in centres:
        low, high = _cube(axis - chord, cube_km), _cube(axis + chord, cube_km)
        owner, step = spread_ranges(low[window], high[window] + 1)
        window, cube = window[owner], cube[owner] * _side(cube_km) + step
    return window, cube


def inside_windows(index: Index, openers: Array, first: Array, stop: Array, km: Array) -> Iterator[tuple[Array, Array]]:
    """Yield batches of (opener, event) pairs.

    The window of openers[k] holds the indexed events numbered from first[k] up to stop[k],
    exclusive, that lie within km[k] of it. The order of the pairs means nothing.
    """
    count = index.xyz.shape[1]
    x, y, z = index.xyz
    for begin in range(0, len(openers), _WINDOWS_AT_ONCE):
        live = begin + np.flatnonzero((stop > first)[begin : begin + _WINDOWS_AT_ONCE])
        chord = chord_km(km[live]) * (1 + 1e-12)
        window, cube = _cubes_touched(index.xyz[:, openers[live]], chord, index.cube_km)
        order = np.argsort(cube * count + first[live][window])  # Sorted, the searches stay in the processor's cache.
        window, cube = window[order], cube[order]
        low = np.searchsorted(index.keys, cube * count + first[live][window])
        high = np.searchsorted(index.keys, cube * count + stop[live][window])
        filled = np.flatnonzero(high > low)
        batch = np.cumsum((high - low)[filled]) // _PAIRS_AT_ONCE
        for runs in np.split(filled, np.flatnonzero(np.diff(batch)) + 1):
            owner, slot = spread_ranges(low[runs], high[runs])
            which = window[runs][owner]
            a, b = openers[live[which]], index.events[slot]
            near = (x[a] - x[b]) ** 2 + (y[a] - y[b]) ** 2 + (z[a] - z[b]) ** 2 <= chord[which] ** 2
            yield a[near], b[near]


def all_pairs(batches: Iterator[tuple[Array, Array]]) -> tuple[Array, Array]:
    found = [(np.zeros(0, np.int64), np.zeros(0, np.int64)), *batches]
    return np.concatenate([a for a, _ in found]), np.concatenate([b for _, b in found])
