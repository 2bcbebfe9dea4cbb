"""Read a shapefile or a GeoPackage of points, in any projection. A feature's number stands in for its line."""

import numpy as np
import pyarrow as pa

from seisrate.arrays import Array, arrow_text
from seisrate.files.archives import RawFile
from seisrate.files.layers import GEOPACKAGE_START, SHAPEFILE_START, read_layer
from seisrate.readers.raw import RawRows
from seisrate.readers.tabular.typed_tables import Points, columns_as_text, read_points
from seisrate.study.sources import Reading

HAS_COLUMNS = True

_DECIMALS = 9


def recognises(head: str) -> bool:
    """Return whether the file starts as a shapefile or a GeoPackage does."""
    return head.startswith((SHAPEFILE_START, GEOPACKAGE_START))


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each point as an event, and its attributes as a table's columns."""
    layer = read_layer(file, reading.layer)
    return read_points(columns_as_text(layer.attributes), points_of(layer.geometries), "gis", reading)


def points_of(geometries: Array) -> Points:
    """Return the coordinates of each geometry that is one point. An empty one has none, and any other is a problem."""
    import shapely

    vertex_count = shapely.get_num_coordinates(geometries)
    is_point = vertex_count == 1
    coordinates = np.full((len(geometries), 3), np.nan)
    coordinates[is_point] = shapely.get_coordinates(geometries[is_point], include_z=True)
    x, y, z = (arrow_text(pa.array(column, from_pandas=True)) for column in coordinates.round(_DECIMALS).T)
    return Points(x, y, z, problems=dict.fromkeys(np.flatnonzero(vertex_count > 1).tolist(), "is not a point"))
