"""Read the features of a GeoJSON text."""

import json
from typing import Any

from seisrate.errors import InputError, TruncatedFile

Feature = dict[str, Any]
"""A GeoJSON feature as it was parsed. Its `geometry` and its `properties` are each a dictionary, empty or absent."""


def read_features_and_system(content: str) -> tuple[list[Feature], str | None]:
    """Return the features, and the name of the coordinate system if the text states one that is not plain degrees.

    A lone feature, or a bare geometry, counts as a collection of one.

    >>> read_features_and_system('{"type": "Point", "coordinates": [-112, 40]}')
    ([{'geometry': {'type': 'Point', 'coordinates': [-112, 40]}}], None)
    """
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        raise TruncatedFile(f"line {error.lineno}: is not valid JSON ({error.msg}). Is it cut short?") from None
    except RecursionError:
        raise InputError("is nested too deeply to be GeoJSON, which needs fewer than ten levels.") from None
    except ValueError:
        raise InputError("has a number of thousands of digits, so it is not GeoJSON.") from None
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
    return features, _stated_system(document.get("crs"))


def _stated_system(crs: object) -> str | None:
    """Return the name in a `crs` member, which GeoJSON had until 2016 and GIS programs still write."""
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = properties.get("name") if isinstance(properties, dict) else None
    if not isinstance(name, str) or name.endswith(("CRS84", ":4326")):
        return None
    return name


def _is_feature(feature: object) -> bool:
    if not isinstance(feature, dict):
        return False
    geometry = feature.get("geometry") or {}
    properties = feature.get("properties") or {}
    return isinstance(geometry, dict) and isinstance(properties, dict)
