"""The epicentre map, the catalog through time, and the derived relations."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.ticker import FuncFormatter

from seisrate.arrays import Array
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.paths import Locate, slug
from seisrate.publish.figures.style import BLUE, GREEN, GREY, MOST_DRAWN, ORANGE, RED, Drawing, panels, short
from seisrate.publish.results import Results
from seisrate.study.base import Region
from seisrate.study.outlines import shape


def dots(axes: Any, x: Any, y: Any, colour: str, label: str | None = None, size: float = 2.2) -> None:
    size *= 0.4 if len(x) > 30_000 else 1
    axes.plot(x, y, "o", markersize=size, markeredgewidth=0, color=colour, label=label, rasterized=True)


def _outlines(region: dict[str, Any], locate: Locate) -> list[Array]:
    return [
        shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape(Region(**region), locate)))
    ]


def _map(results: Results, settings: dict[str, Any], locate: Locate) -> Drawing:
    events, traces = results["declustered"], results["traces"]
    angle = np.radians(events.longitude.to_numpy())
    centre = float(np.degrees(np.arctan2(np.sin(angle).mean(), np.cos(angle).mean())))

    def turned(line: Array) -> Array:
        longitude = np.unwrap(line[:, 0], period=360)
        return np.column_stack([longitude - 360 * np.round((longitude.mean() - centre) / 360), line[:, 1]])

    x = (events.longitude - centre + 180) % 360 - 180 + centre
    figure, (axes,) = panels(height=6)
    dots(axes, x[~events.is_mainshock], events.latitude[~events.is_mainshock], GREY, "dependent", 1.8)
    dots(axes, x[events.is_mainshock], events.latitude[events.is_mainshock], BLUE, "mainshock")
    largest = events[events.is_mainshock].nlargest(20, "magnitude")
    if len(largest):
        sizes, label = (
            30 * 3 ** (largest.magnitude - largest.magnitude.median()).clip(upper=2),
            f"M ≥ {largest.magnitude.min():g}",
        )
        axes.scatter(
            x[largest.index], largest.latitude, sizes, "none", edgecolors="black", linewidths=0.8, label=label, zorder=3
        )
    fits = [fit["region"] for fit in settings["fits"].values() if fit["region"] != settings["region"]]
    for label, regions, colour, style in (
        ("catalog region", [settings["region"]], "black", "--"),
        ("regions of the fits", fits, GREEN, "-"),
        ("exclusion zones", [zone["region"] for zone in settings["zones"]], ORANGE, "-"),
    ):
        if lines := [turned(ring) for region in regions if region for ring in _outlines(region, locate)]:
            axes.add_collection(
                LineCollection(lines, colors=colour, linestyles=style, linewidths=1.2, label=label, zorder=4)
            )
    axes.autoscale_view()
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    lines = [turned(part[["longitude", "latitude"]].to_numpy()) for _, part in traces.groupby(["trace_id", "part"])]
    lines = [line for line in lines if ((line >= [west, south]) & (line <= [east, north])).all(axis=1).any()]
    if lines:
        axes.add_collection(LineCollection(lines, colors=RED, linewidths=1.5, label="faults", zorder=5), autolim=False)
    axes.set(
        xlabel="Longitude", ylabel="Latitude", aspect=1 / np.cos(np.radians(np.clip((south + north) / 2, -80, 80)))
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{180 - (180 - value) % 360:g}"))
    figure.legend(loc="outside lower center", ncols=3)
    return Drawing("map", figure, "Epicentres of the uniform catalog. Circles mark the largest mainshocks.")


def _history(events: pd.DataFrame) -> Drawing:
    figure, (axes,) = panels(height=3.4)
    years = decimal_years(ticks(events.time))
    for rows, colour, label in ((~events.is_mainshock, GREY, "dependent"), (events.is_mainshock, BLUE, "mainshock")):
        dots(axes, years[rows], events.magnitude[rows], colour, label)
    axes.set(xlabel="Year", ylabel="M")
    figure.legend(loc="outside lower center", ncols=2, markerscale=3)
    return Drawing("history", figure, "Magnitude against time, for the whole catalog.")


def catalog_figures(results: Results, settings: dict[str, Any], locate: Locate) -> Iterator[Drawing]:
    if len(results["declustered"]):
        yield _map(results, settings, locate)
        yield _history(results["declustered"])


def relation_figures(results: Results, *_: Any) -> Iterator[Drawing]:
    for fit in results["relation_fits"].itertuples():
        pairs = results.of("pairs", "relation", fit.relation)
        figure, (left, right) = panels(2, 2, 3.2)
        figure.suptitle(f"{short(fit.relation)}: {fit.method.replace('_', ' ')}, {fit.count:,} pairs")
        dots(left, pairs.x, pairs.y, GREY, size=3)
        left.plot(pairs.x, pairs.y - pairs.residual, color=BLUE)
        dots(right, pairs.x, pairs.residual, GREY, size=3)
        groups = pairs.groupby(np.arange(len(pairs)) * min(MOST_DRAWN, len(pairs) // 5) // len(pairs))
        right.errorbar(
            groups.x.mean(), groups.residual.mean(), groups.residual.sem(), fmt="o", markersize=3, color=BLUE
        )
        right.axhline(0, color="black", linewidth=0.6)
        left.set(xlabel=short(fit.scale), ylabel="Target magnitude")
        right.set(xlabel=short(fit.scale), ylabel="Residual")
        caption = (
            "The pairs with the fitted relation, and the residuals with their running mean and its standard error."
        )
        yield Drawing(f"relation-{slug(fit.relation)}", figure, caption, fit.relation)
