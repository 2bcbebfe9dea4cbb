"""Hazard curves: the mean at several sites, and at one site by source and with its fractiles."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisrate.hazard.curves.levels import poisson_rate
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.hazard.entry_style import entry_drawing
from seisrate.publish.figures.style import (
    COLOURS,
    GREY,
    Drawing,
    band,
    logarithmic_x,
    logarithmic_y,
    panels,
    short,
)
from seisrate.publish.plain_words import measure_words

_RATES_BELOW = 100
"""The axis of rates reaches this many times below the entry's own rate."""
_LEVELS_SPANNED = 1000
_FEW_LEVELS = 4


def spread_sites(shown: EntryResults) -> list[int]:
    """Return as many sites as there are colours, from the one that shakes most to the one that shakes least."""
    ranked = np.array(shown.ranked_sites)
    ranks = np.linspace(0, len(ranked) - 1, min(len(ranked), len(COLOURS))).round().astype(int)
    return ranked[ranks].tolist()


def sites_figure(shown: EntryResults, mean_curves: pd.DataFrame, sites: Sequence[int]) -> Drawing:
    """Return the mean curves of some sites."""
    figure, all_axes = _panels(shown)
    for period_s, axes in all_axes.items():
        at_period = mean_curves[mean_curves.period_s == period_s]
        for site, colour in zip(sites, COLOURS, strict=False):
            _draw_curve(axes, at_period[at_period.site == site], colour, short(shown.site_words(site), 44))
        _finish(axes, shown, period_s, at_period)
    _legend(figure, columns=2)
    caption = f"Mean hazard curves. The level line is {shown.probability_words}."
    if len(sites) < len(shown.sites):
        caption += (
            f" These {len(sites)} of the {len(shown.sites):,} sites are evenly spread in rank, from the one that "
            "shakes most to the one that shakes least; all are in hazard/hazard_curves.parquet."
        )
    return entry_drawing(shown, "curves", figure, caption + shown.periods_left_out("hazard_curves"))


def sources_figure(
    shown: EntryResults, site: int, total: pd.DataFrame, by_source: pd.DataFrame, leading: Sequence[str]
) -> Drawing:
    """Return a site's mean curve, and those of its `leading` sources. The other sources are summed."""
    figure, all_axes = _panels(shown)
    others = by_source[~by_source.source.isin(leading)]
    for period_s, axes in all_axes.items():
        _draw_curve(axes, total[total.period_s == period_s], "black", "total", width=2)
        at_period = by_source[by_source.period_s == period_s]
        for source, colour in zip(leading, COLOURS, strict=False):
            _draw_curve(axes, at_period[at_period.source == source], colour, short(source, 30))
        if len(others):
            summed = others[others.period_s == period_s].groupby("sa_g", as_index=False).annual_rate.sum()
            _draw_curve(axes, summed, GREY, f"the other {others.source.nunique():,}")
        _finish(axes, shown, period_s, total[total.period_s == period_s])
    _legend(figure, columns=3)

    caption = f"The mean hazard curve, in total and by source. The level line is {shown.probability_words}."
    if len(others):
        caption += " The sources with the smallest shares are summed; each is in hazard/source_curves.parquet."
    table = "source_curves"
    return entry_drawing(
        shown, "sources", figure, caption + shown.periods_left_out(table) + shown.sites_left_out(table), site
    )


def fractiles_figure(shown: EntryResults, site: int, total: pd.DataFrame, fractiles: pd.DataFrame) -> Drawing:
    """Return a site's mean curve among its fractiles."""
    figure, all_axes = _panels(shown)
    for period_s, axes in all_axes.items():
        at_period = fractiles[fractiles.period_s == period_s]
        mean = total[total.period_s == period_s]
        _draw_curve(axes, mean, "black", "mean", width=2)
        curves = dict(list(at_period.groupby("fractile")))
        for number, (fractile, curve) in reversed(list(enumerate(curves.items()))):
            colour = COLOURS[number % len(COLOURS)]
            _draw_curve(axes, curve, colour, f"{100 * fractile:g}%", style="-" if number < len(COLOURS) else "--")
        lowest, highest = curves[min(curves)], curves[max(curves)]
        band(axes, lowest.sa_g, lowest.annual_rate, highest.annual_rate, label="")
        _finish(axes, shown, period_s, pd.concat([mean, at_period]))
    _legend(figure, columns=6)
    caption = (
        "The mean hazard curve, and its fractiles over the logic tree (epistemic uncertainty). The band runs from the "
        f"lowest fractile to the highest. The level line is {shown.probability_words}."
    )
    caption += shown.periods_left_out("fractiles") + shown.sites_left_out("fractiles")
    return entry_drawing(shown, "fractiles", figure, caption, site)


def _panels(shown: EntryResults) -> tuple[Figure, dict[float, Axes]]:
    count = len(shown.periods)
    figure, all_axes = panels(count, columns=2, height=3.4 if count <= 2 else 2.6)
    for axes in all_axes[::2]:
        axes.set_ylabel("Annual rate of exceedance")
    return figure, dict(zip(shown.periods, all_axes, strict=True))


def _draw_curve(axes: Axes, curve: pd.DataFrame, colour: str, label: str, width: float = 1.2, style: str = "-") -> None:
    """A logarithmic axis has no 0, so a curve ends at its last level that is ever exceeded."""
    marker = "o" if len(curve) <= _FEW_LEVELS else ""
    annual_rate = curve.annual_rate.where(curve.annual_rate > 0)
    axes.plot(curve.sa_g, annual_rate, color=colour, label=label, linewidth=width, linestyle=style, marker=marker)


def _finish(axes: Axes, shown: EntryResults, period_s: float, curves: pd.DataFrame) -> None:
    """Frame the part of these curves that lies about the entry's rate."""
    chosen_rate = poisson_rate(shown.entry.probability, shown.entry.years)
    axes.axhline(chosen_rate, color="black", linewidth=0.6)
    bottom = min(chosen_rate, curves.annual_rate.max() or chosen_rate) / _RATES_BELOW
    highest_g = max([curves.sa_g.min(), *curves.sa_g[curves.annual_rate >= bottom]])
    lowest_g = max(curves.sa_g.min(), highest_g / _LEVELS_SPANNED)
    top = 2 * max(chosen_rate, curves.annual_rate[curves.sa_g >= lowest_g].max())
    axes.set(xlabel=f"{measure_words(period_s)} (g)", xlim=(lowest_g / 1.1, highest_g * 1.3), ylim=(bottom, top))
    logarithmic_x(axes)
    logarithmic_y(axes)


def _legend(figure: Figure, columns: int) -> None:
    lines = [line for line in figure.axes[0].lines if not str(line.get_label()).startswith("_child")]
    figure.legend(lines, [str(line.get_label()) for line in lines], loc="outside lower center", ncols=columns)
