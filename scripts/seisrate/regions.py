"""Which points lie in a region. Edges are inside, and a region may cross 180 degrees."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from seisrate.arrays import Array
from seisrate.decoding import decode
from seisrate.errors import InputError, located
from seisrate.geojson import read_features
from seisrate.study.base import Region

Locate = Callable[[str], Path]
"""Turns a path as the study wrote it into the file on disk."""

Shape = Any
"""A shapely polygon or multipolygon in degrees, whose longitudes run on past 180 without a jump."""

_EDGE = 1e-9


def box(west: float, east: float, south: float, north: float) -> Shape:
    return shapely.box(west, south, east + 360 if east < west else east, north)


def _polygon(rings: list[Any]) -> Shape:
    try:
        outline, *holes = (np.array(ring, dtype=float)[:, :2] for ring in rings)
        if np.abs(outline[:, 1]).max() > 90:
            raise InputError("has a latitude beyond 90. Write points as longitude, latitude in degrees.")
        for ring in (outline, *holes):
            if np.ptp(ring[:, 0]) < 360:
                ring[:, 0] = np.unwrap(ring[:, 0], period=360)
                ring[:, 0] -= 360 * np.round((ring[:, 0].mean() - outline[:, 0].mean()) / 360)
        polygon = shapely.Polygon(outline, holes)
    except InputError:
        raise
    except (ValueError, TypeError, IndexError):
        raise InputError("a polygon needs three or more [longitude, latitude] points.") from None
    if not polygon.is_valid:
        raise InputError(f"the polygon is not valid ({shapely.is_valid_reason(polygon)}). Redraw it.")
    return polygon


def shape(region: Region, locate: Locate = Path) -> Shape:
    with located(region.geojson or f"region '{region.name or 'unnamed'}'"):
        if region.polygon:
            return _polygon([region.polygon])
        if not region.geojson:
            return box(*region.bounds())
        polygons = []
        for feature in read_features(decode(locate(region.geojson).read_bytes())[0]):
            geometry = feature.get("geometry") or {}
            if geometry.get("type") not in ("Polygon", "MultiPolygon"):
                raise InputError(f"holds a {geometry.get('type')}, but a region needs polygons.")
            rings = geometry.get("coordinates") or []
            polygons += [_polygon(part) for part in ([rings] if geometry["type"] == "Polygon" else rings)]
        if not polygons:
            raise InputError("holds no polygon.")
        return shapely.union_all(polygons)


def contains(area: Shape | None, longitude: Array, latitude: Array) -> Array:
    """No area means everywhere."""
    if area is None:
        return np.ones(len(longitude), bool)
    west, south, east, north = area.bounds
    inside = np.zeros(len(longitude), bool)
    band = np.flatnonzero((latitude >= south - _EDGE) & (latitude <= north + _EDGE))
    is_box = area.equals(area.envelope)
    padded = area if is_box else area.buffer(_EDGE, join_style="mitre")
    shapely.prepare(padded)
    for turn in (-360, 0, 360):
        if west - turn > 360 or east - turn < -180 - _EDGE:
            continue
        turned = longitude[band] + turn
        near = np.flatnonzero((turned >= west - _EDGE) & (turned <= east + _EDGE))
        if not is_box:
            near = near[shapely.intersects_xy(padded, turned[near], latitude[band[near]])]
        inside[band[near]] = True
    return inside


def shared_fraction(area: Shape, other: Shape) -> float:
    """How much of `area` lies in `other`, by area in degrees."""
    turned = (shapely.transform(other, lambda xy, turn=turn: xy + [turn, 0]) for turn in (-360, 0, 360))
    return min(1.0, sum(area.intersection(copy).area for copy in turned) / area.area)
