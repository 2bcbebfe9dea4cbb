"""The features of a GeoJSON text."""

import json
from typing import Any

from seisrate.errors import InputError


def read_features(content: str) -> list[dict[str, Any]]:
    """A collection's features; a lone feature or a bare geometry counts as one."""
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
    else:
        features = [document if document["type"] == "Feature" else {"geometry": document}]
    if not isinstance(features, list) or not all(
        isinstance(feature, dict)
        and all(isinstance(feature.get(part) or {}, dict) for part in ("geometry", "properties"))
        for feature in features
    ):
        raise InputError("`features` must be a list of GeoJSON features.")
    return features
