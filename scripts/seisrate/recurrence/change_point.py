"""When did a magnitude bin become complete? The last real rise in its rate, by likelihood."""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError

LEAST_EVENTS = 10
_LEAST_WITHOUT_RISE = 50
"""With fewer events, finding no rise does not show that there was none."""
_STILL_COMPLETE = 0.7
"""An earlier stretch counts as complete if its rate is at least this share of the rate since."""


@dataclass(frozen=True)
class Start:
    year: float
    low: float
    high: float
    note: str | None = None


def _boundaries(first: float, end: float) -> Array:
    """Whole years for the last two centuries and coarser steps before; tenths in a short catalog."""
    step = 1.0 if end - first >= 20 else 0.1 if end - first >= 1 else (end - first) / 20
    fine = np.arange(np.ceil(max(first, end - 200) / step), np.ceil(end / step) - 0.5) * step
    coarse: Array | list[float] = (
        np.round(np.linspace(first, end - 200, 100, endpoint=False)) if end - first > 200 else []
    )
    inner = np.round(np.concatenate([coarse, fine]), 4)
    return np.unique([first, *inner[(inner > first) & (inner < end - step / 2)], end])


def _log_likelihood(count: Array, years: Array) -> Array:
    return count * np.log(np.maximum(count, 1e-300) / years)


def _steps(reached: Array, at: Array) -> list[list[int]]:
    """For each bin, the boundaries of the best piecewise-constant rate, with a penalty on each step."""
    each, penalty = np.arange(len(reached)), np.log(np.maximum(reached[:, -1], 1)) + 1
    best, before = np.zeros(reached.shape), np.zeros(reached.shape, int)
    for k in range(1, len(at)):
        options = best[:, :k] + _log_likelihood(reached[:, k, None] - reached[:, :k], at[k] - at[:k])
        before[:, k] = options.argmax(axis=1)
        best[:, k] = options[each, before[:, k]] - penalty
    paths = [[len(at) - 1] for _ in each]
    for path, links in zip(paths, before, strict=True):
        while path[-1]:
            path.append(int(links[path[-1]]))
    return paths


def _last_rise(reached: Array, at: Array, steps: list[int]) -> Start:
    def rate(first: Array | int, last: Array | int) -> Array:
        return (reached[last] - reached[first]) / (at[last] - at[first])

    for rise, first in zip(steps[1:], steps[2:], strict=False):
        if rate(first, rise) < _STILL_COMPLETE * rate(rise, -1):
            last = steps[steps.index(rise) - 1]
            k = np.arange(first + 1, last)
            score = _log_likelihood(reached[k] - reached[first], at[k] - at[first])
            score += _log_likelihood(reached[last] - reached[k], at[last] - at[k])
            posterior = np.cumsum(np.exp(score - score.max()) * ((rate(first, k) < rate(k, last)) | (k == rise)))
            return Start(*at[k[np.searchsorted(posterior / posterior[-1], [0.5, 0.05, 0.95])]].tolist())
    return Start(float(at[0]), np.nan, np.nan, "no rise in rate was found")


def estimate_starts(years: Array, bins: Array, edges: Array, first: float, end: float) -> list[Start]:
    """The start of each bin's complete period, never later for a larger magnitude.

    `years` and `bins` are the mainshocks'. The rate is taken as constant between steps. The year is the
    median of the normalised likelihood of the last rise, and `low` and `high` are its 5% and 95% points.
    """
    inside = (years >= first) & (years < end)
    if (count := int((inside & (bins == 0)).sum())) < LEAST_EVENTS:
        raise InputError(
            f"the first bin, from M {edges[0]:g}, has {count} mainshocks, and {LEAST_EVENTS} are needed to estimate "
            "its completeness. Widen the bins or the region, change `m_min`, or give a table."
        )
    at = _boundaries(first, end)
    counts = np.zeros((len(edges) - 1, len(at)))
    np.add.at(counts, (bins[inside], np.searchsorted(at, years[inside], side="right")), 1)
    reached = counts.cumsum(axis=1)
    starts: list[Start] = []
    for own, steps in zip(reached, _steps(reached, at), strict=True):
        start = _last_rise(own, at, steps)
        needed = _LEAST_WITHOUT_RISE if start.note else LEAST_EVENTS
        if starts and own[-1] < needed:
            note = f"too few events ({own[-1]:.0f}; {needed} are needed): takes the start of the bin below"
            starts.append(Start(starts[-1].year, np.nan, np.nan, note))
        elif starts and start.year > starts[-1].year:
            note = f"alone it gives {start.year:g}, later than the bin below"
            starts.append(Start(starts[-1].year, np.nan, np.nan, note))
        else:
            starts.append(start)
    return starts
