"""Propose the year from which each magnitude is complete. The method is our own; docs/validation.md has its trials.

The years are found for magnitudes 0.1 apart, whatever the fit's bins, and a bin takes those of its lower edge. Each
magnitude is judged by the events of its window, which reaches 0.6 above it.

A start that is too late only loses data, and one that is too early loses rate. So each takes the later of two starts.

1. The detection curve's start (`detection.py`): the first year in which 95% of the window's earthquakes are detected.
   It is never later than the first window's start, or the curve would take a bend in the smallest magnitudes for
   missing events.
2. The last rise in the window's own rate (`change_point.py`), if it has one.

A year that is chosen by looking at the events tends to stand just before a run of them. That makes the rate too high
and its interval too narrow. So a start is moved on by a margin. A window whose own counts clearly show a sharp step, as
when a network opens, or a steady rate throughout, needs neither the curve nor the margin.

A network that records small earthquakes records larger ones too. So windows whose starts are out of order share their
median. One whose own counts refute that year keeps its own, and all the smaller magnitudes wait for it.

The same rules, with less caution and with more, give an earlier and a later table that fit about as well.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.recurrence.completeness.bins import bin_of
from seisrate.recurrence.completeness.change_point import Rise, last_rises
from seisrate.recurrence.completeness.detection import DetectionCurve, fit_detection_curve
from seisrate.recurrence.completeness.history import MainshockHistory
from seisrate.wording import counted

MAGNITUDE_STEP = 0.1
"""The width of the bins of every history that this module is given."""
_STEPS_IN_WINDOW = 6
_STEPS_IN_CURVE_BIN = 3

_LEAST_EVENTS = 10
_LEAST_EVENTS_IF_STEADY = 50
"""With fewer events, finding no rise does not show that there was none."""

_COMPLETE_SHARE = 0.95
_SHARP_YEARS = 10
"""A rise may be a sharp step if its 90% range is no longer than this."""
_STEADY_ALLOWANCE = 2
"""A steady rate has fewer free numbers than the curve, so its log likelihood may fall this far short."""
_REFUTED_BELOW = 1e-4
"""A p-value. It is low because a rise is the best of hundreds of years, in any of tens of windows."""


class _Caution(NamedTuple):
    """How late a table starts."""

    margin: float
    """As a share of the years from a start to the end."""
    sharp_step_at: Literal["low", "median", "high"]


_CAUTIONS = (_Caution(0.0, "low"), _Caution(0.3, "median"), _Caution(0.5, "high"))
"""Those of the earlier table, of the proposal, and of the later table."""


@dataclass(frozen=True)
class Start:
    """The proposed start of a bin's complete period, in decimal years."""

    year: float
    note: str
    """What the year rests on."""
    low: float = np.nan
    """The 5% point of the year of the last rise in the window's own rate, if it has one."""
    high: float = np.nan
    """The 95% point, likewise."""
    earlier: float = np.nan
    """The start in the earlier table."""
    later: float = np.nan
    """The start in the later table."""


@dataclass(frozen=True)
class Proposal:
    """A start for each bin, and the detection curve behind them."""

    edges: Array
    starts: list[Start]
    curve: DetectionCurve
    event_count: int
    """The mainshocks that it rests on."""
    lender: str | None = None
    """The region that it is borrowed from, if any, such as "its group"."""

    @property
    def start_years(self) -> Array:
        """The year of each start."""
        return np.array([start.year for start in self.starts])

    @property
    def tables(self) -> Array:
        """The start years (columns) of the earlier table, the proposal and the later table (rows)."""
        return np.array([[start.earlier, start.year, start.later] for start in self.starts]).T

    def for_bins(self, edges: Array) -> "Proposal":
        """Return it for other bins. Each takes the start that holds at its lower edge."""
        return replace(self, edges=edges, starts=[self.starts[step] for step in bin_of(edges[:-1], self.edges)])


def propose(history: MainshockHistory) -> Proposal:
    """Return the proposal for a history. Raise InputError if its lowest magnitudes have under 10 events."""
    event_count = int(np.count_nonzero(history.bin_number < _STEPS_IN_WINDOW))
    if event_count < _LEAST_EVENTS:
        top = history.edges[min(_STEPS_IN_WINDOW, history.bin_count)]
        raise InputError(
            f"M {history.edges[0]:g} to {top:g} has {counted(event_count, 'mainshock')}, and {_LEAST_EVENTS} "
            "are needed to estimate its completeness. Change `m_min`, or give a table."
        )

    # From here on, a time is the number of a point of this grid.
    grid = history.year_grid()
    curve = fit_detection_curve(history, np.arange(0, history.bin_count, _STEPS_IN_CURVE_BIN))
    windows = _examine_windows(history, curve, grid)
    tables = [_in_order(_choose_starts(windows, caution), windows) for caution in _CAUTIONS]
    return Proposal(history.edges, _as_years(tables, windows, grid), curve, len(history.years))


class _Choice(NamedTuple):
    """A start, as a point of the grid."""

    point: int
    note: str


@dataclass(frozen=True)
class _Window:
    """The events from one magnitude to 0.6 above it, and what they show."""

    counts: Array
    """Between the points of the grid."""
    elapsed: Array
    """The years observed up to each point."""
    curve_point: int
    """The first point at which the curve detects 95% of it, or else the last before the end."""
    rise: Rise | None = None
    is_clear: bool = False
    """Whether the counts show a sharp step, or a steady rate throughout. The curve is then not needed."""

    def with_margin(self, point: int, caution: _Caution) -> int:
        """Return the last point within the margin of this one. The first was not chosen by the events, and has none."""
        if point == 0:
            return 0
        limit = self.elapsed[point] + caution.margin * (self.elapsed[-1] - self.elapsed[point])
        return int(np.searchsorted(self.elapsed, limit, side="right")) - 1

    def own_start(self, caution: _Caution) -> _Choice:
        """Return the start that the counts give by themselves.

        If a rise's 90% range is over twice the years since, its median may only mark a late run of events. The margin
        is then added to its 5% point.
        """
        rise = self.rise
        if rise is None:
            return _Choice(0, "no rise in rate was found")
        if self.is_clear:
            return _Choice(getattr(rise, caution.sharp_step_at), "a sharp rise in its rate")
        uncertain_years = self.elapsed[rise.high] - self.elapsed[rise.low]
        is_vague = uncertain_years > 2 * (self.elapsed[-1] - self.elapsed[rise.median])
        point = self.with_margin(rise.low if is_vague else rise.median, caution)
        return _Choice(point, "the last rise in its rate, with a margin")

    def refutes(self, point: int) -> bool:
        """Return whether too few events came between this start and the window's rise, for a steady rate since.

        The p-value is the binomial probability of so few, given the share of the years that lie before the rise.
        """
        if self.rise is None or self.rise.median <= point:
            return False
        before = self.counts[point : self.rise.median].sum()
        since = self.counts[self.rise.median :].sum()
        share_since = (self.elapsed[-1] - self.elapsed[self.rise.median]) / (self.elapsed[-1] - self.elapsed[point])
        # The incomplete beta function gives the binomial tail, and also for counts that are not whole.
        return bool(special.betainc(max(since, 1e-9), before + 1, share_since) < _REFUTED_BELOW)


def _examine_windows(history: MainshockHistory, curve: DetectionCurve, grid: Array) -> list[_Window]:
    """Return the window above each lower edge of the history. Under ten events show nothing by themselves."""
    elapsed = history.elapsed(grid)
    steps = np.arange(history.bin_count)
    is_in_window = (steps >= steps[:, None]) & (steps < steps[:, None] + _STEPS_IN_WINDOW)
    counts = is_in_window @ history.counts_between(grid)
    event_counts = is_in_window @ np.bincount(history.bin_number, minlength=history.bin_count)

    true_share = is_in_window * -np.diff(10 ** (-curve.b_value * history.edges))
    true_share /= true_share.sum(axis=1, keepdims=True)
    is_complete = true_share @ curve.share_detected(history.edges, grid[:-1]) >= _COMPLETE_SHARE
    is_complete[:, -1] = True
    share_detected = true_share @ curve.share_detected(history.edges, (grid[:-1] + grid[1:]) / 2)

    windows = [_Window(counts[step], elapsed, int(is_complete[step].argmax())) for step in steps]
    judged = np.flatnonzero(event_counts >= _LEAST_EVENTS)
    for step, rise in zip(judged, last_rises(counts[judged], elapsed), strict=True):
        total = counts[step].sum()
        rate_by_curve = total * share_detected[step] / (share_detected[step] @ np.diff(elapsed))
        curve_log_likelihood = special.xlogy(counts[step], rate_by_curve).sum()
        if rise is not None:
            is_well_dated = elapsed[rise.high] - elapsed[rise.low] <= _SHARP_YEARS
            is_clear = is_well_dated and rise.log_likelihood > curve_log_likelihood
        else:
            is_steady = total * np.log(total / elapsed[-1]) > curve_log_likelihood - _STEADY_ALLOWANCE
            is_clear = is_steady and event_counts[step] >= _LEAST_EVENTS_IF_STEADY
        windows[step] = replace(windows[step], rise=rise, is_clear=is_clear)
    return windows


def _choose_starts(windows: list[_Window], caution: _Caution) -> list[_Choice]:
    """Return, for each window, the later of the curve's start and its own, unless its own is clear."""
    lowest = windows[0]
    latest_by_curve = lowest.own_start(caution).point
    if lowest.rise is not None and not lowest.is_clear:
        after_rise = lowest.with_margin(lowest.rise.median, caution)
        latest_by_curve = max(latest_by_curve, min(lowest.curve_point, after_rise))

    table = []
    for window in windows:
        own = window.own_start(caution)
        by_curve = min(window.with_margin(window.curve_point, caution), latest_by_curve)
        if window.is_clear or own.point >= by_curve:
            table.append(own)
        else:
            table.append(_Choice(by_curve, "the detection curve"))
    return table


def _in_order(table: list[_Choice], windows: list[_Window]) -> list[_Choice]:
    """Return a table in which no magnitude starts later than a smaller one, or earlier than its counts allow.

    Neighbours that are out of order are pooled until none are, as in isotonic regression. A pool takes the median of
    its starts, weighted by their events, so that no one window's luck decides.
    """
    points = np.array([choice.point for choice in table])
    weights = np.array([window.counts.sum() for window in windows])
    pooled = points.copy()
    first_steps: list[int] = []
    for step in range(len(table)):
        first = step
        while first_steps and pooled[first] > pooled[first - 1]:
            first = first_steps.pop()
            pool = slice(first, step + 1)
            pooled[pool] = _weighted_median(points[pool], weights[pool])
        first_steps.append(first)

    ordered = []
    for choice, point, window in zip(table, pooled.tolist(), windows, strict=True):
        if point == choice.point or window.refutes(point):
            ordered.append(choice)
        else:
            ordered.append(_Choice(point, "the start of the magnitudes around it"))
    return _wait_for_larger(ordered)


def _weighted_median(points: Array, weights: Array) -> int:
    """Return the latest point such that half of the weight lies at or after it."""
    latest_first = np.argsort(-points)
    weight_so_far = weights[latest_first].cumsum()
    return int(points[latest_first][np.searchsorted(weight_so_far, weight_so_far[-1] / 2)])


def _wait_for_larger(table: list[_Choice]) -> list[_Choice]:
    """Return the table with each start put off to the latest of any larger magnitude."""
    ordered = list(table)
    for step in reversed(range(len(ordered) - 1)):
        above = ordered[step + 1].point
        if ordered[step].point < above:
            ordered[step] = _Choice(above, "a later rise in the rate of larger magnitudes")
    return ordered


def _as_years(tables: list[list[_Choice]], windows: list[_Window], grid: Array) -> list[Start]:
    """Return each window's start, from the earlier table, the proposal and the later table."""
    starts = []
    for earlier, chosen, later, window in zip(*tables, windows, strict=True):
        start = Start(
            year=float(grid[chosen.point]),
            note=chosen.note,
            earlier=float(grid[min(earlier.point, chosen.point)]),
            later=float(grid[max(later.point, chosen.point)]),
        )
        if window.rise is not None:
            start = replace(start, low=float(grid[window.rise.low]), high=float(grid[window.rise.high]))
        starts.append(start)
    return starts
