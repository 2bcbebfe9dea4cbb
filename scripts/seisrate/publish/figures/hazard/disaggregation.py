"""A site's disaggregation: in each bin of magnitude and distance, a bar that is divided by epsilon."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle

from seisrate.arrays import Array
from seisrate.publish.entry_results import EntryResults, magnitude_edges_of
from seisrate.publish.figures.hazard.entry_style import entry_drawing
from seisrate.publish.figures.style import Drawing, panels
from seisrate.publish.plain_words import bin_words, measure_words
from seisrate.study.hazard import Disaggregate

_MOST_PANELS = 6
_MOST_SHARE_CROPPED = 0.02
"""Of the far end of the axis of distance."""
_LEAST_SHARE_LABELLED = 0.03
_LEAST_SHARE_MENTIONED = 0.01
_LONGEST_BAR = 0.66
"""As a share of its cell's width. The rest is for its number."""
_MARGIN = 0.03
_MOST_TICKS = 12


def disaggregation_figure(
    shown: EntryResults, keys: Disaggregate, site: int, bins: pd.DataFrame, means: pd.DataFrame
) -> Drawing:
    """Return a panel for each period and level, given the site's rows of `disaggregation` and of its means."""
    drawn = _panels_drawn(means, shown.periods)
    bins = bins.merge(drawn[["period_s", "sa_g"]])
    magnitude_edges = np.array(magnitude_edges_of(keys, bins.magnitude_low))
    distance_edges = _distance_edges(keys.distance_edges_km, bins, drawn)
    colours = colormaps["viridis"](np.linspace(0, 1, len(keys.epsilon_edges) - 1))

    figure, all_axes = panels(len(drawn), columns=2, height=3.9 if len(drawn) <= 2 else 3.2)
    for axes, (_, mean) in zip(all_axes, drawn.iterrows(), strict=True):
        its_bins = bins[(bins.period_s == mean.period_s) & (bins.sa_g == mean.sa_g)]
        its_bins = its_bins[its_bins.distance_low_km < distance_edges[-1]]
        cells = pd.DataFrame(
            {
                "column": np.searchsorted(distance_edges, its_bins.distance_low_km),
                "row": np.searchsorted(magnitude_edges, its_bins.magnitude_low),
                "epsilon": np.searchsorted(keys.epsilon_edges, its_bins.epsilon_low),
                "share": its_bins.share.to_numpy(),
            }
        )
        _draw_bars(axes, cells, colours)
        _mark_mean_and_mode(axes, mean, magnitude_edges, distance_edges)
        _draw_grid(axes, magnitude_edges, distance_edges)
        axes.set_title(
            f"{measure_words(mean.period_s)} above {mean.sa_g:.3g} g, {mean.annual_rate:.3g} a year\n"
            f"mean M {mean.magnitude:.2f}, {mean.distance_km:.1f} km, ε {mean.epsilon:.2f}",
            fontsize=8.5,
        )
    patches = [
        Patch(color=colour, label=f"ε {bin_words(low, keys.epsilon_edges, has_open_ends=True)}")
        for low, colour in zip(keys.epsilon_edges, colours, strict=False)
    ]
    figure.legend(handles=patches, loc="outside lower center", ncols=6, columnspacing=1.2, handlelength=1.2)

    caption = (
        "Disaggregation of the mean rate of exceedance. A bar's length is the share of its bin of magnitude and "
        "distance, on its panel's own scale; the numbers are percentages. Its colours divide it by epsilon (ε). The "
        "cross is the mean, and the red frame the mode. The bins of distance are drawn equally wide."
    )
    if bins.distance_low_km.max() >= distance_edges[-1]:
        caption += f" Less than {_MOST_SHARE_CROPPED:.0%} of any panel comes from beyond the last distance drawn."
    if drawn.beyond_edges.max() >= _LEAST_SHARE_MENTIONED:
        caption += f" Up to {drawn.beyond_edges.max():.0%} lies outside the study's edges, and is put in the end bins."
    if len(drawn) < len(means):
        caption += (
            f" It shows {len(drawn)} of the {len(means)} periods and levels; all are in hazard/disaggregation.parquet."
        )
    return entry_drawing(shown, "disaggregation", figure, caption + shown.sites_left_out("disaggregation"), site)


def _panels_drawn(means: pd.DataFrame, periods: Sequence[float]) -> pd.DataFrame:
    """Take whole periods while they fit, or else the first levels of one."""
    at_periods = means[means.period_s.isin(periods)] if means.period_s.isin(periods).any() else means
    levels_to_a_period = at_periods.groupby("period_s").size()
    period_count = max(_MOST_PANELS // levels_to_a_period.max(), 1)
    taken = at_periods[at_periods.period_s.isin(levels_to_a_period.index[:period_count])]
    return taken.sort_values(["period_s", "sa_g"])[:_MOST_PANELS]


def _distance_edges(edges_km: Sequence[float], bins: pd.DataFrame, means: pd.DataFrame) -> Array:
    """Return the edges up to the first that leaves out next to nothing of any panel, and holds every mean."""
    for count, (_, high_km) in enumerate(pairwise(edges_km), start=2):
        beyond = bins[bins.distance_low_km >= high_km].groupby(["period_s", "sa_g"]).share.sum()
        if (beyond < _MOST_SHARE_CROPPED).all() and means.distance_km.max() <= high_km:
            return np.array(edges_km[:count])
    return np.array(edges_km)


def _draw_bars(axes: Axes, cells: pd.DataFrame, colours: Array) -> None:
    """Each cell is one unit wide and high."""
    cells = cells.sort_values(["column", "row", "epsilon"])
    by_cell = cells.groupby(["column", "row"]).share
    totals = by_cell.sum()
    scale = _LONGEST_BAR / totals.max()
    right = cells.column + _MARGIN + scale * by_cell.cumsum()
    left = right - scale * cells.share
    bottom, top = cells.row + 0.15, cells.row + 0.85
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]]).transpose(2, 0, 1)
    axes.add_collection(
        PolyCollection(list(corners), facecolors=colours[cells.epsilon], linewidths=0, zorder=2, snap=False)
    )
    for (column, row), share in totals[totals >= _LEAST_SHARE_LABELLED].items():
        axes.text(column + 2 * _MARGIN + scale * share, row + 0.46, f"{100 * share:.0f}", va="center", fontsize=6)


def _mark_mean_and_mode(axes: Axes, mean: pd.Series, magnitude_edges: Array, distance_edges: Array) -> None:
    def place(magnitude: float, distance_km: float) -> tuple[float, float]:
        column = np.interp(distance_km, distance_edges, np.arange(len(distance_edges)))
        return float(column), float(np.interp(magnitude, magnitude_edges, np.arange(len(magnitude_edges))))

    corner = place(mean.mode_magnitude_low, mean.mode_distance_low_km)
    axes.add_patch(Rectangle(corner, 1, 1, fill=False, edgecolor="red", linewidth=1.2, zorder=4, clip_on=False))
    at_mean = place(mean.magnitude, mean.distance_km)
    axes.plot(*at_mean, "X", color="black", markeredgecolor="white", markersize=8, zorder=5, clip_on=False)


def _draw_grid(axes: Axes, magnitude_edges: Array, distance_edges: Array) -> None:
    for axis, edges in ((axes.xaxis, distance_edges), (axes.yaxis, magnitude_edges)):
        stride = math.ceil((len(edges) - 1) / _MOST_TICKS)
        axis.set_ticks(np.arange(len(edges))[::stride], [f"{edge:g}" for edge in edges[::stride]], fontsize=8)
    column_count, row_count = len(distance_edges) - 1, len(magnitude_edges) - 1
    axes.vlines(range(column_count + 1), 0, row_count, color="#dddddd", linewidth=0.5, zorder=1)
    axes.hlines(range(row_count + 1), 0, column_count, color="#dddddd", linewidth=0.5, zorder=1)
    axes.set(xlim=(0, column_count), ylim=(0, row_count), xlabel="Distance to the rupture, Rrup (km)", ylabel="M")
