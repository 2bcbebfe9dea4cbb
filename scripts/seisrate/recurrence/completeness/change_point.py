"""The last real rise in the rate of a magnitude bin, found by likelihood.

The events of a bin are taken as a Poisson process whose rate is constant between steps. A stretch of T years with
n events has, at its best rate n / T and apart from a term that no choice of steps changes, the log likelihood

    n ln(n / T).

The steps are those that maximise the sum of this over the stretches, less a penalty of ln N + 1 for each stretch,
where N is the bin's number of events. This assumes that detection improved in steps and that the true rate is steady.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seisrate.arrays import Array

_STILL_COMPLETE = 0.7
"""An earlier stretch counts as complete if its rate is at least this share of the rate since."""
_TINY_COUNT = 1e-300
"""Stands for a count of 0 inside a logarithm, so that 0 ln 0 is 0."""


@dataclass(frozen=True)
class Rise:
    """When a bin's rate last rose. The times are numbers of grid points."""

    median: int
    low: int
    """The 5% point."""
    high: int
    """The 95% point."""
    log_likelihood: float
    """That of all the bin's steps, without their penalty."""


def last_rises(counts: Array, elapsed: Array) -> list[Rise | None]:
    """Return each bin's last step before which the rate was under 70% of what it has been since, or None.

    `elapsed` holds the years observed up to each point of a grid, and `counts` the events of each bin (rows) between
    those points (columns).

    One event a year for 80 years, and then twenty a year:

    >>> (rise,) = last_rises(np.array([[1] * 80 + [20] * 20]), elapsed=np.arange(101.0))
    >>> rise.low, rise.median, rise.high
    (80, 80, 80)
    """
    counts_before = np.column_stack([np.zeros(len(counts)), counts.cumsum(axis=1)])
    rises = []
    for bin_counts_before, steps in zip(counts_before, _best_steps(counts_before, elapsed), strict=True):
        rises.append(_last_rise(_Stretches(elapsed, bin_counts_before), steps))
    return rises


def _log_likelihood(count: Array, years: Array) -> Array:
    """Return n ln(n / T), for n events in T years."""
    return count * np.log(np.maximum(count, _TINY_COUNT) / years)


def _best_steps(counts_before: Array, elapsed: Array) -> list[list[int]]:
    """Return, for each bin, the grid points that bound its stretches of constant rate: both ends and every step.

    `counts_before[k, i]` is the number of bin k's events before grid point i. The best way to divide the time up to a
    point is the best way up to some earlier point, plus one stretch. So one pass along the grid finds the exact
    optimum, for all the bins at once.
    """
    every_bin = np.arange(len(counts_before))
    penalty = np.log(np.maximum(counts_before[:, -1], 1)) + 1
    best_score = np.zeros(counts_before.shape)
    previous_step = np.zeros(counts_before.shape, int)
    for point in range(1, len(elapsed)):
        stretch_counts = counts_before[:, point, None] - counts_before[:, :point]
        stretch_years = elapsed[point] - elapsed[:point]
        scores = best_score[:, :point] + _log_likelihood(stretch_counts, stretch_years)
        previous_step[:, point] = scores.argmax(axis=1)
        best_score[:, point] = scores[every_bin, previous_step[:, point]] - penalty

    steps_by_bin = []
    for previous in previous_step:
        steps = [len(elapsed) - 1]
        while steps[0] > 0:
            steps.insert(0, int(previous[steps[0]]))
        steps_by_bin.append(steps)
    return steps_by_bin


@dataclass(frozen=True)
class _Stretches:
    """One bin's events through time. The methods take the grid points at which a stretch starts and stops."""

    elapsed: Array
    counts_before: Array

    def rate(self, start: Array | int, stop: Array | int) -> Array:
        """Return the stretch's events per year."""
        return (self.counts_before[stop] - self.counts_before[start]) / (self.elapsed[stop] - self.elapsed[start])

    def log_likelihood(self, start: Array | int, stop: Array | int) -> Array:
        """Return the stretch's log likelihood, at a constant rate."""
        count = self.counts_before[stop] - self.counts_before[start]
        return _log_likelihood(count, self.elapsed[stop] - self.elapsed[start])


def _last_rise(stretches: _Stretches, steps: list[int]) -> Rise | None:
    """Return the latest step before which the bin was incomplete, or None."""
    end = steps[-1]
    for number in reversed(range(1, len(steps) - 1)):
        step_before, step, step_after = steps[number - 1 : number + 2]
        if stretches.rate(step_before, step) < _STILL_COMPLETE * stretches.rate(step, end):
            low, median, high = _date_rise(stretches, step_before, step, step_after)
            log_likelihood = sum(stretches.log_likelihood(start, stop) for start, stop in pairwise(steps))
            return Rise(median, low, high, float(log_likelihood))
    return None


def _date_rise(stretches: _Stretches, step_before: int, rise: int, step_after: int) -> list[int]:
    """Return the 5%, 50% and 95% points of a rise's time.

    The rise is moved over every grid point between the steps on either side of it. The likelihoods of those places,
    normalised, are its distribution. A place at which the rate would fall has no weight.
    """
    points = np.arange(step_before + 1, step_after)
    log_likelihood = stretches.log_likelihood(step_before, points) + stretches.log_likelihood(points, step_after)
    is_rise = stretches.rate(step_before, points) < stretches.rate(points, step_after)
    likelihood = np.where(is_rise | (points == rise), np.exp(log_likelihood - log_likelihood.max()), 0.0)

    cumulative = np.cumsum(likelihood)
    return points[np.searchsorted(cumulative / cumulative[-1], [0.05, 0.5, 0.95])].tolist()
