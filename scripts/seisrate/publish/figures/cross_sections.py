"""Cross-sections of each slab, with the events around its top by their class."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from seisrate.arrays import Array, rows_of
from seisrate.earth.distances import from_local_km, local_km
from seisrate.earth.slabs import Slab, slabs_in
from seisrate.paths import slug
from seisrate.publish.figures.maps import MAP_CREDIT, View, finish_map
from seisrate.publish.figures.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Drawing, dots, panels, short
from seisrate.publish.results import ResultTables
from seisrate.study.slabs import SLAB_CLASSES

_COLOURS = {"crustal": GREY, "deep": PURPLE, "outer_rise": GREEN, "intraslab": BLUE, "interface": RED}
_LETTERS = "ABC"
_HALF_WIDTH_KM = 50
_MARGIN_KM = 100
"""How far a section goes on beyond the slab, at each end."""
_ALONG_KM = np.arange(-400.0, 1000, 2)
_MOST_DEPTH_KM = 300
"""Deeper events would leave the interface too small to see."""


@dataclass(frozen=True)
class _CrossSection:
    """A vertical plane through a node, down the slab's dip."""

    origin: Array
    azimuth: float
    """In radians."""

    def points(self, along_km: Array) -> Array:
        """Return rows of (longitude, latitude) on it."""
        return from_local_km(along_km[:, None] * [np.sin(self.azimuth), np.cos(self.azimuth)], self.origin)

    def along_and_across_km(self, points: Array) -> tuple[Array, Array]:
        """Return how far each point is down the dip from the origin, and to the side."""
        east, north = local_km(points, self.origin).T
        sine, cosine = np.sin(self.azimuth), np.cos(self.azimuth)
        return east * sine + north * cosine, east * cosine - north * sine


def cross_section_figures(results: ResultTables, interface_bottoms_km: Mapping[str, float]) -> Iterator[Drawing]:
    """Yield a figure for each slab that has events."""
    sized = results["declustered"]
    classes = results["classes"]
    events = classes.take(rows_of(sized.event_id, key=classes.event_id))
    events = events.assign(longitude=sized.longitude.to_numpy(), latitude=sized.latitude.to_numpy())
    for number, (name, slab) in enumerate(slabs_in(results["slabs"]).items(), start=1):
        if (events.slab == name).any():
            yield _figure(f"sections_{number}_{slug(name)}", slab, interface_bottoms_km[name], events)


def _figure(file_name: str, slab: Slab, interface_bottom_km: float, events: pd.DataFrame) -> Drawing:
    its_events = events[events.slab == slab.name]
    sections = _choose_sections(slab, interface_bottom_km, its_events[["longitude", "latitude"]].to_numpy())
    figure, (unused,) = panels(height=max(2.1 * len(sections), 3) + 0.4)
    unused.remove()
    layout = figure.add_gridspec(len(sections), 2, width_ratios=[2, 1])
    ends = []
    for number, section in enumerate(sections):
        axes = figure.add_subplot(layout[number, 0])
        ends.append(_draw_section(axes, section, slab, interface_bottom_km, events))
        axes.set_title(f"{_LETTERS[number]} to {_LETTERS[number]}′", loc="left")
    axes.set_xlabel("Distance from the slab's edge (km)")
    _draw_map(figure.add_subplot(layout[:, 1]), slab, its_events, ends)

    handles = [Line2D([], [], color="black", linewidth=2.2, label="Top: interface")]
    handles.append(Line2D([], [], color="black", linewidth=0.8, label="Top: deeper"))
    for name, colour in _COLOURS.items():
        handles.append(Line2D([], [], color=colour, marker="o", markersize=4, ls="", label=name.replace("_", " ")))
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), columnspacing=1, handletextpad=0.3)
    figure.suptitle(f"The slab {short(slab.name)}", fontsize=10)
    caption = (
        f"The slab {slab.name}, with the events within {_HALF_WIDTH_KM} km of each section and above "
        f"{_MOST_DEPTH_KM} km, at the depths that they were classed by. Level rows are fixed depths. "
        "Each event is measured against the top under its own "
        "epicentre, so it may seem to be on the wrong side of the line. Those of another slab are yellow. "
        f"The map shades the slab. {MAP_CREDIT}"
    )
    return Drawing(file_name, figure, caption, about=slab.name)


def _choose_sections(slab: Slab, interface_bottom_km: float, epicentres: Array) -> list[_CrossSection]:
    """Return up to three sections through the middle of the interface, spread along it as the events are."""
    row, column = slab.nodes
    nodes = np.column_stack([slab.longitudes[column], slab.latitudes[row]])
    strike = np.radians(slab.strike[row, column])
    top_km = slab.top_km[row, column]
    km_from_middle = np.abs(top_km - (top_km.min() + interface_bottom_km) / 2)
    contour = nodes[km_from_middle <= km_from_middle.min() + 2]

    # Distance along the strike is taken on the long axis of that contour.
    centre = contour[len(contour) // 2]
    contour_km = local_km(contour, centre)
    long_axis = np.linalg.svd(contour_km - contour_km.mean(axis=0), full_matrices=False)[2][0]
    long_axis *= np.sign(long_axis[np.abs(long_axis).argmax()])
    events_km = local_km(epicentres, centre) @ long_axis
    contour_along_km = contour_km @ long_axis
    inset_km = min(2 * _HALF_WIDTH_KM, np.ptp(contour_along_km) / 4)  # A slab is poorly known at its ends.
    first_km, last_km = np.quantile(events_km, [0.1, 0.9]).clip(
        contour_along_km.min() + inset_km, contour_along_km.max() - inset_km
    )
    count = min(len(_LETTERS), 1 + int((last_km - first_km) / _HALF_WIDTH_KM))

    sections = []
    for wanted_km in np.linspace(first_km, last_km, count) if count > 1 else [(first_km + last_km) / 2]:
        origin = contour[np.abs(contour_along_km - wanted_km).argmin()]
        near = strike[np.hypot(*local_km(nodes, origin).T) <= 2 * _HALF_WIDTH_KM]
        mean_strike = np.arctan2(np.sin(near).sum(), np.cos(near).sum())
        sections.append(_CrossSection(origin, mean_strike + np.pi / 2))
    return sections


def _draw_section(
    axes: Axes, section: _CrossSection, slab: Slab, interface_bottom_km: float, events: pd.DataFrame
) -> Array:
    """Draw one section, and return its two ends on the map."""
    top_km = slab.top_at(*section.points(_ALONG_KM).T)
    on_slab_km = _ALONG_KM[(top_km <= _MOST_DEPTH_KM) | (_ALONG_KM == 0)]
    edge_km = on_slab_km[0]
    ends_km = np.array([edge_km - _MARGIN_KM, on_slab_km[-1] + _MARGIN_KM])

    along_km, across_km = section.along_and_across_km(events[["longitude", "latitude"]].to_numpy())
    depth_km = events.depth_km.to_numpy()
    is_shown = (np.abs(across_km) <= _HALF_WIDTH_KM) & (along_km >= ends_km[0]) & (along_km <= ends_km[1])
    is_shown &= depth_km <= _MOST_DEPTH_KM
    is_foreign = (events.tectonic_class.isin(SLAB_CLASSES) & (events.slab != slab.name)).to_numpy()
    size = 2.4 if is_shown.sum() > 200 else 4
    dots(axes, along_km[is_shown & is_foreign] - edge_km, depth_km[is_shown & is_foreign], ORANGE, size=size)
    for name, colour in _COLOURS.items():
        chosen = is_shown & ~is_foreign & (events.tectonic_class == name).to_numpy()
        dots(axes, along_km[chosen] - edge_km, depth_km[chosen], colour, size=size)
    axes.plot(_ALONG_KM - edge_km, top_km, color="black", linewidth=0.8)
    axes.plot(_ALONG_KM - edge_km, np.where(top_km <= interface_bottom_km, top_km, np.nan), "k", linewidth=2.2)

    deepest_km = max(depth_km[is_shown].max(initial=0), 2 * interface_bottom_km)
    axes.set(xlim=ends_km - edge_km, ylim=(1.05 * deepest_km, -0.02 * deepest_km), ylabel="Depth (km)")
    return section.points(ends_km)


def _draw_map(axes: Axes, slab: Slab, events: pd.DataFrame, ends: list[Array]) -> None:
    view = View.around(np.vstack([events[["longitude", "latitude"]].to_numpy(), *ends]), [])
    turn = 360 * np.round((view.west - slab.longitudes[0]) / 360)
    is_on = np.isfinite(slab.top_km).astype(float)
    axes.contourf(slab.longitudes + turn, slab.latitudes, is_on, levels=[0.5, 1.5], colors=["#e6e6e6"])
    for name, colour in _COLOURS.items():
        chosen = events[events.tectonic_class == name]
        dots(axes, view.longitudes(chosen.longitude), chosen.latitude.to_numpy(), colour, size=1.2)
    for letter, its_ends in zip(_LETTERS, ends, strict=False):
        line = view.line(its_ends)
        axes.plot(*line.T, color="black", linewidth=1, zorder=5)
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
        for label, point in zip((letter, f"{letter}′"), line, strict=True):
            axes.text(point[0], point[1], label, ha="center", va="center", fontsize=8, bbox=box, zorder=6)
    finish_map(axes, view)
    axes.locator_params(nbins=3)
    axes.tick_params(labelsize=7)
