"""A fault's surface as parallelograms, and distances to ruptures on it. All in km: east, north and down."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array

Layers = Sequence[Sequence[float]]
"""Top, bottom and dip of each depth range."""
_ASPECT_RATIO = 1.5
_MOST_PLACES = (25, 3)
_LEAST_STEP_KM = 2.0


@dataclass(frozen=True)
class Surface:
    """A row for each parallelogram: a corner, its edges along strike and down dip, and where it lies on the whole.

    `along` is in km. `down` runs from 0 at the top edge to 1 at the bottom.
    """

    corner: Array
    strike: Array
    dip: Array
    along: Array
    down: Array

    @property
    def length(self) -> float:
        return float(self.along.max())

    @property
    def width(self) -> float:
        return float(np.linalg.norm(self.dip, axis=1) @ np.diff(self.along)[:, 0] / self.length)

    @property
    def depths(self) -> tuple[float, float]:
        return float(self.corner[:, 2].min()), float((self.corner + self.dip)[:, 2].max())

    @property
    def mean_dip(self) -> float:
        return float(
            np.degrees(np.arcsin(min(self.dip[:, 2] @ np.diff(self.along)[:, 0] / self.length / self.width, 1)))
        )

    def part(self, along: tuple[float, float], down: tuple[float, float]) -> "Surface":
        a, d = self.along.clip(*along), self.down.clip(*down)
        kept = (np.diff(a)[:, 0] > 1e-9) & (np.diff(d)[:, 0] > 1e-9)
        s, t = ((cut - whole[:, :1])[kept] / np.diff(whole)[kept] for cut, whole in ((a, self.along), (d, self.down)))
        strike, dip = self.strike[kept], self.dip[kept]
        corner = self.corner[kept] + s[:, :1] * strike + t[:, :1] * dip
        return Surface(
            corner, strike * np.diff(s), dip * np.diff(t), a[kept] - along[0], (d[kept] - down[0]) / np.diff(down)
        )


def build_surface(segments: Sequence[tuple[Sequence[Array], Layers]]) -> Surface:
    """Each segment's trace, in one or more parts, is carried down dip to the right of its mean strike."""
    rows, reached = [], 0.0
    heading = sum(part[-1] - part[0] for parts, _ in segments for part in parts)
    for parts, layers in sorted(segments, key=lambda segment: float(segment[0][0].mean(axis=0) @ heading)):
        east, north = np.sum([part[-1] - part[0] for part in parts], axis=0)
        right = np.array([north, -east]) / max(np.hypot(east, north), 1e-9)
        slopes = [np.append(right / np.tan(np.radians(dip)), 1) for _, _, dip in layers]
        downs = [slope * (bottom - top) for slope, (top, bottom, _) in zip(slopes, layers, strict=True)]
        tops = slopes[0] * layers[0][0] + np.cumsum([np.zeros(3), *downs], axis=0)
        depth = np.cumsum([0, *np.linalg.norm(downs, axis=1)])
        for part in sorted(parts, key=lambda part: float(part.mean(axis=0) @ heading)):
            points = np.column_stack([part, np.zeros(len(part))])
            for start, edge in zip(points, np.diff(points, axis=0), strict=False):
                along = (reached, reached := reached + float(np.linalg.norm(edge)))
                rows += [
                    (start + tops[k], edge, down, along, depth[k : k + 2] / depth[-1]) for k, down in enumerate(downs)
                ]
    return Surface(*map(np.array, zip(*rows, strict=True)))


def _to_parallelograms(sites: Array, corner: Array, u: Array, v: Array) -> Array:
    offset = sites[:, None] - corner

    def to_edge(start: Array, edge: Array) -> Array:
        along = ((start * edge).sum(axis=2) / np.maximum((edge**2).sum(axis=1), 1e-18)).clip(0, 1)
        return ((start - along[..., None] * edge) ** 2).sum(axis=2)

    squared = np.minimum.reduce(
        [to_edge(offset, u), to_edge(offset, v), to_edge(offset - v, u), to_edge(offset - u, v)]
    )
    uu, uv, vv, pu, pv = ((a * b).sum(axis=-1) for a, b in ((u, u), (u, v), (v, v), (offset, u), (offset, v)))
    determinant = np.where(uu * vv - uv**2 > 1e-12, uu * vv - uv**2, np.nan)
    s, t = (pu * vv - pv * uv) / determinant, (pv * uu - pu * uv) / determinant
    inside = ((offset - s[..., None] * u - t[..., None] * v) ** 2).sum(axis=2)
    return np.sqrt(np.where((s >= 0) & (s <= 1) & (t >= 0) & (t <= 1), inside, squared).min(axis=1))


def _across_and_beyond(sites: Array, surface: Surface) -> tuple[Array, Array]:
    """Rx and Ry0 in the generalised coordinates of Spudich and Chiou (2015), which bend smoothly with the top edge."""
    top = surface.down[:, 0] < 1e-9
    edge, offset = surface.strike[top, :2], sites[:, None] - surface.corner[top, :2]
    length = np.linalg.norm(edge, axis=1)
    u = (offset * edge).sum(axis=2) / length
    t = (offset[..., 0] * edge[:, 1] - offset[..., 1] * edge[:, 0]) / length
    t = np.where(np.abs(t) < 1e-6, 1e-6, t)
    weight = (np.arctan((length - u) / t) + np.arctan(u / t)) / t
    across, along = ((weight * x).sum(axis=1) / weight.sum(axis=1) for x in (t, u + surface.along[top, 0]))
    return across, np.maximum(np.maximum(-along, along - surface.length), 0)


def distances(sites: Array, surface: Surface) -> dict[str, Array]:
    """`rrup`, `rjb`, `rx` (positive over the hanging wall) and `ry0`, for rows of (east, north)."""
    edges = surface.corner, surface.strike, surface.dip
    rx, ry0 = _across_and_beyond(sites, surface)
    return {
        "rrup": _to_parallelograms(np.column_stack([sites, np.zeros(len(sites))]), *edges),
        "rjb": _to_parallelograms(sites, *(edge[:, :2] for edge in edges)),
        "rx": rx,
        "ry0": ry0,
    }


def floating(surface: Surface, area_share: float, longest_share: float = 1.0) -> Iterator[Surface]:
    """Equally likely places for a rupture with this share of the area. `longest_share` is a characteristic one's."""
    if area_share >= 1 - 1e-9:
        yield surface
        return
    length, width = surface.length, surface.width
    aspect = min(_ASPECT_RATIO, longest_share * length / width)
    down = min(max(np.sqrt(area_share * length / width / aspect), area_share), 1)
    along = area_share / down * length
    rooms = (length - along, (1 - down) * width)
    counts = [
        int(np.clip(np.ceil(room / _LEAST_STEP_KM), 1, most)) for room, most in zip(rooms, _MOST_PLACES, strict=True)
    ]
    for start in (np.arange(counts[0]) + 0.5) / counts[0] * rooms[0]:
        for top in (np.arange(counts[1]) + 0.5) / counts[1] * (1 - down):
            yield surface.part((start, start + along), (top, top + down))
