"""Each grid's map, and the skill of its kernels."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from seisrate.paths import slug
from seisrate.publish.figures.maps import MAP_CREDIT, View, draw_outlines, draw_traces, finish_map, rate_colour_bar
from seisrate.publish.figures.style import BLUE, GREY, Drawing, panels, short
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.plain_words import counted_words
from seisrate.publish.results import ResultTables

_UNIT_AREA_KM2 = 10_000
_DECADES_SHOWN = 3.5


def grid_figures(results: ResultTables, grids: Mapping[str, GridArea]) -> Iterator[Drawing]:
    """Yield the figures of each grid."""
    for name, grid in grids.items():
        cells = results.of("cells", "grid", name)
        caption = (
            f"The rate of {counted_words(cells[:1])} in the grid {name}. The palest colour holds all lower rates, and "
            f"white has none. {MAP_CREDIT}"
        )
        yield Drawing(f"map-{slug(name)}", _map(grid, cells, results["traces"]), caption, name)
        skill = skill_of(results["skill"], name, list(grids))
        if len(skill):
            caption = (
                f"The skill of each kernel on the {skill['count'].iloc[0]:,} events from {skill.learn_end.iloc[0]:g} "
                "on, which it did not see. A gain of 1 is that of an even spread."
            )
            yield Drawing(f"skill-{slug(name)}", _skill(skill, name), caption, about=name)


def skill_of(skill: pd.DataFrame, name: str, grid_names: list[str]) -> pd.DataFrame:
    """Return a grid's own row of `skill`, and those of its trials."""
    return skill[(skill.grid == name) | (skill.grid.str.startswith(f"{name}/") & ~skill.grid.isin(grid_names))]


def _map(grid: GridArea, cells: pd.DataFrame, traces: pd.DataFrame) -> Figure:
    grid_nodes = grid.grid_nodes
    rate = grid.as_raster(cells, cells.annual_rate.to_numpy())
    density = np.divide(_UNIT_AREA_KM2 * rate, grid_nodes.area_km2, out=np.full(rate.shape, np.nan), where=rate > 0)
    highest = np.nanmax(density)
    lowest = min(max(np.nanmin(density), highest / 10**_DECADES_SHOWN), highest / 2)

    view = View.around(np.zeros((0, 2)), [grid_nodes.region])
    half = grid_nodes.spacing / 2
    west = view.longitudes(grid_nodes.longitudes.mean()) - np.ptp(grid_nodes.longitudes) / 2 - half
    extent = (
        west,
        west + np.ptp(grid_nodes.longitudes) + 2 * half,
        grid_nodes.latitudes[0] - half,
        grid_nodes.latitudes[-1] + half,
    )
    figure, (axes,) = panels(height=view.height_inches(5.6, most=5.5) + 0.2)
    image = axes.imshow(
        density,
        origin="lower",
        extent=extent,
        norm=LogNorm(lowest, highest),
        cmap=colormaps["YlOrBr"],
        interpolation="nearest",
    )
    draw_outlines(axes, view, [grid_nodes.region], "region", "black", style="--")
    draw_traces(axes, view, traces, colour="black")
    finish_map(axes, view)
    rate_colour_bar(axes, image, f"M ≥ {cells.m_min.max():g} a year in 10,000 km² ({counted_words(cells[:1])})")
    axes.set_title(short(grid.name, 60))
    return figure


def _skill(skill: pd.DataFrame, name: str) -> Figure:
    figure, (axes,) = panels(height=0.7 + 0.22 * len(skill))
    labels = ["the grid's own", *(trial.removeprefix(f"{name}/") for trial in skill.grid[1:])]
    gain = skill.gain_per_event.to_numpy()
    bars = axes.barh(range(len(gain)), gain, color=np.where(gain == gain.max(), BLUE, GREY))
    axes.bar_label(bars, fmt="{:.3g}", padding=3, fontsize=8)
    axes.axvline(1, color="black", linewidth=0.6)
    axes.set(yticks=range(len(gain)), yticklabels=labels, xlabel="Gain for each event", ylim=(len(gain) - 0.4, -0.6))
    axes.margins(x=0.08)
    return figure
