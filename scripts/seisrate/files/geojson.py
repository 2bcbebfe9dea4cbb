"""Read the features of a GeoJSON text."""

import json
from typing import Any

from seisrate.errors import InputError

Feature = dict[str, Any]
"""A GeoJSON feature as it was parsed. Its `geometry` and its `properties` are each a dictionary, empty or absent."""


def read_features(content: str) -> list[Feature]:
    """Return the features of a collection. A lone feature, or a bare geometry, counts as a collection of one.

    >>> read_features('{"type": "Point", "coordinates": [-112, 40]}')
    [{'geometry': {'type': 'Point', 'coordinates': [-112, 40]}}]
    """
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: is not valid JSON ({error.msg}). Is it cut short?") from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or has too long a number, to be GeoJSON.") from None
    if not isinstance(document, dict) or "type" not in document:
        raise InputError("is JSON but not GeoJSON: it has no `type`.")

    if document["type"] == "FeatureCollection":
        features = document.get("features")
    elif document["type"] == "Feature":
        features = [document]
    else:
        features = [{"geometry": document}]
    if not isinstance(features, list) or not all(_is_feature(feature) for feature in features):
        raise InputError("`features` must be a list of GeoJSON features.")
    return features


def _is_feature(feature: object) -> bool:
    if not isinstance(feature, dict):
        return False
    geometry = feature.get("geometry") or {}
    properties = feature.get("properties") or {}
    return isinstance(geometry, dict) and isinstance(properties, dict)
