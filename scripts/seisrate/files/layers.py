"""Read a GIS layer, from a shapefile or a GeoPackage, as geometries in degrees and columns of attributes."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa

from seisrate.arrays import Array
from seisrate.errors import InputError, KeyNeeded, suggest
from seisrate.files.archives import RawFile
from seisrate.messages import about_file
from seisrate.progress import log

SHAPEFILE_START = "\0\0'\n"
GEOPACKAGE_START = "SQLite format 3\0"

_UNDEFINED_SYSTEMS = ("undefined", "unknown")


@dataclass
class GisLayer:
    """The features of one layer."""

    geometries: Array
    """A Shapely geometry for each feature, or None, in degrees of longitude and latitude on WGS 84."""
    attributes: pa.Table


def read_layer(file: RawFile, layer_name: str | None = None) -> GisLayer:
    """Return the file's one layer, or the one that is named."""
    import shapely
    from pyogrio import list_layers, raw
    from pyogrio.errors import DataLayerError, DataSourceError

    # GDAL gets a copy under a name of our choosing. So the limits on unpacking hold, and it opens no other file.
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = _copy_into(Path(folder), file)
        try:
            names = [name for name, geometry_type in list_layers(path) if geometry_type is not None]
            layer_name = _choose_layer(names, layer_name)
            description, table = _read_table(path, layer_name, file.name)
            geometry_name = description["geometry_name"] or "wkb_geometry"
            try:
                geometries = shapely.from_wkb(table[geometry_name].to_pylist(), on_invalid="fix")  # It closes rings.
            except NotImplementedError:  # Shapely has no curves. GDAL's other reader turns them into short lines.
                geometries = shapely.from_wkb(raw.read(path, layer=layer_name, columns=[])[2], on_invalid="fix")
        except (
            DataSourceError,
            DataLayerError,
            pa.ArrowException,
            OSError,
            UnicodeError,
            shapely.GEOSException,
        ) as error:
            cause = str(error).replace(folder, "")[:200]
            raise InputError(f"is not a GIS layer that can be read ({cause}). Export it again.") from None
    return GisLayer(in_degrees(geometries, description["crs"]), table.drop_columns([geometry_name]))


def _read_table(path: Path, layer_name: str, file_name: str) -> tuple[dict[str, str | None], pa.Table]:
    """A shapefile need not state its encoding. Like a text table, it is then UTF-8, or else Windows-1252."""
    from pyogrio import read_arrow

    try:
        description, table = read_arrow(path, layer=layer_name)
        table.validate(full=True)
    except (UnicodeError, pa.ArrowInvalid):
        if path.suffix != ".shp":
            raise
        log.warning(
            about_file(file_name, "is not UTF-8 and was read as Windows-1252; add a .cpg file if its names look wrong")
        )
        description, table = read_arrow(path, layer=layer_name, encoding="cp1252")
        table.validate(full=True)
    return description, table


def in_degrees(geometries: Array, system: str | None) -> Array:
    """Return geometries in longitude and latitude on WGS 84. With no coordinate system they must be degrees already."""
    import shapely

    if system is None or _is_placeholder(system):
        x, y = shapely.get_coordinates(geometries).T
        if (np.abs(x) > 360).any() or (np.abs(y) > 90).any():
            raise InputError(
                "states no projection, and its coordinates cannot be degrees. Export it with its projection."
            )
        return geometries

    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(f"has a projection that is not known ({system[:80]}). Export it in WGS 84.") from None

    def transform(coordinates: Array) -> Array:
        coordinates[:, 0], coordinates[:, 1] = transformer.transform(coordinates[:, 0], coordinates[:, 1])
        return coordinates

    return shapely.transform(geometries, transform, include_z=None)


def _is_placeholder(system: str) -> bool:
    """Return whether a coordinate system's name says only that it is not known. A projection counts under any name."""
    if "PROJ" in system[:8]:
        return False
    name = system[:40].lower()
    return any(word in name for word in _UNDEFINED_SYSTEMS)


def _copy_into(folder: Path, file: RawFile) -> Path:
    if file.head.startswith(GEOPACKAGE_START):
        path = folder / "layer.gpkg"
    elif file.head.startswith(SHAPEFILE_START):
        path = folder / "layer.shp"
        for suffix in (".shx", ".dbf"):
            if suffix not in file.companions:
                raise InputError(f"is a shapefile without its {suffix} file. Keep all its files together, or zip them.")
        for suffix, companion in file.companions.items():
            path.with_suffix(suffix).write_bytes(companion.read())
    else:
        raise InputError("is not GeoJSON, KML, a shapefile or a GeoPackage. Export it as one of those.")
    path.write_bytes(file.read())
    return path


def _choose_layer(names: list[str], stated_name: str | None) -> str:
    if stated_name is not None:
        if stated_name not in names:
            raise InputError(f"has no layer '{stated_name}'. {suggest(stated_name, names)}")
        return stated_name
    if not names:
        raise InputError("has no layer with geometries.")
    if len(names) > 1:
        raise KeyNeeded(f"has several layers ({', '.join(names)}). Name one with `layer`.")
    return names[0]
