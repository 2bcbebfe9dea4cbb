"""The epicentre map, and the catalog through time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter

from seisrate.arrays import Array
from seisrate.earth.regions import Shape
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.publish.figures.style import BLUE, GREEN, GREY, ORANGE, RED, Drawing, dots, panels
from seisrate.publish.results import Results

_LARGEST_MARKED = 20


@dataclass(frozen=True)
class MapOutlines:
    """The regions to draw on the map."""

    catalog: list[Shape]
    fits: list[Shape]
    exclusion_zones: list[Shape]


def catalog_figures(results: Results, outlines: MapOutlines) -> Iterator[Drawing]:
    """Yield the map and the history, if there is any event."""
    events = results["declustered"]
    if len(events):
        yield _map(events, results["traces"], outlines)
        yield _history(events)


def _map(events: pd.DataFrame, traces: pd.DataFrame, outlines: MapOutlines) -> Drawing:
    """The map is centred on the events, so its longitudes run on through 180° where they must."""
    angle = np.radians(events.longitude.to_numpy())
    centre = float(np.degrees(np.arctan2(np.sin(angle).mean(), np.cos(angle).mean())))
    events = events.assign(longitude=(events.longitude - centre + 180) % 360 - 180 + centre)
    mainshocks = events[events.is_mainshock]
    dependent = events[~events.is_mainshock]

    figure, (axes,) = panels(height=6)
    dots(axes, dependent.longitude, dependent.latitude, GREY, "dependent", size=1.8)
    dots(axes, mainshocks.longitude, mainshocks.latitude, BLUE, "mainshock")
    _circle_largest(axes, mainshocks.nlargest(_LARGEST_MARKED, "magnitude"))
    _draw_outlines(axes, outlines.catalog, centre, "catalog region", "black", line_style="--")
    _draw_outlines(axes, outlines.fits, centre, "regions of the fits", GREEN)
    _draw_outlines(axes, outlines.exclusion_zones, centre, "exclusion zones", ORANGE)
    axes.autoscale_view()
    _draw_traces_in_view(axes, traces, centre)

    middle_latitude = np.clip(sum(axes.get_ylim()) / 2, -80, 80)
    axes.set(xlabel="Longitude", ylabel="Latitude", aspect=1 / np.cos(np.radians(middle_latitude)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{180 - (180 - value) % 360:g}"))
    figure.legend(loc="outside lower center", ncols=3)
    return Drawing("map", figure, "Epicentres of the uniform catalog. Circles mark the largest mainshocks.")


def _circle_largest(axes: Axes, largest: pd.DataFrame) -> None:
    if largest.empty:
        return
    above_median = (largest.magnitude - largest.magnitude.median()).clip(upper=2)
    axes.scatter(
        largest.longitude,
        largest.latitude,
        s=30 * 3**above_median,
        c="none",
        edgecolors="black",
        linewidths=0.8,
        label=f"M ≥ {largest.magnitude.min():g}",
        zorder=3,
    )


def _near_centre(line: Array, centre: float) -> Array:
    """Return a line with no jump at 180°, moved by whole turns to lie near the map's central longitude."""
    longitude = np.unwrap(line[:, 0], period=360)
    turns = np.round((longitude.mean() - centre) / 360)
    return np.column_stack([longitude - 360 * turns, line[:, 1]])


def _draw_outlines(
    axes: Axes, outlines: Sequence[Shape], centre: float, label: str, colour: str, line_style: str = "-"
) -> None:
    lines = []
    for outline in outlines:
        for ring in shapely.get_rings(shapely.get_parts(outline)):
            lines.append(_near_centre(shapely.get_coordinates(ring), centre))
    if lines:
        axes.add_collection(
            LineCollection(lines, colors=colour, linestyles=line_style, linewidths=1.2, label=label, zorder=4)
        )


def _draw_traces_in_view(axes: Axes, traces: pd.DataFrame, centre: float) -> None:
    west, east = axes.get_xlim()
    south, north = axes.get_ylim()
    lines = []
    for _, part in traces.groupby(["trace_id", "part"]):
        line = _near_centre(part[["longitude", "latitude"]].to_numpy(), centre)
        is_in_view = ((line >= [west, south]) & (line <= [east, north])).all(axis=1)
        if is_in_view.any():
            lines.append(line)
    if lines:
        axes.add_collection(LineCollection(lines, colors=RED, linewidths=1.5, label="faults", zorder=5), autolim=False)


def _history(events: pd.DataFrame) -> Drawing:
    figure, (axes,) = panels(height=3.4)
    years = decimal_years(ticks(events.time))
    is_mainshock = events.is_mainshock
    dots(axes, years[~is_mainshock], events.magnitude[~is_mainshock], GREY, "dependent")
    dots(axes, years[is_mainshock], events.magnitude[is_mainshock], BLUE, "mainshock")
    axes.set(xlabel="Year", ylabel="M")
    figure.legend(loc="outside lower center", ncols=2, markerscale=3)
    return Drawing("history", figure, "Magnitude against time, for the whole catalog.")
