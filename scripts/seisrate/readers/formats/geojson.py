"""The USGS's GeoJSON. A feature's number stands in for its line."""

import json
from typing import Any

import numpy as np

from seisrate.files.archives import RawFile
from seisrate.files.encodings import decode
from seisrate.files.geojson import read_features
from seisrate.readers.raw import Collector, RawRows
from seisrate.study.sources import Reading


def recognises(head: str) -> bool:
    return head.lstrip().startswith("{")


def _word(value: Any) -> str | None:
    return None if value is None else str(value).encode(errors="replace").decode()


def _time(value: Any) -> str | None:
    """Milliseconds since 1970, or text."""
    if isinstance(value, int | float) and abs(value) < 3e14:
        return f"{np.datetime64(round(value * 1000), 'us')}Z"
    return _word(value)


def read(file: RawFile, reading: Reading) -> RawRows:
    content, notes = decode(file.read(), reading.encoding)
    found = Collector("geojson")
    features = read_features(content)
    if not any("mag" in (feature.get("properties") or {}) for feature in features) and features:
        notes.append("has no `mag` property, which is where the USGS's GeoJSON has the magnitude")
    for number, feature in enumerate(features, 1):
        properties, geometry = feature.get("properties") or {}, feature.get("geometry") or {}
        point = geometry.get("coordinates") or []
        text = json.dumps(feature, separators=(",", ":"))
        if geometry.get("type", "Point") != "Point" or not isinstance(point, list):
            found.reject(number, text[:1000], "is not a point")
            continue
        longitude, latitude, depth = map(_word, [*point, None, None, None][:3])
        found.event(
            number,
            text,
            id=_word(feature.get("id")),
            time=_time(properties.get("time")),
            updated=_time(properties.get("updated")),
            latitude=latitude,
            longitude=longitude,
            depth=depth,
            event_type=_word(properties.get("type")),
            status=_word(properties.get("status")),
        )
        found.measure(*(_word(properties.get(name)) for name in ("mag", "magType", "net", "magError")))
    return found.rows(notes)
