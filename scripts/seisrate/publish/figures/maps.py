"""What every map has: a view that may cross 180°, shores and borders, a scale, outlines, names and fault traces."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from seisrate.arrays import Array
from seisrate.earth.distances import EARTH_RADIUS_KM
from seisrate.earth.regions import Shape
from seisrate.publish.figures.coasts import lines_in_view
from seisrate.publish.figures.style import BORDERS_LABEL, RED, short, tick_label

MAP_CREDIT = "The base map is from GSHHG and GMT."

_LEAST_SPAN_DEGREES = 0.3
_MARGIN = 0.05
_MOST_CHANGE_OF_SCALE = 0.1
_MOST_NAMES = 40
_HALF_LETTER_INCHES = 0.035
_GAP = "\u00a0\u00a0"
"""A browser would drop ordinary spaces."""
_HALO = [patheffects.withStroke(linewidth=1.8, foreground="white")]
_BORDERS = {"states": ("#999999", 0.5), "countries": ("#555555", 0.7), "gshhs": ("#4a6b82", 0.5)}
"""The colour and the width of each kind of line."""


@dataclass(frozen=True)
class View:
    """The part of the Earth that a map shows. `east` may be beyond 180."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def around(cls, points: Array, outlines: Sequence[Shape] = ()) -> Self:
        """Return the narrowest view of rows of (longitude, latitude) and of outlines, with a margin."""
        points = np.concatenate([points, *(shapely.get_coordinates(shapely.segmentize(each, 5)) for each in outlines)])
        longitudes = np.unique((points[:, 0] % 360).round(2))
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        west = (longitudes[(gaps.argmax() + 1) % len(gaps)] + 180) % 360 - 180
        width = 360 - gaps.max()
        south, north = points[:, 1].min(), points[:, 1].max()
        margin = max(_MARGIN * max(width, north - south), _LEAST_SPAN_DEGREES / 2)
        # A long, thin view would leave no room for its axes and its scale.
        side_margin = min(max(margin, (north - south - width) / 2), (360 - width) / 2)
        top_margin = max(margin, (width / 4 - (north - south)) / 2)
        return cls(
            west - side_margin, west + width + side_margin, max(south - top_margin, -90), min(north + top_margin, 90)
        )

    @property
    def centre(self) -> float:
        """The longitude of its middle."""
        return (self.west + self.east) / 2

    @property
    def aspect(self) -> float:
        """The length of a degree of latitude over that of one of longitude, at its middle."""
        return 1 / np.cos(np.radians(np.clip((self.south + self.north) / 2, -80, 80)))

    def height_inches(self, width_inches: float, most: float = 6.5) -> float:
        """Return how tall a map of this width is."""
        return min(width_inches * self.aspect * (self.north - self.south) / (self.east - self.west), most)

    def longitudes(self, longitude: Array) -> Array:
        """Return the longitudes of single points, each moved by whole turns into the view."""
        return (longitude - self.centre + 180) % 360 - 180 + self.centre

    def line(self, points: Array) -> Array:
        """Return a line with no jump at 180°, moved by whole turns to lie near the view."""
        longitude = points[:, 0] if np.ptp(points[:, 0]) >= 360 else np.unwrap(points[:, 0], period=360)
        turns = np.round((longitude.mean() - self.centre) / 360)
        return np.column_stack([longitude - 360 * turns, points[:, 1]])

    def rings(self, outline: Shape) -> list[Array]:
        """Return the rings of an outline as lines. The outer ones run anticlockwise, and holes clockwise."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(outline)))
        return [self.line(shapely.get_coordinates(ring)) for ring in rings]


def finish_map(axes: Axes, view: View) -> None:
    """Add the shores, the borders, the axes and the scale."""
    for kind, (colour, width) in _BORDERS.items():
        points = lines_in_view(kind, view.west, view.east, view.south, view.north)
        label = "_shores" if kind == "gshhs" else BORDERS_LABEL
        axes.plot(points[:, 0], points[:, 1], color=colour, linewidth=width, zorder=2.5, label=label)
    axes.set(xlim=(view.west, view.east), ylim=(view.south, view.north), aspect=view.aspect)
    axes.spines[:].set_visible(True)
    axes.locator_params(nbins=5)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: _degrees(180 - (180 - value) % 360, "EW")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _degrees(value, "NS")))
    _draw_scale(axes, view)


def _degrees(value: float, sides: str) -> str:
    value = round(value, 6)
    return f"{abs(value):g}°{'' if value in (0, 180) else sides[int(value < 0)]}"


def _draw_scale(axes: Axes, view: View) -> None:
    """The bar is true at the middle of the map. Its label says so if the scale changes much from there."""
    latitude = view.south + 0.025 * (view.north - view.south)
    middle = (view.south + view.north) / 2
    km_per_degree = np.radians(EARTH_RADIUS_KM) * np.cos(np.radians(middle))
    most_km = (view.east - view.west) * km_per_degree / 4
    power = 10 ** np.floor(np.log10(most_km))
    length_km = max(step * power for step in (1, 2, 5) if step * power <= most_km)
    start = view.west + 0.03 * (view.east - view.west)
    end = start + length_km / km_per_degree
    axes.plot([start, end], [latitude, latitude], color="black", linewidth=2, solid_capstyle="butt", zorder=8)
    label = f"{length_km:,g} km"
    scales = np.cos(np.radians([view.south, view.north])) / np.cos(np.radians(middle))
    if np.abs(scales - 1).max() > _MOST_CHANGE_OF_SCALE:
        label += f" at {_degrees(round(middle), 'NS')}"
    axes.annotate(
        label,
        (end, latitude),
        (3, 0),
        textcoords="offset points",
        va="center",
        fontsize=7,
        path_effects=_HALO,
        zorder=8,
    )


def draw_outlines(axes: Axes, view: View, outlines: Sequence[Shape], label: str, colour: str, style: str = "-") -> None:
    """Draw the edges of some regions."""
    lines = [ring for outline in outlines for ring in view.rings(outline)]
    if lines:
        width = 1.1 if len(outlines) < _MOST_NAMES else 0.5
        axes.add_collection(
            LineCollection(lines, colors=colour, linestyles=style, linewidths=width, label=label, zorder=4)
        )


def draw_names(axes: Axes, view: View, names: Sequence[str], outlines: Sequence[Shape]) -> None:
    """Name the largest outlines, each at the point furthest inside it."""
    labels = []
    for number in np.argsort([-outline.area for outline in outlines], kind="stable")[:_MOST_NAMES]:
        largest_part = max(shapely.get_parts(outlines[number]), key=lambda part: part.area)
        point = view.line(shapely.get_coordinates(shapely.maximum_inscribed_circle(largest_part)))[0]
        labels.append((names[number], point))
    draw_labels(axes, view, labels)


def draw_labels(axes: Axes, view: View, labels: Sequence[tuple[str, Array]], beside: Array | None = None) -> None:
    """Write each name at its point. A name that would lie over an earlier one is left out.

    Given the points of some lines, `beside`, a name goes right or left of its point, where it hides none.
    """
    corner = np.array([view.west, view.south])
    size = np.array([view.east - view.west, view.north - view.south])
    width_inches = min(6, 6 * size[0] / size[1] / view.aspect)
    taken: list[tuple[float, float, float]] = []
    for full_name, point in labels:
        name = short(full_name, 20 if beside is None else 34)
        letter_count = sum(2 if unicodedata.east_asian_width(letter) == "W" else 1 for letter in name)
        half_width = _HALF_LETTER_INCHES * letter_count / width_inches
        x, y = (point - corner) / size
        align = "center"
        if beside is not None:
            goes_right = _is_clear((beside - corner) / size, y, x + 0.015, x + 2 * half_width)
            if not goes_right and not _is_clear((beside - corner) / size, y, x - 2 * half_width, x - 0.015):
                continue
            name, align = (_GAP + name, "left") if goes_right else (name + _GAP, "right")
            x += half_width if goes_right else -half_width
        if any(abs(x - its_x) < half_width + its_half and abs(y - its_y) < 0.03 for its_x, its_y, its_half in taken):
            continue
        taken.append((x, y, half_width))
        axes.text(
            point[0], point[1], name, fontsize=7, ha=align, va="center", path_effects=_HALO, zorder=7, clip_on=True
        )


def _is_clear(points: Array, y: float, left: float, right: float) -> bool:
    """Return whether a name would lie on the map, and over no point. All are shares of the view's width and height."""
    is_hidden = (np.abs(points[:, 1] - y) < 0.008) & (points[:, 0] > left) & (points[:, 0] < right)
    return left > 0 and right < 1 and not is_hidden.any()


def draw_traces(axes: Axes, view: View, traces: pd.DataFrame, colour: str = RED) -> None:
    """Draw the faults that reach into the view, from the table `traces`."""
    points = traces[["longitude", "latitude"]].to_numpy()
    lines = []
    for rows in traces.groupby(["trace_id", "part"]).indices.values():
        line = view.line(points[rows])
        if ((line >= [view.west, view.south]) & (line <= [view.east, view.north])).all(axis=1).any():
            lines.append(line)
    if lines:
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=1.2, label="faults", zorder=5))


def rate_colour_bar(axes: Axes, coloured: ScalarMappable, label: str) -> None:
    """Add a logarithmic colour bar with plain numbers."""
    bar = axes.figure.colorbar(coloured, ax=axes, label=label, shrink=0.7, pad=0.02, aspect=25)
    lowest, highest = coloured.get_clim()
    steps = range(1, 10) if highest < 5 * lowest else (1, 2, 5) if highest < 300 * lowest else (1,)
    bar.ax.yaxis.set_major_locator(LogLocator(subs=steps))
    bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value)))
    bar.ax.yaxis.set_minor_locator(NullLocator())
