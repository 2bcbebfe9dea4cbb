"""Read the USGS's GeoJSON, which has one point for each event. A feature's number stands in for its line."""

import json

import numpy as np

from seisrate.files.archives import RawFile
from seisrate.files.encodings import decode
from seisrate.files.geojson import Feature, read_features
from seisrate.readers.collector import Collector
from seisrate.readers.raw import RawRows
from seisrate.study.sources import Reading

_LARGEST_MILLISECONDS = 3e14
"""About 9,500 years. A larger number is passed on as text, and its row is rejected."""

_LONGEST_REJECTED_TEXT = 1000
"""A feature that is not a point may have any number of vertices, so the ledger keeps only this many characters."""


def recognises(head: str) -> bool:
    """Return whether the text starts as a JSON object."""
    return head.lstrip().startswith("{")


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each feature as an event with one magnitude."""
    content, notes = decode(file.read(), reading.encoding)
    features = read_features(content)
    has_magnitudes = any("mag" in (feature.get("properties") or {}) for feature in features)
    if features and not has_magnitudes:
        notes.append("has no `mag` property, which is where the USGS's GeoJSON has the magnitude")

    collector = Collector("geojson")
    for number, feature in enumerate(features, start=1):
        _read_feature(collector, number, feature)
    return collector.raw_rows(notes)


def _read_feature(collector: Collector, number: int, feature: Feature) -> None:
    properties = feature.get("properties") or {}
    geometry = feature.get("geometry") or {}
    coordinates = geometry.get("coordinates") or []
    text = json.dumps(feature, separators=(",", ":"))
    if geometry.get("type", "Point") != "Point" or not isinstance(coordinates, list):
        collector.reject_event(number, text[:_LONGEST_REJECTED_TEXT], "is not a point")
        return

    # A point may lack its depth, or all three coordinates. The USGS writes the depth in km, positive downwards.
    point = dict(zip(("longitude", "latitude", "depth"), coordinates, strict=False))
    collector.add_event(
        number,
        text,
        id=_as_text(feature.get("id")),
        time=_time_text(properties.get("time")),
        updated=_time_text(properties.get("updated")),
        latitude=_as_text(point.get("latitude")),
        longitude=_as_text(point.get("longitude")),
        depth=_as_text(point.get("depth")),
        event_type=_as_text(properties.get("type")),
        status=_as_text(properties.get("status")),
    )
    collector.add_measure(
        value=_as_text(properties.get("mag")),
        scale=_as_text(properties.get("magType")),
        agency=_as_text(properties.get("net")),
        sigma=_as_text(properties.get("magError")),
    )


def _as_text(value: object) -> str | None:
    """Return a JSON value as text. JSON can hold half of a Unicode character, which becomes a question mark."""
    if value is None:
        return None
    return str(value).encode(errors="replace").decode()


def _time_text(value: object) -> str | None:
    """Return a time as text. The USGS writes it as a number of milliseconds since 1970, UTC."""
    if isinstance(value, int | float) and abs(value) < _LARGEST_MILLISECONDS:
        microseconds = round(value * 1000)
        return f"{np.datetime64(microseconds, 'us')}Z"
    return _as_text(value)
