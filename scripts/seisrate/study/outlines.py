"""The outline of a study's region, whether the study gives a box, a polygon or a GIS file."""

from collections.abc import Mapping
from pathlib import Path

import shapely

from seisrate.earth.regions import Shape, box, polygon
from seisrate.errors import InputError, located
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


def shape_if_given(region: Region | None, locate: Locate = Path) -> Shape | None:
    """Return the region's outline, or None, which stands for everywhere."""
    return None if region is None else shape(region, locate)


def _read_outline(path: Path) -> Shape:
    """Return the union of all the polygons in a GIS file."""
    from seisrate.files.features import open_layer_file, read_gis_features

    polygons = []
    for feature in read_gis_features(open_layer_file(path)):
        polygons += polygons_of(feature.get("geometry") or {})
    if not polygons:
        raise InputError("holds no polygon.")
    return shapely.union_all(polygons)


def polygons_of(geometry: Mapping[str, object]) -> list[Shape]:
    """Return the parts of a GeoJSON Polygon or MultiPolygon."""
    kind = geometry.get("type")
    coordinates = geometry.get("coordinates") or []
    if kind not in ("Polygon", "MultiPolygon") or not isinstance(coordinates, list):
        raise InputError(f"holds a {kind}, but a region needs polygons.")
    return [polygon(rings) for rings in ([coordinates] if kind == "Polygon" else coordinates)]
