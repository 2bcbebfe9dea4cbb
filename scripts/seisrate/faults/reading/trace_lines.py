"""Read the points of a trace: from the study, from a GeoJSON geometry, or from a GIS file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from seisrate.arrays import Array
from seisrate.earth.distances import wrap_longitude
from seisrate.errors import InputError
from seisrate.faults.stated import Lines
from seisrate.files.features import open_layer_file, read_gis_features

Points = Sequence[Sequence[float]]


def read_trace(path: Path) -> Lines:
    """Return the trace in a GIS file of one feature."""
    features = read_gis_features(open_layer_file(path))
    if len(features) != 1:
        raise InputError(f"holds {len(features)} features. Keep one, or list the file under `faults.files`.")
    return lines_of_geometry(features[0].get("geometry") or {})


def lines_of_geometry(geometry: Mapping[str, object]) -> Lines:
    """Return the parts of a GeoJSON LineString or MultiLineString."""
    kind = geometry.get("type")
    coordinates = geometry.get("coordinates")
    if kind not in ("LineString", "MultiLineString") or not isinstance(coordinates, list):
        raise InputError(f"holds a {kind}, but a trace is a LineString or a MultiLineString.")
    if kind == "LineString":
        return clean_lines([coordinates])
    return clean_lines(coordinates)


def clean_lines(lines: Sequence[Points]) -> Lines:
    """Return lists of points as arrays, without heights, repeated points, or parts that have no length.

    >>> clean_lines([[[190, 5, 0], [190, 5, 0], [191, 6, 0]], [[0, 0]]])
    (array([[-170.,    5.],
           [-169.,    6.]]),)
    """
    try:
        parts = [np.array([point[:2] for point in line], float).reshape(-1, 2) for line in lines]
    except (TypeError, ValueError, KeyError):
        raise InputError("a trace is a list of [longitude, latitude] points.") from None
    kept_parts = []
    for part in parts:
        if not (np.abs(part) <= [360, 90]).all():
            raise InputError("the trace has a point off the globe. Write longitude, latitude in degrees.")
        points = _without_repeats(np.column_stack([wrap_longitude(part[:, 0]), part[:, 1]]))
        if len(points) > 1:
            kept_parts.append(points)
    if not kept_parts:
        raise InputError("the trace has no length. Give two or more different points.")
    return tuple(kept_parts)


def _without_repeats(points: Array) -> Array:
    has_moved = np.ones(len(points), bool)
    has_moved[1:] = (points[1:] != points[:-1]).any(axis=1)
    return points[has_moved]
