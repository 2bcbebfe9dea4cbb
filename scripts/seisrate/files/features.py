"""Read the features of any GIS file: GeoJSON, KML, a shapefile or a GeoPackage, bare or zipped, in any projection."""

from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa

from seisrate.errors import InputError, KeyNeeded, suggest
from seisrate.files.archives import RawFile, open_raw
from seisrate.files.encodings import decode
from seisrate.files.geojson import Feature, read_features_and_system
from seisrate.files.kml import is_kml, read_placemarks
from seisrate.files.layers import GEOPACKAGE_START, SHAPEFILE_START, in_degrees, read_layer


def is_gis_file(file: RawFile) -> bool:
    """Return whether `read_gis_features` reads the file."""
    return _is_geojson(file) or is_kml(file.head) or file.head.startswith((SHAPEFILE_START, GEOPACKAGE_START))


def _is_geojson(file: RawFile) -> bool:
    return file.head.lstrip("\ufeff \t\n").startswith("{")


def open_layer_file(path: Path, layer: str | None = None) -> RawFile:
    """Return the file at `path`. Of an archive, return its one GIS file, or the one whose name `layer` gives."""
    files = open_raw(path)
    if len(files) == 1:
        return files[0]
    layers = {PurePosixPath(file.name).stem: file for file in files if is_gis_file(file)}
    if layer in layers:
        return layers[layer]
    if len(layers) == 1:
        return next(iter(layers.values()))
    if not layers:
        raise InputError(f"holds {len(files)} files where one is wanted. Unpack it and name that one.")
    if layer is None:
        raise KeyNeeded(f"has several layers ({', '.join(layers)}). Name one with `layer`.")
    raise InputError(f"has no layer '{layer}'. {suggest(layer, layers)}")


def read_gis_features(file: RawFile, layer: str | None = None) -> list[Feature]:
    """Return the features as GeoJSON has them, in degrees on WGS 84. `layer` chooses among those of a GeoPackage."""
    if is_kml(file.head):
        return read_placemarks(file.read())
    if _is_geojson(file):
        return _read_geojson(file)

    read = read_layer(file, layer if file.head.startswith(GEOPACKAGE_START) else None)
    features = []
    for geometry, properties in zip(read.geometries, _as_typed(read.attributes).to_pylist(), strict=True):
        features.append({"properties": properties, "geometry": _as_geojson(geometry)})
    return features


def _as_typed(attributes: pa.Table) -> pa.Table:
    """Return numbers of single precision as they were typed: 7.3, and not 7.300000190734863."""
    for number, column in enumerate(attributes.schema):
        if column.type == pa.float32():
            as_typed = attributes[number].cast(pa.string()).cast(pa.float64())
            attributes = attributes.set_column(number, column.name, as_typed)
    return attributes


def _as_geojson(geometry: object) -> object:
    import json

    import shapely

    if geometry is None or shapely.is_empty(geometry):
        return None
    if not np.isfinite(shapely.get_coordinates(geometry)).all():
        return {"type": "geometry that its projection cannot place"}
    return json.loads(shapely.to_geojson(geometry))


def _read_geojson(file: RawFile) -> list[Feature]:
    content, _ = decode(file.read())
    features, system = read_features_and_system(content)
    points = [point for feature in features for point in _points_in((feature.get("geometry") or {}).get("coordinates"))]
    if not points:
        return features

    x, y = np.array([point[:2] for point in points], float).T
    is_off_globe = (np.abs(x) > 360) | (np.abs(y) > 90)
    if system is None and is_off_globe.mean() <= 0.5:
        return features  # A few bad points spoil only their own features.

    import shapely

    degrees = shapely.get_coordinates(in_degrees(shapely.points(x, y), system))
    for point, (longitude, latitude) in zip(points, degrees.tolist(), strict=True):
        point[:2] = longitude, latitude
    return features


def _points_in(coordinates: object) -> list[list[float]]:
    """Return the points in the nested lists of a geometry. They are not copied."""
    if not isinstance(coordinates, list):
        return []
    if len(coordinates) >= 2 and all(isinstance(number, int | float) for number in coordinates[:2]):
        return [coordinates]
    return [point for part in coordinates for point in _points_in(part)]
