"""When a magnitude bin became complete: the last real rise in its rate, found by likelihood.

The events of a bin are taken as a Poisson process whose rate is constant between steps. A stretch of T years with
n events has, at its best rate n / T and apart from a term that no choice of steps changes, the log likelihood

    n ln(n / T).

The steps are those that maximise the sum of this over the stretches, less a penalty of ln N + 1 for each stretch,
where N is the bin's number of events. This assumes that detection improved in steps and that the true rate is steady.
It counts every event as 1, without N*.
"""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError

_LEAST_EVENTS = 10
_LEAST_EVENTS_WITHOUT_RISE = 50
"""With fewer events, finding no rise does not show that there was none."""
_STILL_COMPLETE = 0.7
"""An earlier stretch counts as complete if its rate is at least this share of the rate since."""

_RECENT_YEARS = 200
"""A step may fall on any whole year of this last part of a catalog."""
_EARLY_GRID_POINTS = 100
"""Before that part, a step may fall on this many evenly spaced years."""
_LEAST_GRID_POINTS = 20
_TINY_COUNT = 1e-300
"""Stands for a count of 0 inside a logarithm, so that 0 ln 0 is 0."""


@dataclass(frozen=True)
class Start:
    """The proposed start of a bin's complete period, in decimal years."""

    year: float
    low: float = np.nan
    """The 5% point, if the start is at a rise in this bin's own rate."""
    high: float = np.nan
    """The 95% point, likewise."""
    note: str | None = None
    """Why the start is not at such a rise."""


def estimate_starts(years: Array, bins: Array, edges: Array, first: float, end: float) -> list[Start]:
    """Return the start of each bin's complete period, between the years `first` and `end`.

    `years` and `bins` hold the decimal year and the bin number of each mainshock. The start is the last step before
    which the rate was under 70% of what it has been since. A bin takes the start of the one below if it has too few
    events, or if its own would be later.

    One event a year until 1980, and twenty a year since:

    >>> years = np.concatenate([np.arange(1900.5, 1980), np.arange(1980.01, 2000, 0.05)])
    >>> estimate_starts(years, np.zeros(len(years), int), edges=np.array([3, 4]), first=1900, end=2000)
    [Start(year=1980.0, low=1980.0, high=1980.0, note=None)]
    """
    is_inside = (years >= first) & (years < end)
    first_bin_count = int((is_inside & (bins == 0)).sum())
    if first_bin_count < _LEAST_EVENTS:
        raise InputError(
            f"the first bin, from M {edges[0]:g}, has {first_bin_count} mainshocks, and {_LEAST_EVENTS} are needed to "
            "estimate its completeness. Widen the bins or the region, change `m_min`, or give a table."
        )

    grid = _year_grid(first, end)
    next_grid_point = np.searchsorted(grid, years[is_inside], side="right")
    counts = np.zeros((len(edges) - 1, len(grid)))
    np.add.at(counts, (bins[is_inside], next_grid_point), 1)
    counts_before = counts.cumsum(axis=1)

    starts: list[Start] = []
    for bin_counts_before, steps in zip(counts_before, _best_steps(counts_before, grid), strict=True):
        start = _last_rise(_History(grid, bin_counts_before), steps)
        if starts:
            start = _defer_to_bin_below(start, event_count=bin_counts_before[-1], year_below=starts[-1].year)
        starts.append(start)
    return starts


def _defer_to_bin_below(start: Start, event_count: float, year_below: float) -> Start:
    """Return a bin's own start, or that of the bin below if its own is poorly known or later."""
    has_rise = start.note is None
    needed = _LEAST_EVENTS if has_rise else _LEAST_EVENTS_WITHOUT_RISE
    if event_count < needed:
        note = f"too few events ({event_count:.0f}; {needed} are needed): takes the start of the bin below"
        return Start(year_below, note=note)
    if start.year > year_below:
        return Start(year_below, note=f"alone it gives {start.year:g}, later than the bin below")
    return start


def _year_grid(first: float, end: float) -> Array:
    """Return `first`, the years at which the rate may step, and `end`.

    They are whole years in the last two centuries, and coarser before. A catalog of under 20 years has finer ones.
    """
    length = end - first
    if length >= _LEAST_GRID_POINTS:
        spacing = 1.0
    elif length >= 1:
        spacing = 0.1
    else:
        spacing = length / _LEAST_GRID_POINTS

    recent_from = max(first, end - _RECENT_YEARS)
    candidates = np.arange(np.ceil(recent_from / spacing), np.ceil(end / spacing) - 0.5) * spacing
    if length > _RECENT_YEARS:
        early = np.round(np.linspace(first, end - _RECENT_YEARS, _EARLY_GRID_POINTS, endpoint=False))
        candidates = np.concatenate([early, candidates])
    candidates = np.round(candidates, 4)

    is_well_inside = (candidates > first) & (candidates < end - spacing / 2)
    return np.unique([first, *candidates[is_well_inside], end])


def _log_likelihood(count: Array, years: Array) -> Array:
    """Return n ln(n / T), for n events in T years."""
    return count * np.log(np.maximum(count, _TINY_COUNT) / years)


def _best_steps(counts_before: Array, grid: Array) -> list[list[int]]:
    """Return, for each bin, the grid points that bound its stretches of constant rate: both ends and every step.

    `counts_before[k, i]` is the number of bin k's events before `grid[i]`. The best way to divide the time up to a
    point is the best way up to some earlier point, plus one stretch. So one pass along the grid finds the exact
    optimum, for all the bins at once.
    """
    every_bin = np.arange(len(counts_before))
    penalty = np.log(np.maximum(counts_before[:, -1], 1)) + 1
    best_score = np.zeros(counts_before.shape)
    previous_step = np.zeros(counts_before.shape, int)
    for point in range(1, len(grid)):
        stretch_counts = counts_before[:, point, None] - counts_before[:, :point]
        stretch_years = grid[point] - grid[:point]
        scores = best_score[:, :point] + _log_likelihood(stretch_counts, stretch_years)
        previous_step[:, point] = scores.argmax(axis=1)
        best_score[:, point] = scores[every_bin, previous_step[:, point]] - penalty

    steps_by_bin = []
    for previous in previous_step:
        steps = [len(grid) - 1]
        while steps[0] > 0:
            steps.insert(0, int(previous[steps[0]]))
        steps_by_bin.append(steps)
    return steps_by_bin


@dataclass(frozen=True)
class _History:
    """One bin's events through time. The methods take the grid points at which a stretch starts and stops."""

    grid: Array
    counts_before: Array

    def rate(self, start: Array | int, stop: Array | int) -> Array:
        """Return the stretch's events per year."""
        return (self.counts_before[stop] - self.counts_before[start]) / (self.grid[stop] - self.grid[start])

    def log_likelihood(self, start: Array | int, stop: Array | int) -> Array:
        """Return the stretch's log likelihood, at a constant rate."""
        return _log_likelihood(self.counts_before[stop] - self.counts_before[start], self.grid[stop] - self.grid[start])


def _last_rise(history: _History, steps: list[int]) -> Start:
    """Return the latest step before which the bin was incomplete, or the first year if there is none."""
    end = steps[-1]
    for number in reversed(range(1, len(steps) - 1)):
        step_before, step, step_after = steps[number - 1 : number + 2]
        if history.rate(step_before, step) < _STILL_COMPLETE * history.rate(step, end):
            return _date_rise(history, step_before, step, step_after)
    return Start(float(history.grid[0]), note="no rise in rate was found")


def _date_rise(history: _History, step_before: int, rise: int, step_after: int) -> Start:
    """Return the median and the 5% and 95% points of a rise's year.

    The rise is moved over every grid point between the steps on either side of it. The likelihoods of those places,
    normalised, are its distribution. A place at which the rate would fall has no weight.
    """
    points = np.arange(step_before + 1, step_after)
    log_likelihood = history.log_likelihood(step_before, points) + history.log_likelihood(points, step_after)
    is_rise = history.rate(step_before, points) < history.rate(points, step_after)
    likelihood = np.where(is_rise | (points == rise), np.exp(log_likelihood - log_likelihood.max()), 0.0)

    cumulative = np.cumsum(likelihood)
    fractiles = points[np.searchsorted(cumulative / cumulative[-1], [0.05, 0.5, 0.95])]
    low, median, high = history.grid[fractiles].tolist()
    return Start(year=median, low=low, high=high)
