"""A fault's surface, as parallelograms that hang from its trace. Coordinates are in km: east, north and down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array

ROUNDING_ERROR = 1e-9
"""A length in km, or a share of a surface, that counts as nothing."""


@dataclass(frozen=True)
class Layer:
    """A range of depths over which the fault has one dip, in degrees."""

    top_km: float
    bottom_km: float
    dip: float


@dataclass(frozen=True)
class Segment:
    """A stretch of fault, which dips to the right of its trace."""

    trace_parts: Sequence[Array]
    """Rows of (east, north) for each part of the trace. A trace with gaps has several parts."""
    layers: Sequence[Layer]
    """From the top down."""


@dataclass(frozen=True)
class Surface:
    """The surface of a fault or of one rupture. Each array has a row for each parallelogram."""

    corner: Array
    """The point (east, north, down) at which the parallelogram's top edge starts."""
    strike_edge: Array
    """The vector from that corner along strike."""
    dip_edge: Array
    """The vector from that corner down dip."""
    along_km: Array
    """Where the parallelogram starts and ends along the surface. Gaps in the trace are not counted."""
    down_share: Array
    """Where it starts and ends down dip, from 0 at the surface's top edge to 1 at its bottom edge."""

    @property
    def length_km(self) -> float:
        """The length along the trace."""
        return float(self.along_km.max())

    @property
    def width_km(self) -> float:
        """The width down dip, averaged along strike."""
        return self._mean_along_strike(np.linalg.norm(self.dip_edge, axis=1))

    @property
    def top_km(self) -> float:
        """The depth of the shallowest point, Ztor."""
        return float(self.corner[:, 2].min())

    @property
    def bottom_km(self) -> float:
        """The depth of the deepest point."""
        return float((self.corner + self.dip_edge)[:, 2].max())

    @property
    def mean_dip(self) -> float:
        """The dip in degrees of a plane with the same width and range of depths: sin(dip) = height / width."""
        height_km = self._mean_along_strike(self.dip_edge[:, 2])
        sine = min(height_km / self.width_km, 1)
        return float(np.degrees(np.arcsin(sine)))

    def _mean_along_strike(self, sizes: Array) -> float:
        """Add up a size of the parallelograms down dip, and average that sum along strike."""
        lengths_km = np.diff(self.along_km)[:, 0]
        return float(sizes @ lengths_km / self.length_km)

    def cut(self, along_km: tuple[float, float], down_share: tuple[float, float]) -> "Surface":
        """Return the part of the surface between two distances along strike and two shares of the width."""
        cut_along = self.along_km.clip(*along_km)
        cut_down = self.down_share.clip(*down_share)
        has_length = np.diff(cut_along)[:, 0] > ROUNDING_ERROR
        has_width = np.diff(cut_down)[:, 0] > ROUNDING_ERROR
        kept = has_length & has_width

        strike_range = _range_within(cut_along[kept], self.along_km[kept])
        dip_range = _range_within(cut_down[kept], self.down_share[kept])
        strike_edge = self.strike_edge[kept]
        dip_edge = self.dip_edge[kept]
        return Surface(
            corner=self.corner[kept] + strike_range[:, :1] * strike_edge + dip_range[:, :1] * dip_edge,
            strike_edge=strike_edge * np.diff(strike_range),
            dip_edge=dip_edge * np.diff(dip_range),
            along_km=cut_along[kept] - along_km[0],
            down_share=(cut_down[kept] - down_share[0]) / np.diff(down_share),
        )


def _range_within(inner: Array, outer: Array) -> Array:
    """Return rows of (start, end) on a scale that runs from 0 to 1 over the same row of `outer`."""
    return (inner - outer[:, :1]) / np.diff(outer)


def build_surface(segments: Sequence[Segment]) -> Surface:
    """Return the surface made by carrying each segment's trace down dip, to the right of its mean strike.

    The whole trace of a segment moves in that one direction, so its parallelograms meet at every bend. The trace is
    where the top layer would reach the ground. Segments and parts may come in any order.

    >>> northward = np.array([[0.0, 0.0], [0.0, 40.0]])
    >>> surface = build_surface([Segment([northward], [Layer(top_km=0, bottom_km=10, dip=30)])])
    >>> surface.length_km, round(surface.width_km, 6)
    (40.0, 20.0)
    """
    heading = np.zeros(2)
    for segment in segments:
        for part in segment.trace_parts:
            heading += part[-1] - part[0]

    def place_along_fault(part: Array) -> float:
        return float(part.mean(axis=0) @ heading)

    corners = []
    strike_edges = []
    dip_edges = []
    along_km = []
    down_shares = []
    start_km = 0.0
    for segment in sorted(segments, key=lambda segment: place_along_fault(segment.trace_parts[0])):
        section = _cross_section(segment)
        for part in sorted(segment.trace_parts, key=place_along_fault):
            points = np.column_stack([part, np.zeros(len(part))])
            for point, strike_edge in zip(points[:-1], np.diff(points, axis=0), strict=True):
                end_km = start_km + float(np.linalg.norm(strike_edge))
                for strip in section:
                    corners.append(point + strip.top)
                    strike_edges.append(strike_edge)
                    dip_edges.append(strip.dip_edge)
                    along_km.append((start_km, end_km))
                    down_shares.append(strip.down_share)
                start_km = end_km
    return Surface(
        corner=np.array(corners),
        strike_edge=np.array(strike_edges),
        dip_edge=np.array(dip_edges),
        along_km=np.array(along_km),
        down_share=np.array(down_shares),
    )


@dataclass(frozen=True)
class _Strip:
    """One layer of a segment, seen in cross-section."""

    top: Array
    """The vector from the trace to the top of the layer."""
    dip_edge: Array
    """The vector from the top of the layer to its bottom."""
    down_share: Array


def _cross_section(segment: Segment) -> list[_Strip]:
    east, north = np.sum([part[-1] - part[0] for part in segment.trace_parts], axis=0)
    to_the_right = np.array([north, -east]) / max(np.hypot(east, north), ROUNDING_ERROR)

    def per_km_of_depth(layer: Layer) -> Array:
        return np.append(to_the_right / np.tan(np.radians(layer.dip)), 1)

    top_layer = segment.layers[0]
    to_top_edge = per_km_of_depth(top_layer) * top_layer.top_km
    dip_edges = [per_km_of_depth(layer) * (layer.bottom_km - layer.top_km) for layer in segment.layers]
    tops = to_top_edge + np.cumsum([np.zeros(3), *dip_edges], axis=0)
    down_km = np.cumsum([0, *np.linalg.norm(dip_edges, axis=1)])
    down_share = down_km / down_km[-1]

    strips = []
    for number, dip_edge in enumerate(dip_edges):
        strips.append(_Strip(tops[number], dip_edge, down_share[number : number + 2]))
    return strips
