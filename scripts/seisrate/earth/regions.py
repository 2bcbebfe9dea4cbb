"""Which points lie in a region. Edges are inside, and a region may cross 180 degrees."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import shapely

from seisrate.arrays import Array
from seisrate.errors import InputError

Shape: TypeAlias = shapely.Polygon | shapely.MultiPolygon
"""An outline in degrees, whose longitudes run on past 180 without a jump. Its edges are straight in degrees."""

Ring = Sequence[Sequence[float]]
"""The [longitude, latitude] points around a polygon or a hole."""

_EDGE_DEGREES = 1e-9
"""A point this near an edge is on it."""
_TURNS = (-360, 0, 360)


def box(west: float, east: float, south: float, north: float) -> Shape:
    """Return a box. If `east` is less than `west`, the box crosses 180 degrees."""
    if east < west:
        east += 360
    return shapely.box(west, south, east, north)


def polygon(rings: Sequence[Ring]) -> Shape:
    """Return the polygon whose outline is the first ring and whose holes are the others.

    Each edge takes the shorter way round the Earth, so an edge from 179 to -179 crosses 180 degrees.
    """
    try:
        outline, *holes = (np.array(ring, dtype=float)[:, :2] for ring in rings)
        if np.abs(outline[:, 1]).max() > 90:
            raise InputError("has a latitude beyond 90. Write points as longitude, latitude in degrees.")
        for ring in (outline, *holes):
            goes_all_round = np.ptp(ring[:, 0]) >= 360
            if not goes_all_round:
                ring[:, 0] = np.unwrap(ring[:, 0], period=360)
                turns_from_outline = np.round((ring[:, 0].mean() - outline[:, 0].mean()) / 360)
                ring[:, 0] -= 360 * turns_from_outline
        area = shapely.Polygon(outline, holes)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError):
        raise InputError("a polygon needs three or more [longitude, latitude] points.") from None
    if not area.is_valid:
        raise InputError(f"the polygon is not valid ({shapely.is_valid_reason(area)}). Redraw it.")
    return area


def contains(area: Shape | None, longitude: Array, latitude: Array) -> Array:
    """Return whether each point lies in the area or on its edge. No area means everywhere.

    >>> fiji = box(west=177, east=-178, south=-20, north=-15)
    >>> contains(fiji, np.array([179.0, -178.0, 170.0]), np.array([-17.0, -17.0, -17.0]))
    array([ True,  True, False])
    """
    if area is None:
        return np.ones(len(longitude), bool)
    west, south, east, north = area.bounds
    is_box = area.equals(area.envelope)
    padded = area if is_box else area.buffer(_EDGE_DEGREES, join_style="mitre")
    shapely.prepare(padded)

    inside = np.zeros(len(longitude), bool)
    in_latitude = np.flatnonzero((latitude >= south - _EDGE_DEGREES) & (latitude <= north + _EDGE_DEGREES))
    for turn in _TURNS:
        if west - turn > 360 or east - turn < -180 - _EDGE_DEGREES:
            continue
        turned = longitude[in_latitude] + turn
        hits = np.flatnonzero((turned >= west - _EDGE_DEGREES) & (turned <= east + _EDGE_DEGREES))
        if not is_box:
            hits = hits[shapely.intersects_xy(padded, turned[hits], latitude[in_latitude[hits]])]
        inside[in_latitude[hits]] = True
    return inside


def shared_fraction(area: Shape, other: Shape) -> float:
    """Return the share of `area` that lies in `other`, by area in square degrees."""
    shared = 0.0
    for turn in _TURNS:
        turned = shapely.transform(other, lambda points, turn=turn: points + [turn, 0])
        shared += area.intersection(turned).area
    return min(1.0, shared / area.area)
