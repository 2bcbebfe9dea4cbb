"""From flagged cells to the box and the hours of an exclusion zone. The method is ours.

A zone should remove blasts and spare earthquakes. Earthquakes come evenly round the clock, so the night shows how many
there are. If a zone has n events in its w hours, and the night has r events an hour, it removes about r w earthquakes
and n − r w blasts. Its hours and its edges are set in turn, where its gain is greatest:

    gain = blasts − 2 × earthquakes = n − 3 r w.

A cell with 75% of its events by day, which is the least that is flagged, then just breaks even. As in the test of
the cells, the events of one small cell in one day or night count as one.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from seisrate.arrays import Array
from seisrate.catalog.blasts.day_and_night import (
    CELL_DEGREES,
    DAY_ENDS,
    DAY_STARTS,
    CellsOfDegrees,
    FlaggedCells,
    TimedEpicentres,
)
from seisrate.earth.times import HOUR

_EARLIEST_HOUR = 6
_LATEST_HOUR = 20
_FURTHEST_GROWTH_DEGREES = 1
_WEST, _EAST, _SOUTH, _NORTH = range(4)


@dataclass(frozen=True)
class BlastPlace:
    """A place and its hours. The fields are columns of the table `blast_places`."""

    name: str
    west: float
    east: float
    south: float
    north: float
    from_hour: int
    to_hour: int
    cell_degrees: float
    day_count: int
    night_count: int
    p_value: float

    @property
    def exclusion_zone(self) -> str:
        """The entry of `catalog.cull.exclusion_zones` that removes its events, as YAML."""
        region = f"{{west: {self.west:g}, east: {self.east:g}, south: {self.south:g}, north: {self.north:g}}}"
        return f"{{name: {self.name}, region: {region}, solar_hours: [{self.from_hour}, {self.to_hour}]}}"


def place_of(cells: FlaggedCells, events: TimedEpicentres, is_free: Array) -> BlastPlace:
    """Return the place that some flagged cells are part of. `is_free` marks the events that no other place holds."""
    seed = events.select(cells.rows)
    from_hour, to_hour = _best_hours(seed)
    seed = seed.select((_hour(seed) >= from_hour) & (_hour(seed) < to_hour))

    # Longitudes run on past 180 without a jump.
    meridian = seed.longitude[0]
    seed_outwards = _outwards(_wrapped(seed.longitude - meridian) + meridian, seed.latitude)
    edges = seed_outwards.max(axis=1)
    furthest = edges + _FURTHEST_GROWTH_DEGREES
    near = events.select(is_free & (-events.latitude <= furthest[_SOUTH]) & (events.latitude <= furthest[_NORTH]))
    outwards = _outwards(_wrapped(near.longitude - meridian) + meridian, near.latitude)
    is_near = _is_within(furthest, outwards)
    near, outwards = near.select(is_near), outwards.compress(is_near, axis=1)
    gain = _weights(near) * _gain_by_hour(from_hour, to_hour)[_hour(near)]
    edges = _best_edges(edges, outwards, gain, cells.cell_degrees)
    from_hour, to_hour = _best_hours(near.select(_is_within(edges, outwards)))

    # The edges go out to the next hundredth of a degree, so that no box is empty.
    west, east, south, north = (np.floor(edges * 100 + 1e-6) + 1) / 100 * [-1, 1, -1, 1]
    return BlastPlace(
        name=_name(float(_wrapped((west + east) / 2)), (south + north) / 2),
        west=round(float(_wrapped(west)), 2),
        east=round(float(-_wrapped(-east)), 2) + 0.0,
        south=max(float(south), -90) + 0.0,
        north=min(float(north), 90),
        from_hour=from_hour,
        to_hour=to_hour,
        cell_degrees=cells.cell_degrees,
        day_count=cells.day_count,
        night_count=cells.night_count,
        p_value=cells.p_value,
    )


def _name(longitude: float, latitude: float) -> str:
    north_or_south = "S" if latitude < 0 else "N"
    east_or_west = "W" if longitude < 0 else "E"
    return f"blasts at {abs(latitude):.2f}{north_or_south} {abs(longitude):.2f}{east_or_west}"


def _wrapped(longitude: Array) -> Array:
    return (longitude + 180) % 360 - 180


def _hour(events: TimedEpicentres) -> Array:
    return events.time // HOUR % 24


def _weights(events: TimedEpicentres) -> Array:
    """Return 1 over the number of events that share each one's cell and its day or night."""
    half_day = events.half_days() - events.half_days().min()
    keys = CellsOfDegrees(CELL_DEGREES[0]).cell_of(events) * (half_day.max() + 1) + half_day
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return 1 / counts[which]


def _gain_by_hour(from_hour: int, to_hour: int) -> Array:
    """Return what one event in each hour of the day adds to the gain of a zone that has these hours.

    >>> _gain_by_hour(10, 14)[5:15]
    array([-1., -1.,  0.,  0.,  0.,  1.,  1.,  1.,  1.,  0.])
    """
    hour = np.arange(24)
    is_in_hours = (hour >= from_hour) & (hour < to_hour)
    is_night = ((hour < DAY_STARTS) | (hour >= DAY_ENDS)) & ~is_in_hours
    return is_in_hours - 3 * is_night * is_in_hours.sum() / is_night.sum()


def _best_hours(events: TimedEpicentres) -> tuple[int, int]:
    """Return the hours of greatest gain that hold any event, and the fewest such hours on a tie.

    Each hour costs half an event, or a hundredth of them if that is more. So stray earthquakes do not stretch the
    hours where the nights happen to be empty.
    """
    counts = np.bincount(_hour(events), weights=_weights(events), minlength=24)
    cost = max(0.5, 0.01 * counts.sum())
    scores = {}
    for from_hour, to_hour in combinations(range(_EARLIEST_HOUR, _LATEST_HOUR + 1), 2):
        if counts[from_hour:to_hour].any():
            length = to_hour - from_hour
            scores[from_hour, to_hour] = (round(counts @ _gain_by_hour(from_hour, to_hour) - cost * length, 6), -length)
    return max(scores, key=scores.__getitem__)


def _outwards(longitude: Array, latitude: Array) -> Array:
    """Return how far west, east, south and north each event lies. An edge of a box is a limit on one of the four."""
    return np.array([-longitude, longitude, -latitude, latitude])


def _best_edges(first_edges: Array, outwards: Array, gain: Array, cell_degrees: float) -> Array:
    """Return the edges, moved in or out, singly or all together, again and again while that adds to the gain.

    One move outwards reaches as far as a cell, or as half the box if that is more. Each cell's width that an edge
    moves out costs half an event, so that the box does not wander from one stray earthquake to the next.
    """
    edges = first_edges
    has_moved = True
    while has_moved:
        has_moved = False
        for sides in ([_WEST], [_EAST], [_SOUTH], [_NORTH], [_WEST, _EAST, _SOUTH, _NORTH]):
            limits = edges.copy()
            limits[sides] += max(cell_degrees, (edges[_WEST] + edges[_EAST]) / 2, (edges[_SOUTH] + edges[_NORTH]) / 2)
            in_reach = np.flatnonzero(_is_within(limits, outwards))
            degrees_out = (outwards[sides].take(in_reach, axis=1) - edges[sides, None]).max(axis=0)
            stops, stop = np.unique(degrees_out, return_inverse=True)
            gain_to_stop = np.cumsum(np.bincount(stop, weights=gain[in_reach]))
            score = np.where(gain_to_stop > 0, gain_to_stop - len(sides) * stops / cell_degrees / 2, -np.inf)
            if score.max() > gain[_is_within(edges, outwards)].sum() + 1e-6:
                taken = in_reach[(stop <= score.argmax()) & (gain[in_reach] > 0)]
                edges = outwards[:, taken].max(axis=1)
                has_moved = True
    return edges


def _is_within(edges: Array, outwards: Array) -> Array:
    return np.logical_and.reduce(outwards <= edges[:, None])
