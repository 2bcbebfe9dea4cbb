"""The acceleration at many sites: on a map, or along a profile."""

from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from seisrate.arrays import Array
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.hazard.entry_style import entry_drawing
from seisrate.publish.figures.maps import MAP_CREDIT, View, draw_traces, finish_map
from seisrate.publish.figures.style import BLUE, COLOURS, Drawing, panels, short
from seisrate.publish.plain_words import measure_words, node_words, period_words

_MOST_SPLITS = 24
_FEW_SITES = 12
_DASHES = ("-", "--", ":", "-.")
_NOT_REACHED = "#cccccc"


def map_figure(shown: EntryResults) -> Drawing:
    """Return a map for each of the periods shown. Nothing is interpolated between the sites."""
    points = shown.sites[["longitude", "latitude"]].to_numpy()
    view = View.around(points)
    longitude, latitude = view.longitudes(points[:, 0]), points[:, 1]
    count = len(shown.periods)
    height = view.height_inches(5.6, most=5.5) if count == 1 else view.height_inches(2.5, most=3.8)
    figure, all_axes = panels(count, columns=2, height=height + 0.65)
    grid = shown.entry.site_grid
    is_marked = shown.sites.site.to_numpy() == shown.ranked_sites[0]
    for axes, period_s in zip(all_axes, shown.periods, strict=True):
        sa_g = shown.means.sa_g[shown.means.period_s == period_s].to_numpy()
        coloured = ScalarMappable(Normalize(0, sa_g.max() or 1), colormaps["YlOrBr"].with_extremes(bad=_NOT_REACHED))
        colours = coloured.to_rgba(np.ma.masked_equal(sa_g, 0))
        if grid is None:
            size = np.clip(6000 / len(sa_g), 1, 30)
            edge = 0.3 if size > 5 else 0
            axes.scatter(
                longitude, latitude, size, colours, edgecolors="black", linewidths=edge, zorder=3, rasterized=True
            )
        else:
            _draw_cells(axes, longitude, latitude, colours, grid.spacing_degrees)
        axes.plot(longitude[is_marked], latitude[is_marked], "o", color=BLUE, markersize=9, fillstyle="none", zorder=6)
        draw_traces(axes, view, shown.results["traces"], colour="black")
        finish_map(axes, view)
        axes.tick_params(labelsize=7)
        axes.set_title(f"{measure_words(period_s)} (g), {shown.probability_words}", fontsize=9)
        figure.colorbar(coloured, ax=axes, shrink=0.8, pad=0.02, aspect=25)

    caption = f"The acceleration for {shown.probability_words} on the mean curve, at {len(shown.sites):,} sites."
    caption += (
        f" The blue ring marks site {shown.ranked_sites[0]}, which shakes most ({period_words(shown.periods[0])})."
    )
    if count > 1:
        caption += " Each map has its own scale of colours."
    if shown.sites.vs30.nunique() > 1:
        caption += " Each site has its own Vs30."
    if (shown.means.sa_g == 0).any():
        caption += " At a grey site no shaking is that likely."
    if len(shown.results["traces"]):
        caption += " Black lines are the traces of the study's faults."
    return entry_drawing(shown, "map", figure, f"{caption}{shown.periods_left_out('ground_motion')} {MAP_CREDIT}")


def _draw_cells(axes: Axes, longitude: Array, latitude: Array, colours: Array, spacing: float) -> None:
    """Fill the square around each node of a grid."""
    column = ((longitude - longitude.min()) / spacing).round().astype(int)
    row = ((latitude - latitude.min()) / spacing).round().astype(int)
    image = np.zeros((row.max() + 1, column.max() + 1, 4), np.float32)
    image[row, column] = colours
    half = spacing / 2
    extent = (longitude.min() - half, longitude.max() + half, latitude.min() - half, latitude.max() + half)
    axes.imshow(image, origin="lower", extent=extent, interpolation="nearest")


def profile_figures(shown: EntryResults) -> Iterator[Drawing]:
    """Yield a profile for each of the periods shown."""
    for period_s in shown.periods:
        accelerations = shown.results.where("ground_motion", name=[shown.entry.name], period_s=[period_s])
        yield _profile(shown, period_s, accelerations)


def _profile(shown: EntryResults, period_s: float, accelerations: pd.DataFrame) -> Drawing:
    by = shown.entry.by
    figure, all_axes = panels(2 if by else 1, columns=2, height=4.0 if by else 3.4, sharey=True)
    along_km = shown.along_km
    marker = "o" if len(shown.sites) < _FEW_SITES else ""

    if by:
        _draw_splits(all_axes[0], along_km, accelerations.query("model == 'mean' and branch != 'mean'"), marker)
        all_axes[0].set_title(short(f"By {', '.join(map(node_words, by))}"))
    by_model = accelerations.query("model != 'mean' and branch == 'mean'").groupby("model", sort=False)
    for (model, rows), colour in zip(by_model, cycle(COLOURS), strict=False):
        all_axes[-1].plot(
            along_km, rows.sa_g, color=colour, marker=marker, markersize=3, linewidth=1, label=short(model, 28)
        )
    all_axes[-1].set_title("By model")

    mean = accelerations.query("model == 'mean' and branch == 'mean'")
    start = shown.sites.iloc[0]
    for axes in all_axes:
        axes.plot(along_km, mean.sa_g, color="black", marker=marker, markersize=3, label="mean")
        axes.set_xlabel(f"km from {start.longitude:g}, {start.latitude:g}")
        axes.legend(fontsize=7, loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2 if by else 4)
    all_axes[0].set(
        ylabel=f"{measure_words(period_s)} (g), {shown.probability_words}",
        ylim=(0, 1.1 * accelerations.sa_g.max() or 1),
    )

    caption = f"The acceleration with a probability of {shown.probability_words}, along the sites."
    if not shown.is_profile:
        caption += " They are joined in the order of their list."
    if len(shown.periods) < len(shown.entry.periods):
        caption += f" Only {len(shown.periods)} of the periods are drawn; all are in hazard/ground_motion.parquet."
    kind = "profile" if period_s == shown.periods[0] else f"profile_{period_s:g}s"
    return entry_drawing(shown, kind, figure, caption)


def _draw_splits(axes: Axes, along_km: Array, accelerations: pd.DataFrame, marker: str) -> None:
    """The choice of the first key of `by` sets a line's colour, and the other choices its dashes."""
    colours: dict[str, str] = {}
    dashes: dict[str, str] = {}
    for split, rows in islice(accelerations.groupby("branch", sort=False), _MOST_SPLITS):
        first_choice, _, other_choices = split.partition(", ")
        axes.plot(
            along_km,
            rows.sa_g,
            color=colours.setdefault(first_choice, COLOURS[len(colours) % len(COLOURS)]),
            linestyle=dashes.setdefault(other_choices, _DASHES[len(dashes) % len(_DASHES)]),
            marker=marker,
            markersize=3,
            linewidth=1,
            label=short(split.replace("_", " "), 28),
        )
