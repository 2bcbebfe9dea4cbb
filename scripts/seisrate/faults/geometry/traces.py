"""Fault traces. Each is turned so that its fault dips to the right of its direction."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seisrate.arrays import Array
from seisrate.earth.distances import distance_km, local_km
from seisrate.errors import InputError, located
from seisrate.faults.stated import Lines, Preloaded

_LEAST_SINE_ACROSS = 0.05
"""A dip direction within about 3 degrees of the strike does not say to which side the fault dips."""
_OPPOSED_COSINE = -0.5
_ID_LENGTH = 16


@dataclass(frozen=True, eq=False)
class Trace:
    """The line along which a fault meets the surface."""

    id: str
    """A hash of its points, so that equal traces have one id."""
    parts: Lines
    length_km: float
    """Along its parts, without the gaps between them."""


def _end_to_end_km(part: Array) -> Array:
    """Return km east and north from a part's first point to its last."""
    return local_km(part[-1:], origin=part[0])[0]


def _length_km(part: Array) -> float:
    longitude, latitude = part.T
    return float(distance_km(longitude[:-1], latitude[:-1], longitude[1:], latitude[1:]).sum())


def _strike_for(dip_direction: float, direction: Array) -> Array:
    """Return `direction` or its opposite, whichever has the dip direction on its right."""
    azimuth = np.radians(dip_direction)
    ideal_strike = np.array([-np.cos(azimuth), np.sin(azimuth)])
    agreement = direction @ ideal_strike
    if abs(agreement) < _LEAST_SINE_ACROSS * np.linalg.norm(direction):
        raise InputError(f"runs along `dip_direction`, {dip_direction % 360:g}, which should point across it.")
    return direction if agreement >= 0 else -direction


def orient_trace(lines: Lines, dip_direction: float | None = None) -> Trace:
    """Return the trace with all its parts running the way of the longest, or with `dip_direction` on their right.

    A fault that dips west has a trace that runs south:

    >>> northward = np.array([[10.0, 0.0], [10.0, 1.0]])
    >>> trace = orient_trace((northward,), dip_direction=270)
    >>> trace.parts[0].tolist(), round(trace.length_km, 1)
    ([[10.0, 1.0], [10.0, 0.0]], 111.2)
    """
    lengths_km = [_length_km(part) for part in lines]
    longest = lines[int(np.argmax(lengths_km))]
    strike = _end_to_end_km(longest)
    if dip_direction is not None:
        strike = _strike_for(dip_direction, strike)
    parts = []
    for part in lines:
        runs_along_strike = _end_to_end_km(part) @ strike >= 0
        parts.append(part if runs_along_strike else part[::-1])
    point_bytes = b"|".join(np.ascontiguousarray(part).tobytes() for part in parts)
    trace_id = hashlib.sha256(point_bytes).hexdigest()[:_ID_LENGTH]
    return Trace(trace_id, tuple(parts), sum(lengths_km))


def are_opposed(traces: Sequence[Trace]) -> bool:
    """Return whether any trace runs more than 120 degrees from the one before it."""
    if len(traces) < 2:
        return False
    directions = []
    for trace in traces:
        direction = np.sum([_end_to_end_km(part) for part in trace.parts], axis=0)
        directions.append(direction / np.linalg.norm(direction))
    return any(first @ second < _OPPOSED_COSINE for first, second in pairwise(directions))


class TracesInUse:
    """The traces that branches have used. Each is oriented once, however many branches use it."""

    def __init__(self) -> None:
        self._oriented: dict[tuple[Preloaded[Lines], float | None], Trace] = {}

    def orient(self, lines: Preloaded[Lines], dip_direction: float | None) -> Trace:
        """Return the trace that these lines and this dip direction give, and remember it."""
        if (lines, dip_direction) not in self._oriented:
            place = "geometry.trace" if lines.name is None else f"geometry.trace: {lines.name}"
            with located(place):
                self._oriented[lines, dip_direction] = orient_trace(lines.get(), dip_direction)
        return self._oriented[lines, dip_direction]

    def distinct(self) -> list[Trace]:
        """Return each different trace once, in the order of first use."""
        by_id = {trace.id: trace for trace in self._oriented.values()}
        return list(by_id.values())
