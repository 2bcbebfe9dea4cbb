"""The epicentre map, and the catalog through time."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from matplotlib.axes import Axes

from seisrate.earth.regions import Shape
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.publish.figures.alternatives import neighbour_figure
from seisrate.publish.figures.maps import MAP_CREDIT, View, draw_names, draw_outlines, draw_traces, finish_map
from seisrate.publish.figures.style import BLUE, GREEN, GREY, ORANGE, Drawing, dots, panels
from seisrate.publish.figures.time_axis import year_axis
from seisrate.publish.results import ResultTables

_LARGEST_MARKED = 20
_DEPTH_LIMITS_KM = ((5, 10, 20), (15, 35, 70), (35, 70, 300))
_DEPTH_COLOURS = ("#56b4e9", "#0072b2", "#7b3294", "#1a1a1a")


@dataclass(frozen=True)
class MapOutlines:
    """The regions to draw on the map."""

    catalog: list[Shape]
    fits: dict[str, Shape]
    """By the name of the fit or the zone."""
    exclusion_zones: list[Shape]


def catalog_figures(results: ResultTables, outlines: MapOutlines) -> Iterator[Drawing]:
    """Yield the map and the history, if there is any event."""
    events = results["declustered"]
    if len(events):
        yield _map(events, results["traces"], outlines)
        yield _history(events)
    if len(results["neighbour_distances"]):
        yield neighbour_figure(results["neighbour_distances"])


def _map(events: pd.DataFrame, traces: pd.DataFrame, outlines: MapOutlines) -> Drawing:
    view = View.around(events[["longitude", "latitude"]].to_numpy(), [*outlines.catalog, *outlines.fits.values()])
    events = events[["latitude", "depth_km", "magnitude", "is_mainshock"]].assign(
        longitude=view.longitudes(events.longitude)
    )
    mainshocks = events[events.is_mainshock]
    dependent = events[~events.is_mainshock]

    figure, (axes,) = panels(height=view.height_inches(6.5, most=6) + 0.8)
    if len(dependent):
        dots(axes, dependent.longitude, dependent.latitude, "#cccccc", "dependent", size=1.8)
    _draw_by_depth(axes, mainshocks)
    _circle_largest(axes, mainshocks.nlargest(_LARGEST_MARKED, "magnitude"))
    draw_outlines(axes, view, outlines.catalog, "catalog region", "black", style="--")
    draw_outlines(axes, view, list(outlines.fits.values()), "regions of the fits", GREEN)
    draw_outlines(axes, view, outlines.exclusion_zones, "exclusion zones", ORANGE)
    draw_names(axes, view, list(outlines.fits), list(outlines.fits.values()))
    draw_traces(axes, view, traces)
    finish_map(axes, view)

    legend = figure.legend(loc="outside lower center", ncols=4)
    for handle in legend.get_lines():
        handle.set_markersize(5)
    caption = (
        "Epicentres of the homogenised catalog. Mainshocks are coloured by depth, and the largest circled. "
        f"{MAP_CREDIT}"
    )
    return Drawing("map", figure, caption)


def _draw_by_depth(axes: Axes, mainshocks: pd.DataFrame) -> None:
    """The classes of depth are those of a crust, or wider if many events are deep."""
    depth_km = mainshocks.depth_km
    deep_km = depth_km.quantile(0.98)
    limits = next((limits for limits in _DEPTH_LIMITS_KM if not deep_km > 1.5 * limits[-1]), _DEPTH_LIMITS_KM[-1])
    shallow, middle, deep = limits
    classes = [
        (depth_km.isna(), GREY, "no depth"),
        (depth_km < shallow, _DEPTH_COLOURS[0], f"under {shallow} km"),
        (depth_km.between(shallow, middle, "left"), _DEPTH_COLOURS[1], f"{shallow} to {middle} km"),
        (depth_km.between(middle, deep, "left"), _DEPTH_COLOURS[2], f"{middle} to {deep} km"),
        (depth_km >= deep, _DEPTH_COLOURS[3], f"{deep} km or more"),
    ]
    size = 2.2 if len(mainshocks) < 20_000 else 1.2
    for is_in_class, colour, label in classes:
        if is_in_class.any():
            dots(axes, mainshocks.longitude[is_in_class], mainshocks.latitude[is_in_class], colour, label, size)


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


def _history(events: pd.DataFrame) -> Drawing:
    figure, (axes,) = panels(height=3.4)
    years = decimal_years(ticks(events.time))
    is_mainshock = events.is_mainshock
    dots(axes, years[~is_mainshock], events.magnitude[~is_mainshock], GREY, "dependent")
    dots(axes, years[is_mainshock], events.magnitude[is_mainshock], BLUE, "mainshock")
    year_axis(axes, years.min(), years.max())
    axes.set_ylabel("Magnitude, M")
    figure.legend(loc="outside lower center", ncols=2, markerscale=3)
    return Drawing("history", figure, "Magnitude against time, for the whole catalog.")
