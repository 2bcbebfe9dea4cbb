"""Gardner and Knopoff's (1974) space-time windows, on whole arrays.

Events open their windows largest first, in blocks that grow. Whatever a block claims leaves the
index, so a dense sequence is emptied by its largest events before its small ones are looked at.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick
from seisrate.earth.distances import cartesian
from seisrate.earth.neighbours import Index, all_pairs, build_index, inside_windows
from seisrate.earth.time_arrays import ticks
from seisrate.earth.times import DAY
from seisrate.study.catalog import Decluster

_TABLE_M = np.arange(2.5, 8.01, 0.5)
_TABLE_KM = (19.5, 22.5, 26, 30, 35, 40, 47, 54, 61, 70, 81, 94)
_TABLE_DAYS = (6, 11.5, 22, 42, 83, 155, 290, 510, 790, 915, 960, 985)

Search = Callable[[Index, Array], Iterator[tuple[Array, Array]]]


def window_sizes(magnitude: Array, windows: str = "table") -> tuple[Array, Array]:
    """Radius in km and length in days.

    >>> [round(float(size), 1) for size in window_sizes(np.array(5.0), "gruenthal")]
    [56.6, 219.0]
    """
    m = magnitude
    if windows == "table":
        return np.interp(m, _TABLE_M, _TABLE_KM), np.interp(m, _TABLE_M, _TABLE_DAYS)
    if windows == "formula":
        return 10 ** (0.1238 * m + 0.983), 10 ** np.where(m < 6.5, 0.5409 * m - 0.547, 0.032 * m + 2.7389)
    if windows == "uhrhammer":
        return np.exp(-1.024 + 0.804 * m), np.exp(-2.87 + 1.235 * m)
    m = np.maximum(m, 0)
    days = np.where(m < 6.5, np.exp(-3.95 + np.sqrt(0.62 + 17.32 * m)), 10 ** (2.8 + 0.024 * m))
    return np.exp(1.77 + np.sqrt(0.037 + 1.02 * m)), days


def _blocks(by_size: Array) -> Iterator[Array]:
    start, size = 0, 4
    while start < len(by_size):
        yield np.sort(by_size[start : start + size])
        start, size = start + size, size * 3


def _unclaimed_openers(block: Array, rank: Array, index: Index, search: Search) -> Array:
    """Those of a block that no larger opener of the block claims, unless that one is claimed itself."""
    is_open = np.zeros(len(rank), bool)
    is_open[block] = True
    a, b = all_pairs((a[rank[a] < rank[b]], b[rank[a] < rank[b]]) for a, b in search(index.keep(is_open), block))
    is_waiting = np.zeros(len(rank), bool)
    while len(a):
        is_waiting[b] = True
        is_open[b[~is_waiting[a]]] = False
        is_waiting[b] = False
        a, b = a[is_open[a] & is_open[b]], b[is_open[a] & is_open[b]]
    return block[is_open[block]]


def _claim(index: Index, by_size: Array, rank: Array, search: Search, claimed_may_open: bool) -> Array:
    """For each event, the rank of the first opener to claim it, or its own."""
    owner, is_free = rank.copy(), np.ones(len(rank), bool)
    for block in _blocks(by_size):
        openers = block if claimed_may_open else _unclaimed_openers(block[is_free[block]], rank, index, search)
        for a, b in search(index, openers):
            np.minimum.at(owner, b, rank[a])
        is_free &= owner == rank
        is_free[block] = False
        index = index.keep(is_free)
    return owner


def find_parents(time: Array, longitude: Array, latitude: Array, magnitude: Array, settings: Decluster) -> Array:
    """For each event, the one that makes it dependent, or itself for a mainshock. `time` is in ticks.

    Under `forward` an event that is both an aftershock and a foreshock counts as an aftershock.
    """
    count = len(time)
    if settings.method == "none" or count == 0:
        return np.arange(count)
    order = np.lexsort((-magnitude, time))
    time, magnitude, each = time[order], magnitude[order], np.arange(count)
    km, days = window_sizes(magnitude, settings.windows)
    length = np.round(days * DAY).astype(np.int64)
    by_size = np.argsort(-magnitude, kind="stable")
    rank = np.empty(count, np.int64)
    rank[by_size] = each
    is_forward = settings.rule == "forward"

    def search(index: Index, openers: Array) -> Iterator[tuple[Array, Array]]:
        at, back = time[openers], (length[openers] * settings.foreshock_fraction).astype(np.int64)
        first = openers + 1 if is_forward else np.searchsorted(time, at - back)
        return inside_windows(index, openers, first, np.searchsorted(time, at + length[openers], "right"), km[openers])

    index = build_index(cartesian(longitude[order], latitude[order]), 4 * float(np.median(km)))
    owner = _claim(index, by_size, rank, search, claimed_may_open=is_forward)
    if is_forward:
        for a, b in search(index, np.flatnonzero(owner == rank)):
            np.minimum.at(owner, a, rank[b])
    parent = np.empty(count, np.int64)
    parent[order] = order[by_size[owner]]
    return parent


def decluster(events: pd.DataFrame, settings: Decluster) -> pd.DataFrame:
    """The events with `is_mainshock`, `role`, `cluster_id` and `parent_id`."""
    time, each = ticks(events.time), np.arange(len(events))
    place = events.longitude.to_numpy(), events.latitude.to_numpy()
    root = parent = find_parents(time, *place, events.magnitude.to_numpy(), settings)
    while not np.array_equal(jumped := root[root], root):
        root = jumped
    is_mainshock = parent == each
    return events.assign(
        is_mainshock=is_mainshock,
        role=pick(["aftershock", "foreshock", "mainshock"], np.where(is_mainshock, 2, time < time[parent])).array,
        cluster_id=pick(events.event_id, root).array,
        parent_id=pick(events.event_id, np.where(is_mainshock, -1, parent)).array,
    )
