"""The outline of a study's region, whether the study gives a box, a polygon or a GeoJSON file."""

from pathlib import Path

import shapely

from seisrate.earth.regions import Shape, box, polygon
from seisrate.errors import InputError, located
from seisrate.files.encodings import decode
from seisrate.files.geojson import read_features
from seisrate.paths import Locate
from seisrate.study.base import Region


def shape(region: Region, locate: Locate = Path) -> Shape:
    """Return the region's outline. This is the one place where a region's file is read."""
    with located(region.geojson or f"region '{region.name or 'unnamed'}'"):
        if region.polygon:
            return polygon([region.polygon])
        if region.geojson:
            return _read_outline(locate(region.geojson))
        return box(*region.bounds())


def _read_outline(path: Path) -> Shape:
    """Return the union of all the polygons in a GeoJSON file."""
    content, _ = decode(path.read_bytes())
    polygons = []
    for feature in read_features(content):
        geometry = feature.get("geometry") or {}
        coordinates = geometry.get("coordinates") or []
        if geometry.get("type") == "Polygon":
            polygons.append(polygon(coordinates))
        elif geometry.get("type") == "MultiPolygon":
            polygons += [polygon(rings) for rings in coordinates]
        else:
            raise InputError(f"holds a {geometry.get('type')}, but a region needs polygons.")
    if not polygons:
        raise InputError("holds no polygon.")
    return shapely.union_all(polygons)
