"""The evidence for a fit's years of completeness: its steps, its detection curve, Stepp's plot, and counts by bin."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from seisrate.arrays import Array
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.publish.figures.style import BLUE, GREEN, GREY, ORANGE, RED, dots, logarithmic_x, logarithmic_y, panels
from seisrate.publish.figures.time_axis import even_years, year_axis
from seisrate.recurrence.completeness.gaps import Gaps, is_in_gap, observed_years

_MOST_STEPS_DRAWN = 300
_SHORTEST_SPAN_YEARS = 1e-3
_Z_95 = 1.645
_ROW_INCHES = 0.4
_AXIS_INCHES = 0.35
_TALLEST_INCHES = 9.5
_LEAST_SPAN_IN_PERIODS = 1.5
_ROW_FILL = 0.85
_BIN_COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0, 0.9, 200)))


@dataclass(frozen=True)
class BinHistory:
    """The mainshocks of one bin, from the beginning of the catalog to the end of the fit, outside its gaps."""

    m_low: float
    m_high: float
    start_year: float
    end_year: float
    gaps: Gaps
    years: Array
    """The decimal year of each, in order."""

    @property
    def rate(self) -> float:
        """The plain count for each year of the period in use."""
        count = np.count_nonzero(self.years >= self.start_year)
        return float(count / observed_years(self.start_year, self.end_year, self.gaps))


def bin_histories(mainshocks: pd.DataFrame, periods: pd.DataFrame, gaps: Gaps) -> list[BinHistory]:
    """Return the history of every bin, the empty ones too."""
    years = decimal_years(ticks(mainshocks.time))
    is_observed = (years < periods.end_year.iloc[0]) & ~is_in_gap(years, gaps)
    m_low = mainshocks.m_low.to_numpy()
    histories = []
    for period in periods.itertuples():
        bin_years = np.sort(years[(m_low == period.m_low) & is_observed])
        histories.append(BinHistory(period.m_low, period.m_high, period.start_year, period.end_year, gaps, bin_years))
    return histories


def completeness_figure(
    mainshocks: pd.DataFrame, histories: list[BinHistory], proposed: pd.DataFrame, curve: pd.DataFrame
) -> Figure:
    """Return the mainshocks with the detection curve and the steps, and beside them Stepp's plot."""
    figure, (axes, stepp_axes) = panels(2, columns=2, height=4.0)
    years = decimal_years(ticks(mainshocks.time))
    is_counted = mainshocks.is_complete
    dots(axes, years[~is_counted], mainshocks.magnitude[~is_counted], GREY, "not counted", size=2.8)
    dots(axes, years[is_counted], mainshocks.magnitude[is_counted], BLUE, "counted", size=2.8)
    used_years = [history.start_year for history in histories]
    axes.plot(*_staircase(histories, used_years), color="black", linewidth=1, label="start in use")
    proposed_steps = _staircase(histories, proposed.start_year.tolist())
    axes.plot(*proposed_steps, color=GREEN, linestyle="--", linewidth=1, label="proposed start")
    _shade_gaps(axes, histories[0].gaps)

    axes.set_ylim(axes.get_ylim())  # The curve may run far beyond the bins.
    if len(curve):
        nearly_all = curve.m_half_detected + _Z_95 * curve.detection_spread
        axes.plot(curve.year, curve.m_half_detected, color=RED, linewidth=1.2, label="50% detected")
        axes.plot(curve.year, nearly_all, color=RED, linewidth=1.2, linestyle=":", label="95% detected")
    year_axis(axes, min([*used_years, years.min()]), max(histories[0].end_year, years.max()), most_ticks=5)
    axes.set(ylabel="Magnitude, M", title="Detection and completeness")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    _draw_stepp(figure, stepp_axes, histories)
    return figure


def _staircase(histories: list[BinHistory], start_years: list[float]) -> tuple[list[float], list[float]]:
    """Return the years and the magnitudes of the corners of the line that bounds the complete periods."""
    years = [histories[0].end_year]
    magnitudes = [histories[0].m_low]
    for start_year, history in zip(start_years, histories, strict=True):
        years += [start_year, start_year]
        magnitudes += [history.m_low, history.m_high]
    return years, magnitudes


def _shade_gaps(axes: Axes, gaps: Gaps) -> None:
    for number, (start, end) in enumerate(gaps):
        axes.axvspan(start, end, color=GREY, alpha=0.25, linewidth=0, label=None if number else "gap")


def _draw_stepp(figure: Figure, axes: Axes, histories: list[BinHistory]) -> None:
    """Draw Stepp's plot: the standard error of the rate over the last T years observed, √n / T, against T.

    While a bin is complete the points follow √(rate / T), the line of a steady rate. Beyond that they fall faster.
    """
    with_events = [history for history in histories if len(history.years)]
    highest = (with_events or histories)[-1].m_high
    colours = ScalarMappable(Normalize(histories[0].m_low, highest), _BIN_COLOURS)
    for history in with_events:
        colour = colours.to_rgba(np.array((history.m_low + history.m_high) / 2))
        ages = observed_years(history.years, history.end_year, history.gaps)[::-1]
        spans = np.geomspace(max(ages[-1] / 100, _SHORTEST_SPAN_YEARS), ages[-1] + _SHORTEST_SPAN_YEARS, 30)
        counts = np.searchsorted(ages, spans)
        has_events = counts > 0
        errors = np.sqrt(counts[has_events]) / spans[has_events]
        axes.plot(spans[has_events], errors, ".", color=colour, markersize=3)
        if history.rate > 0:
            axes.plot(spans, np.sqrt(history.rate / spans), color=colour, linewidth=0.7)
    axes.set(xlabel="Years back from the end", ylabel="Standard error of the rate (a year)", title="Stepp's plot")
    logarithmic_x(axes)
    logarithmic_y(axes)
    figure.colorbar(colours, ax=axes, label="M of the bin", aspect=35)


def counts_figure(histories: list[BinHistory], proposed: pd.DataFrame) -> Figure:
    """Return each bin's cumulative count in a row of its own. Bins with periods of a like length share a panel."""
    first_year = min(history.years.min(initial=history.start_year) for history in histories)
    end_year = histories[0].end_year
    bins_by_span = defaultdict(list)
    for history, proposed_year in zip(histories, proposed.start_year, strict=True):
        span_years = min(_span_for(end_year - history.start_year), end_year - first_year)
        bins_by_span[span_years].append((history, proposed_year))
    spans = sorted(bins_by_span, reverse=True)

    axis_inches = 1 + _AXIS_INCHES * len(spans)
    row_inches = min(_ROW_INCHES, (_TALLEST_INCHES - axis_inches) / len(histories))
    row_counts = [len(bins_by_span[span_years]) for span_years in spans]
    height = (axis_inches + row_inches * len(histories)) / len(spans)
    figure, all_axes = panels(len(spans), height=height, height_ratios=row_counts)
    for axes, span_years in zip(all_axes, spans, strict=True):
        _draw_counts(axes, bins_by_span[span_years], end_year - span_years)
        axes.tick_params(axis="y", length=0, labelsize=max(min(8, 0.8 * 72 * row_inches), 1))
    all_axes[-1].set_xlabel("Year")
    figure.supylabel("Bin (its events in the years shown)", fontsize=9)
    handles: dict[str, Artist] = {}
    for axes in all_axes:
        handles |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(list(handles.values()), list(handles), loc="outside lower center", ncols=3)
    return figure


def _span_for(period_years: float) -> float:
    """Return a round number of years that shows a bin's period, and at least half as long again before it.

    >>> [_span_for(period_years) for period_years in (31, 49, 162)]
    [50.0, 100.0, 500.0]
    """
    least_years = _LEAST_SPAN_IN_PERIODS * period_years
    power = 10.0 ** math.floor(math.log10(least_years))
    return min(step * power for step in (1, 2, 5, 10) if step * power >= least_years)


def _draw_counts(axes: Axes, bins: list[tuple[BinHistory, float]], first_year: float) -> None:
    """Draw some bins from `first_year` on, each with its proposed start. Each count is scaled to fill its row."""
    histories = [replace(history, years=history.years[history.years >= first_year]) for history, _ in bins]
    end_year = histories[0].end_year
    curves = []
    steady_lines = []
    for row, history in enumerate(histories):
        if len(history.years):
            curves.append(_cumulative_steps(history, first_year) + [0, row])
            steady_lines.append(_steady_line(history, first_year) + [0, row])
    axes.add_collection(LineCollection(steady_lines, colors=ORANGE, linewidths=0.9, label="steady, at the rate in use"))
    axes.add_collection(LineCollection(curves, colors=BLUE, linewidths=1.2, label="cumulative count"))

    rows = np.arange(len(histories))
    middles = rows + _ROW_FILL / 2
    used_years = [history.start_year for history in histories]
    axes.vlines(used_years, rows, rows + _ROW_FILL, color="black", linewidth=1, label="start in use")
    proposed_years = np.array([proposed_year for _, proposed_year in bins])
    is_earlier = proposed_years < first_year
    axes.plot(proposed_years[~is_earlier], middles[~is_earlier], ">", label="proposed start", color=GREEN, markersize=4)
    if is_earlier.any():
        at_edge = np.full(is_earlier.sum(), first_year)
        axes.plot(at_edge, middles[is_earlier], "<", label="proposed start, earlier still", color=GREEN, markersize=4)
    axes.hlines(rows, first_year, end_year, color="#dddddd", linewidth=0.5, zorder=0)
    _shade_gaps(axes, histories[0].gaps)

    labels = [f"M {history.m_low:g} to {history.m_high:g} ({len(history.years):,})" for history in histories]
    axes.set_yticks(middles, labels)
    axes.set_ylim(0, len(histories))
    even_years(axes, first_year - 0.01 * (end_year - first_year), end_year)


def _cumulative_steps(history: BinHistory, first_year: float) -> Array:
    """Return the corners of a bin's cumulative count, as rows of (year, height within the bin's row)."""
    count = len(history.years)
    drawn = np.arange(0, count, math.ceil(count / _MOST_STEPS_DRAWN))
    years = [first_year, *np.repeat(history.years[drawn], 2), history.end_year]
    counts = [0, 0, *np.repeat(drawn[1:], 2), count, count]
    return np.column_stack([years, np.array(counts) / count * _ROW_FILL])


def _steady_line(history: BinHistory, first_year: float) -> Array:
    """Return the cumulative count that the rate in use would give, back from the end until it reaches 0."""
    years = np.linspace(first_year, history.end_year, _MOST_STEPS_DRAWN)
    share = 1 - history.rate * observed_years(years, history.end_year, history.gaps) / len(history.years)
    return np.column_stack([years, share * _ROW_FILL])[share >= 0]
