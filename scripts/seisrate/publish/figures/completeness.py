"""The evidence for a fit's years of completeness: its steps, Stepp's plot, and cumulative counts."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisrate.arrays import Array
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.publish.figures.style import BLUE, COLOURS, GREEN, GREY, dots, logarithmic_x, logarithmic_y, panels

_LEAST_EVENTS = 3
_MOST_STEPS_DRAWN = 1000
_SHORTEST_SPAN_YEARS = 1e-3


@dataclass(frozen=True)
class BinHistory:
    """The mainshocks of one bin, from the beginning of the catalog to the end of the fit."""

    m_low: float
    m_high: float
    start_year: float
    end_year: float
    years: Array
    """The decimal year of each, in order."""


def bin_histories(mainshocks: pd.DataFrame, periods: pd.DataFrame) -> list[BinHistory]:
    """Return the histories of the bins that have a few events, thinned evenly to as many as there are colours."""
    years = decimal_years(ticks(mainshocks.time))
    histories = []
    for period in periods.itertuples():
        bin_years = np.sort(years[(mainshocks.m_low == period.m_low) & (years < period.end_year)])
        if len(bin_years) >= _LEAST_EVENTS:
            histories.append(BinHistory(period.m_low, period.m_high, period.start_year, period.end_year, bin_years))
    stride = max(math.ceil(len(histories) / len(COLOURS)), 1)
    return histories[::stride]


def completeness_figure(
    mainshocks: pd.DataFrame, periods: pd.DataFrame, proposed: pd.DataFrame, histories: list[BinHistory]
) -> Figure:
    """Return the mainshocks with the steps in use and those proposed, and beside them Stepp's plot."""
    figure, all_axes = panels(2 if histories else 1, columns=2, height=3.6)
    axes = all_axes[0]
    years = decimal_years(ticks(mainshocks.time))
    is_counted = mainshocks.is_complete
    dots(axes, years[~is_counted], mainshocks.magnitude[~is_counted], GREY, "not counted", size=2.8)
    dots(axes, years[is_counted], mainshocks.magnitude[is_counted], BLUE, "counted", size=2.8)
    axes.plot(*_staircase(periods, periods.start_year), color="black", linewidth=1, label="in use")
    axes.plot(*_staircase(periods, proposed.start_year), color=GREEN, linestyle="--", linewidth=1, label="proposed")
    axes.set(xlabel="Year", ylabel="M", title="Completeness steps")
    axes.legend(loc="upper right", ncols=2, fontsize=7, columnspacing=0.8, frameon=True, edgecolor="none")
    if histories:
        _draw_stepp(all_axes[1], histories)
    return figure


def _staircase(periods: pd.DataFrame, start_years: pd.Series) -> tuple[list[float], list[float]]:
    """Return the years and the magnitudes of the corners of the line that bounds the complete periods."""
    years = [periods.end_year.iloc[0]]
    magnitudes = [periods.m_low.iloc[0]]
    for start_year, m_low, m_high in zip(start_years, periods.m_low, periods.m_high, strict=True):
        years += [start_year, start_year]
        magnitudes += [m_low, m_high]
    return years, magnitudes


def _draw_stepp(axes: Axes, histories: list[BinHistory]) -> None:
    """Draw Stepp's plot: the standard error of the rate over the last T years, √n / T, against T.

    While a bin is complete the points follow √(rate / T), the line of a steady rate. Beyond that they fall faster.
    """
    for history, colour in zip(histories, COLOURS, strict=False):
        longest_span = history.end_year - history.years.min()
        spans = np.geomspace(max(longest_span / 100, _SHORTEST_SPAN_YEARS), longest_span + _SHORTEST_SPAN_YEARS, 30)
        counts = len(history.years) - np.searchsorted(history.years, history.end_year - spans)
        has_events = counts > 0
        errors = np.sqrt(counts[has_events]) / spans[has_events]
        axes.plot(spans[has_events], errors, ".", color=colour, markersize=4, label=f"from M {history.m_low:g}")

        rate = (history.years >= history.start_year).sum() / (history.end_year - history.start_year)
        if rate > 0:
            axes.plot(spans, np.sqrt(rate / spans), color=colour, linewidth=0.7)
    axes.set(xlabel="Years back from the end", ylabel="Standard error of the annual rate", title="Stepp's plot")
    logarithmic_x(axes)
    logarithmic_y(axes)
    axes.legend(ncols=2, fontsize=7, handletextpad=0, columnspacing=0.5)


def counts_figure(histories: list[BinHistory], proposed: pd.DataFrame) -> Figure:
    """Return each bin's cumulative count through time, with the start in use and the proposed one."""
    figure, all_axes = panels(len(histories), columns=3, height=2.1, sharex=True)
    for axes, history in zip(all_axes, histories, strict=True):
        count = len(history.years)
        stride = math.ceil(count / _MOST_STEPS_DRAWN)
        years = [history.years[0], *history.years[::stride], history.end_year]
        counts = [0, *range(1, count + 1, stride), count]
        axes.step(years, counts, where="post", color=BLUE)
        axes.axvline(history.start_year, color="black", linewidth=1)

        proposal = proposed[proposed.m_low == history.m_low].iloc[0]
        axes.axvline(proposal.start_year, color=GREEN, linestyle="--", linewidth=1)
        if pd.notna(proposal.start_year_low):
            axes.axvspan(proposal.start_year_low, proposal.start_year_high, color=GREEN, alpha=0.15, linewidth=0)
        axes.set(title=f"M {history.m_low:g} to {history.m_high:g}", ylim=(0, None))
        axes.locator_params(axis="y", integer=True, nbins=5)
    figure.supxlabel("Year", fontsize=9)
    figure.supylabel("Cumulative count", fontsize=9)
    return figure
