"""The zones with their results, as a GeoPackage."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import shapely

from seisrate.earth.regions import Shape, polygons_in, turned_copies

_CREATED = "2000-01-01T00:00:00.000Z"
"""A GeoPackage records when it was made. The true time would give other bytes for the same results."""
_GLOBE = shapely.box(-180, -90, 180, 90)


def write_zones(path: Path, zones: pd.DataFrame) -> None:
    """Write the `zone_table` as the layer `zones`, in WGS 84. A zone that crosses 180° is cut there."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    attributes = pa.Table.from_pandas(zones.drop(columns="outline"), preserve_index=False)
    layer = attributes.append_column("geom", pa.array([_within_180(outline).wkb for outline in zones.outline]))
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _CREATED})
    try:
        pyogrio.write_arrow(
            layer,
            path,
            layer="zones",
            driver="GPKG",
            geometry_name="geom",
            geometry_type="MultiPolygon",
            crs="EPSG:4326",
        )
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from None


def _within_180(outline: Shape) -> shapely.MultiPolygon:
    return shapely.MultiPolygon(
        [part for copy in turned_copies(outline) for part in polygons_in(copy.intersection(_GLOBE))]
    )
