"""The four distances from a site to a rupture that ground-motion models use. All are in km."""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.hazard.surfaces import ROUNDING_ERROR, Surface

BESIDE_TOP_EDGE_KM = 1e-6
"""A site exactly above the top edge is moved this far onto the hanging wall."""
_LEAST_SQUARED_LENGTH = 1e-18
_LEAST_SQUARED_AREA = 1e-12


@dataclass(frozen=True)
class Distances:
    """The distances from a rupture, with a value for each site."""

    rrup: Array
    """To the nearest point of the rupture."""
    rjb: Array
    """To the nearest point of the ground above the rupture (the Joyner-Boore distance)."""
    rx: Array
    """Across strike from the top edge, measured level. It is positive on the hanging wall."""
    ry0: Array
    """Along strike, beyond the nearer end of the rupture. It is 0 beside the rupture."""


def distances_to(surface: Surface, sites: Array) -> Distances:
    """Return the distances from a rupture's surface to sites on the ground, given as rows of (east, north).

    Rrup and Rjb are exact for that surface. Here a site is 10 km east of a fault that dips east at 30°:

    >>> from seisrate.hazard.surfaces import Layer, Segment, build_surface
    >>> northward = np.array([[0.0, 0.0], [0.0, 40.0]])
    >>> surface = build_surface([Segment([northward], [Layer(top_km=0, bottom_km=10, dip=30)])])
    >>> distances = distances_to(surface, sites=np.array([[10.0, 20.0]]))
    >>> np.concatenate([distances.rrup, distances.rjb, distances.rx, distances.ry0]).round(6)
    array([ 5.,  0., 10.,  0.])
    """
    sites_at_depth_0 = np.column_stack([sites, np.zeros(len(sites))])
    rrup = _distance_to_nearest(sites_at_depth_0, surface.corner, surface.strike_edge, surface.dip_edge)
    # Without their depths, the parallelograms are the rupture as a map shows it.
    rjb = _distance_to_nearest(sites, surface.corner[:, :2], surface.strike_edge[:, :2], surface.dip_edge[:, :2])

    across, along = _generalised_coordinates(surface, sites)
    beyond_an_end = np.maximum(-along, along - surface.length_km)
    return Distances(rrup=rrup, rjb=rjb, rx=across, ry0=np.maximum(beyond_an_end, 0))


def _generalised_coordinates(surface: Surface, sites: Array) -> tuple[Array, Array]:
    """Return each site's place across and along strike, in coordinates that bend smoothly with the top edge.

    They are those of Spudich and Chiou (2015), at second hand. A site lies u along a straight piece of the top edge, of
    length l, and t to its right. The coordinates are the means of t, and of u plus the distance to the piece's start,
    with each piece weighted by the integral of 1 / r² along it:

        weight = (arctan((l - u) / t) + arctan(u / t)) / t
    """
    is_top = surface.down_share[:, 0] < ROUNDING_ERROR
    edge = surface.strike_edge[is_top, :2]
    length = np.linalg.norm(edge, axis=1)
    from_corner = sites[:, None] - surface.corner[is_top, :2]

    u = _dot(from_corner, edge) / length
    t = (from_corner[..., 0] * edge[:, 1] - from_corner[..., 1] * edge[:, 0]) / length
    t = np.where(np.abs(t) < BESIDE_TOP_EDGE_KM, BESIDE_TOP_EDGE_KM, t)
    weight = (np.arctan((length - u) / t) + np.arctan(u / t)) / t

    total_weight = weight.sum(axis=1)
    across = (weight * t).sum(axis=1) / total_weight
    along = (weight * (u + surface.along_km[is_top, 0])).sum(axis=1) / total_weight
    return across, along


def _distance_to_nearest(sites: Array, corner: Array, u: Array, v: Array) -> Array:
    """Return each site's distance to the nearest of the parallelograms with these corners and edges `u` and `v`.

    The nearest point of a parallelogram is the foot of the perpendicular from the site, if that lies inside it.
    Otherwise it is on one of the four sides. This holds in two dimensions and in three.
    """
    from_corner = sites[:, None] - corner
    squared_to_sides = np.minimum.reduce(
        [
            _squared_distance_to_side(from_corner, side=u),
            _squared_distance_to_side(from_corner, side=v),
            _squared_distance_to_side(from_corner - v, side=u),
            _squared_distance_to_side(from_corner - u, side=v),
        ]
    )
    s, t = _foot_of_perpendicular(from_corner, u, v)
    is_foot_inside = (s >= 0) & (s <= 1) & (t >= 0) & (t <= 1)
    from_foot = from_corner - s[..., None] * u - t[..., None] * v
    squared_to_foot = (from_foot**2).sum(axis=2)

    squared_distance = np.where(is_foot_inside, squared_to_foot, squared_to_sides)
    return np.sqrt(squared_distance.min(axis=1))


def _squared_distance_to_side(from_start: Array, side: Array) -> Array:
    squared_length = np.maximum((side**2).sum(axis=1), _LEAST_SQUARED_LENGTH)
    share_along = (_dot(from_start, side) / squared_length).clip(0, 1)
    from_nearest_point = from_start - share_along[..., None] * side
    return (from_nearest_point**2).sum(axis=2)


def _foot_of_perpendicular(point: Array, u: Array, v: Array) -> tuple[Array, Array]:
    """Return the s and t for which s u + t v is nearest to `point`, by solving the two normal equations.

    Both are NaN for a parallelogram with no area, such as a vertical fault on a map.
    """
    uu = _dot(u, u)
    uv = _dot(u, v)
    vv = _dot(v, v)
    pu = _dot(point, u)
    pv = _dot(point, v)
    squared_area = uu * vv - uv**2
    determinant = np.where(squared_area > _LEAST_SQUARED_AREA, squared_area, np.nan)
    s = (pu * vv - pv * uv) / determinant
    t = (pv * uu - pu * uv) / determinant
    return s, t


def _dot(a: Array, b: Array) -> Array:
    return (a * b).sum(axis=-1)
