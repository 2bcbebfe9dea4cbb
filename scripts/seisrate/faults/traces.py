"""Fault traces. Each is kept so that its fault dips to the right of its direction."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from seisrate.arrays import Array
from seisrate.earth.distances import distance_km, local_km, wrap_longitude
from seisrate.errors import InputError, located
from seisrate.files.archives import open_single
from seisrate.files.encodings import decode
from seisrate.files.geojson import read_features
from seisrate.paths import Locate


@dataclass(frozen=True, eq=False)
class Trace:
    id: str
    parts: tuple[Array, ...]
    length_km: float


def _reach(part: Array) -> Array:
    """East and north from its first point to its last."""
    return local_km(part[-1:], part[0])[0]


def make_trace(lines: Sequence[Any], dip_direction: float | None = None) -> Trace:
    """From one or more lists of [longitude, latitude]. Parts are turned to run the way of the longest."""
    try:
        parts = [np.array([point[:2] for point in line], float).reshape(-1, 2) for line in lines]
    except (TypeError, ValueError, KeyError):
        raise InputError("a trace is a list of [longitude, latitude] points.") from None
    if not all(np.isfinite(part).all() and (np.abs(part) <= [360, 90]).all() for part in parts):
        raise InputError("the trace has a point off the globe. Write longitude, latitude in degrees.")
    parts = [np.column_stack([wrap_longitude(part[:, 0]), part[:, 1]]) for part in parts if len(part) > 1]
    parts = [kept for part in parts if len(kept := part[np.append(True, np.diff(part, axis=0).any(axis=1))]) > 1]
    if not parts:
        raise InputError("the trace has no length. Give two or more different points.")
    lengths = [float(distance_km(*part[:-1].T, *part[1:].T).sum()) for part in parts]
    forward = _reach(parts[int(np.argmax(lengths))])
    if dip_direction is not None:
        right = np.array([-np.cos(np.radians(dip_direction)), np.sin(np.radians(dip_direction))])
        if abs(forward @ right) < 0.05 * np.linalg.norm(forward):
            raise InputError(f"runs along `dip_direction`, {dip_direction:g}, which should point across it.")
        forward = forward if forward @ right >= 0 else -forward
    parts = [part if _reach(part) @ forward >= 0 else part[::-1] for part in parts]
    digest = hashlib.sha256(b"|".join(np.ascontiguousarray(part).tobytes() for part in parts)).hexdigest()
    return Trace(digest[:16], tuple(parts), sum(lengths))


def are_opposed(traces: Sequence[Trace]) -> bool:
    """Whether one runs more than 120 degrees from the one before it."""
    if len(traces) < 2:
        return False
    ways = [
        way / np.linalg.norm(way)
        for trace in traces
        for way in [np.sum([_reach(part) for part in trace.parts], axis=0)]
    ]
    return any(a @ b < -0.5 for a, b in zip(ways, ways[1:], strict=False))


def lines_of(geometry: dict[str, Any]) -> list[Any]:
    kind, points = geometry.get("type"), geometry.get("coordinates")
    if kind not in ("LineString", "MultiLineString") or not isinstance(points, list):
        raise InputError(f"holds a {kind}, but a trace is a LineString or a MultiLineString.")
    return [points] if kind == "LineString" else points


@dataclass
class Traces:
    """Reads each trace once."""

    locate: Locate = Path
    known: dict[tuple[Any, float | None], tuple[Any, Trace]] = field(default_factory=dict)

    def get(self, given: Any, dip_direction: float | None) -> Trace:
        """`given` is a file's name, a list of points, or a GeoJSON geometry in a tuple."""
        key = (given if isinstance(given, str) else id(given), dip_direction)
        if key not in self.known:
            with located(f"geometry.trace: {given}" if isinstance(given, str) else "geometry.trace"):
                if isinstance(given, str):
                    features = read_features(decode(open_single(self.locate(given)).read())[0])
                    if len(features) != 1:
                        raise InputError(
                            f"holds {len(features)} features. Keep one, or list the file under `faults.files`."
                        )
                    lines = lines_of(features[0].get("geometry") or {})
                else:
                    lines = lines_of(given[0]) if isinstance(given, tuple) else [given]
                self.known[key] = given, make_trace(lines, dip_direction)
        return self.known[key][1]
