"""For each entry with zones: their maps, and sheets of their recurrence curves."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.path import Path

from seisrate.arrays import Array
from seisrate.paths import slug
from seisrate.publish.figures.maps import MAP_CREDIT, View, draw_names, draw_traces, finish_map, rate_colour_bar
from seisrate.publish.figures.style import BLUE, Drawing, panels, short, tick_label
from seisrate.publish.plain_words import counted_words
from seisrate.publish.results import ResultTables

_COLUMNS = 6
_ZONES_TO_A_SHEET = 48
_MOST_SHEETS = 10
_PANEL_WIDTH = 0.9
_PANEL_HEIGHT = 0.76
"""As shares of a cell. The rest holds the name, and parts the panels."""


def zone_figures(results: ResultTables, zones: pd.DataFrame) -> Iterator[Drawing]:
    """Yield the figures of each entry. `zones` is the `zone_table`."""
    for entry, rows in zones.groupby("entry", sort=False):
        name = str(entry)
        kind = counted_words(results["fits"][results["fits"].fit.isin(rows.fit)])
        density = rows.rate_m5_per_10000_km2.where(rows.annual_rate_m5 > 0)
        if density.notna().any():
            scale = LogNorm(density.min() / 1.1, density.max() * 1.1)
            figure = _map(rows, density, scale, "YlOrRd", f"M ≥ 5 a year in 10,000 km² ({kind})", results["traces"])
            caption = f"The zones of {name}, by their rate of {kind} per unit area. A grey one has none. {MAP_CREDIT}"
            yield Drawing(f"rate-{slug(name)}", figure, caption, about=name)
        if rows.b_value.nunique() > 1:
            figure = _map(rows, rows.b_value, Normalize(), "GnBu", "b", results["traces"])
            yield Drawing(f"b-{slug(name)}", figure, f"The zones of {name}, by the b of {kind}.", about=name)

        active = rows[rows.annual_rate > 0]
        for sheet, first in enumerate(range(0, len(active), _ZONES_TO_A_SHEET)[:_MOST_SHEETS], start=1):
            caption = (
                f"Each zone's annual rate of {kind} at or above M: the fit with its 90% interval, and the observed "
                "rates. All panels have the same axes."
            )
            figure = _sheet(active[first : first + _ZONES_TO_A_SHEET], results)
            yield Drawing(f"curves-{slug(name)}-{sheet}", figure, caption, about=name)


def _map(
    zones: pd.DataFrame, values: pd.Series, scale: Normalize, colours: str, label: str, traces: pd.DataFrame
) -> Figure:
    """The first zone is drawn last, since it wins where zones overlap."""
    view = View.around(np.zeros((0, 2)), zones.outline.tolist())
    figure, (axes,) = panels(height=view.height_inches(5.6) + 0.2)
    paths = [
        Path.make_compound_path(*(Path(ring, closed=True) for ring in view.rings(outline))) for outline in zones.outline
    ]
    filled = PathCollection(
        paths[::-1],
        array=values.to_numpy()[::-1],
        norm=scale,
        cmap=colormaps[colours].with_extremes(bad="#dddddd"),
        edgecolors="#333333",
        linewidths=0.5,
        alpha=0.85,
    )
    axes.add_collection(filled)
    draw_traces(axes, view, traces, colour="black")
    draw_names(axes, view, zones.zone.tolist(), zones.outline.tolist())
    finish_map(axes, view)
    if isinstance(scale, LogNorm):
        rate_colour_bar(axes, filled, label)
    else:
        figure.colorbar(filled, ax=axes, label=label, shrink=0.7, pad=0.02, aspect=25)
    return figure


def _sheet(zones: pd.DataFrame, results: ResultTables) -> Figure:
    """The panels are cells of one plot, since dozens of real axes take seconds to lay out."""
    bins = results["bins"][results["bins"].fit.isin(zones.fit)]
    rates = results["rates"][results["rates"].fit.isin(zones.fit)]
    magnitudes = (np.floor(zones.m_min.min()), np.ceil(zones.m_max.max()))
    decades = (np.floor(np.log10(0.1 / bins.years.max())), np.ceil(np.log10(zones.annual_rate.max() * 1.5)))
    columns = min(len(zones), _COLUMNS)
    row_count = -(-len(zones) // columns)

    def placed(number: int, magnitude: Array, annual_rate: Array) -> Array:
        x = np.interp(magnitude, magnitudes, [0, _PANEL_WIDTH]) + number % columns
        y = np.interp(np.log10(np.maximum(annual_rate, 1e-99)), decades, [0, _PANEL_HEIGHT]) - number // columns
        return np.column_stack([x, y])

    figure, (axes,) = panels(height=min(1.1 * _COLUMNS / columns, 2.5) * row_count + 0.2)
    frames, bands, curves, observed = [], [], [], []
    for number, zone in enumerate(zones.itertuples()):
        its_rates = rates[rates.fit == zone.fit]
        its_bins = bins[(bins.fit == zone.fit) & (bins.n_star > 0)]
        magnitude = its_rates.magnitude.to_numpy()
        frames.append(placed(number, np.repeat(magnitudes, 2), 10.0 ** np.array([*decades, *decades[::-1]])))
        limits = np.append(its_rates.annual_rate_low, its_rates.annual_rate_high[::-1])
        bands.append(placed(number, np.append(magnitude, magnitude[::-1]), limits))
        curves.append(
            placed(number, magnitude, its_rates.annual_rate.to_numpy())[its_rates.annual_rate >= 10 ** decades[0]]
        )
        rate_above = (its_bins.n_star / its_bins.years)[::-1].cumsum()[::-1]
        observed.append(placed(number, its_bins.m_low.to_numpy(), rate_above.to_numpy()))
        left, top = number % columns, _PANEL_HEIGHT - number // columns
        axes.text(left, top + 0.03, short(zone.zone, 18), fontsize=7)
        figures = f"b {zone.b_value:.2f}\nn {zone.count:,}"
        axes.text(left + _PANEL_WIDTH - 0.03, top - 0.03, figures, fontsize=6, ha="right", va="top")

    axes.add_collection(PolyCollection(frames, facecolors="#f7f7f7", edgecolors="#bbbbbb", linewidths=0.5))
    axes.add_collection(PolyCollection(bands, facecolors=BLUE, alpha=0.2, linewidths=0))
    axes.add_collection(LineCollection(curves, colors=BLUE, linewidths=1))
    axes.plot(*np.concatenate(observed).T, "o", markersize=1.8, markeredgewidth=0, color="black")
    _label_cells(axes, columns, row_count, magnitudes, decades)
    return figure


def _label_cells(
    axes: Axes, column_count: int, row_count: int, magnitudes: tuple[float, float], decades: tuple[float, float]
) -> None:
    marked_magnitudes = np.arange(magnitudes[0], magnitudes[1], 2 if magnitudes[1] - magnitudes[0] > 6 else 1)
    marked_decades = np.arange(decades[0], decades[1] + 1)
    marked_decades = marked_decades[marked_decades % 2 == 0]
    x = np.interp(marked_magnitudes, magnitudes, [0, _PANEL_WIDTH]) + np.arange(column_count)[:, None]
    y = np.interp(marked_decades, decades, [0, _PANEL_HEIGHT]) - np.arange(row_count)[:, None]
    axes.set_xticks(x.ravel(), [f"{magnitude:g}" for magnitude in marked_magnitudes] * column_count, fontsize=6.5)
    axes.set_yticks(y.ravel(), [tick_label(10.0**decade) for decade in marked_decades] * row_count, fontsize=6.5)
    axes.set(
        xlim=(0, column_count - 0.08),
        ylim=(1 - row_count, 0.92),
        xlabel="Magnitude, M",
        ylabel="Annual rate at or above M",
    )
    axes.spines[:].set_visible(False)
