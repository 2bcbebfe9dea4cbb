"""Declustering by nearest neighbours in space, time and magnitude (Zaliapin and Ben-Zion, 2013, at second hand).

An event's neighbour is the strictly earlier event i with the least

    η = t × max(r, 0.1 km)^1.6 × 10^(−Mᵢ),

where t is the time between them in years of 365.25 days, and r the distance between their epicentres. The two are
linked if log10 η is below a threshold.

The search is exact. The earlier events are taken in classes one magnitude unit wide, and in rings of growing radius.
One in a ring of inner radius ρ can win only if t ≤ the best η so far × 10^(the top M of its class) / ρ^1.6. So the
further the ring, the shorter the time to be searched.
"""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.earth.cells import candidate_pairs, km_between, on_a_plane
from seisrate.earth.distances import EARTH_RADIUS_KM
from seisrate.earth.times import DAY
from seisrate.progress import progress

_FRACTAL_DIMENSION = 1.6
_LEAST_KM = 0.1
_YEAR = 365.25 * DAY
_SEEDS = 2
_RING_GROWTH = 4


@dataclass(frozen=True)
class NearestNeighbours:
    """Each event's neighbour, and log10 of its η. One that has no earlier event has -1, and infinity."""

    neighbour: Array
    log_eta: Array


@dataclass(frozen=True)
class _Class:
    """The events of one unit of magnitude."""

    members: Array
    top_magnitude: float
    earlier_count: Array
    """For every event of the catalog, how many members are strictly earlier."""


def nearest_neighbours(time: Array, xyz: Array, magnitude: Array) -> NearestNeighbours:
    """Return the neighbours of events that are in order of time. `time` is in ticks, and `xyz` Earth-centred."""
    best = NearestNeighbours(np.full(len(time), -1), np.full(len(time), np.inf))

    def try_pairs(later: Array, earlier: Array, least_km: float = _LEAST_KM) -> None:
        """Pairs that are nearer than `least_km` have been tried. Most others cannot win even at that distance."""
        log_time = np.log10((time[later] - time[earlier]) / _YEAR) - magnitude[earlier]
        may_win = np.flatnonzero(log_time + _FRACTAL_DIMENSION * np.log10(least_km) <= best.log_eta[later])
        later, earlier = later[may_win], earlier[may_win]
        distance_km = np.maximum(km_between(xyz, later, earlier), _LEAST_KM)
        log_eta = log_time[may_win] + _FRACTAL_DIMENSION * np.log10(distance_km)
        is_better = log_eta < best.log_eta[later]
        later, earlier, log_eta = later[is_better], earlier[is_better], log_eta[is_better]
        np.minimum.at(best.log_eta, later, log_eta)
        is_best = log_eta == best.log_eta[later]
        best.neighbour[later[is_best]] = earlier[is_best]

    classes = []
    for unit in np.unique(np.floor(magnitude))[::-1]:
        members = np.flatnonzero(np.floor(magnitude) == unit)
        classes.append(_Class(members, magnitude[members].max(), np.searchsorted(time[members], time)))
        for back in range(1, _SEEDS + 1):
            later = np.flatnonzero(classes[-1].earlier_count >= back)
            try_pairs(later, members[classes[-1].earlier_count[later] - back])

    plane = on_a_plane(xyz)
    # The seekers of a class are the events that have an earlier member besides the seeds within reach.
    seekers = [np.flatnonzero(size.earlier_count > _SEEDS) for size in classes]
    for inner_km in progress(_inner_radii_km(xyz), "nearest neighbours, rings"):
        for number, size in enumerate(classes):
            later = seekers[number]
            member_time = time[size.members]
            log_years = best.log_eta[later] + size.top_magnitude - _FRACTAL_DIMENSION * np.log10(inner_km)
            reach = np.minimum(10**log_years * _YEAR * (1 + 1e-9) + 1, time[-1] - time[0]).astype(np.int64)
            stop = size.earlier_count[later] - _SEEDS
            is_open = member_time[stop - 1] >= time[later] - reach
            seekers[number] = later = later[is_open]
            if len(later):
                first = np.searchsorted(member_time, time[later] - reach[is_open])
                for pairs in candidate_pairs(plane, size.members, later, first, stop[is_open], _RING_GROWTH * inner_km):
                    try_pairs(*pairs, least_km=inner_km)
    return best


def _inner_radii_km(xyz: Array) -> list[float]:
    """Return rings that reach across the whole catalog. The first is a disc."""
    across_km = min(2 * km_between(xyz, 0, slice(None)).max(), np.pi * EARTH_RADIUS_KM)
    radii = [_LEAST_KM]
    while radii[-1] * _RING_GROWTH < across_km:
        radii.append(radii[-1] * _RING_GROWTH)
    return radii
