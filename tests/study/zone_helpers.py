"""Small files of zones, and their fits."""

import json

import shapely

from seisrate.study.fit_entries import FitEntry
from seisrate.study.zones import resolve_fits

TABLE = [{"magnitude": 3, "start": 1990}]


def zone_file(folder, *rows):
    """Each zone is a strip 10° wide, unless its row has a `geometry`."""
    features = []
    for number, row in enumerate(rows):
        geometry = row.pop("geometry", shapely.box(10 * number - 1, -1, 10 * number + 9, 40))
        features.append({"type": "Feature", "properties": row, "geometry": geometry.__geo_interface__})
    (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return str(folder / "zones.geojson")


def listed(path, columns=None, **keys):
    keys = {"name": "z", "bin_width": 0.5, "m_max": 7, "completeness": TABLE, "end": 2020} | keys
    return resolve_fits([FitEntry(**keys, zones={"path": path, "columns": columns or {}})])
