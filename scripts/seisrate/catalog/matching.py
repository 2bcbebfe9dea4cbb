"""Which records are one earthquake: pairs within their era's window, joined closest first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions
from seisrate.earth.distances import cartesian, distance_km
from seisrate.earth.neighbours import all_pairs, build_index, inside_windows
from seisrate.earth.time_arrays import ticks
from seisrate.earth.times import DAY, HOUR, MINUTE, PRECISIONS, SECOND, microseconds
from seisrate.study.catalog import MergeWindow

NEAR_MISS = 2.0
"""Pairs are gathered out to this many windows, for the review."""


@dataclass(frozen=True)
class Pairs:
    a: Array
    b: Array
    seconds: Array
    km: Array
    is_inside: Array
    distance: Array
    """In windows. A pair that rests on a vague time comes after all that do not."""


def open_spans(time: Array, precision: pd.Series) -> Array:
    """How long after `time` the origin may really be."""
    code = positions(precision, PRECISIONS)
    span = np.array([0, MINUTE, HOUR, DAY, 0, 0])[code]
    for name, unit in (("month", "M"), ("year", "Y")):
        rows = np.flatnonzero(code == PRECISIONS.index(name))
        span[rows] = ticks(time[rows].view("datetime64[us]").astype(f"datetime64[{unit}]") + 1) - time[rows]
    return span


def era_windows(time: Array, windows: Sequence[MergeWindow]) -> tuple[Array, Array]:
    """Each time's window, in ticks and km."""
    ends = np.array([microseconds(window.before) for window in windows if window.before is not None], np.int64)
    era = np.searchsorted(ends, time, side="right")
    return np.array([round(w.seconds * SECOND) for w in windows])[era], np.array([w.km for w in windows])[era]


def gaps(time: Array, span: Array, a: Array, b: Array) -> Array:
    """Ticks between the spans of two origins; 0 if they overlap."""
    return np.maximum(np.maximum(time[b] - time[a] - span[a], time[a] - time[b] - span[b]), 0)


def candidate_pairs(records: pd.DataFrame, rows: Array, source: Array, windows: Sequence[MergeWindow]) -> Pairs:
    """Pairs of `rows` from different sources. The earlier record's era sets the window."""
    time, longitude, latitude = ticks(records.time), records.longitude.to_numpy(), records.latitude.to_numpy()
    span = open_spans(time, records.time_precision)
    wait, reach = era_windows(time, windows)
    # Of equal times the vaguest goes first, so that its window holds the others.
    rows = rows[np.lexsort((-span[rows], time[rows]))]
    index = build_index(cartesian(longitude[rows], latitude[rows]), 3 * NEAR_MISS * reach.min(initial=5000))
    stop = np.searchsorted(time[rows], (time + span + (NEAR_MISS * wait).astype(np.int64))[rows], side="right")
    each = np.arange(len(rows))
    batches = inside_windows(index, each, each + 1, stop, NEAR_MISS * reach[rows])
    a, b = all_pairs(
        (rows[a][apart], rows[b][apart]) for a, b in batches for apart in [source[rows[a]] != source[rows[b]]]
    )
    gap, km = gaps(time, span, a, b), distance_km(longitude[a], latitude[a], longitude[b], latitude[b])
    distance = np.hypot(gap / wait[a], km / reach[a]) + 2 * (np.maximum(span[a], span[b]) >= HOUR)
    return Pairs(a, b, gap / SECOND, km, (gap <= wait[a]) & (km <= reach[a] + 1e-9), distance)


def components(count: int, a: Array, b: Array) -> Array:
    """For each of `count` items, the lowest item that the links (a, b) connect it to."""
    label = np.arange(count)
    while len(a):
        low, high = np.minimum(label[a], label[b]), np.maximum(label[a], label[b])
        np.minimum.at(label, high, low)
        while not np.array_equal(jumped := label[label], label):
            label = jumped
        is_open = label[a] != label[b]
        a, b = a[is_open], b[is_open]
    return label


def _links_without_conflict(a: Array, b: Array, source: Array, splits: Sequence[tuple[int, int]]) -> Array:
    """Take the links in order, refusing each that would join two records of one source, or a split pair."""
    members = np.unique(np.concatenate([a, b]))
    marks = dict(zip(members.tolist(), (1 << source[members]).tolist(), strict=True))
    for number, pair in enumerate(splits):
        for row in pair:
            marks[row] = marks.get(row, 0) | 1 << (64 + number)
    parent: dict[int, int] = {}
    taken = []
    for first, second in zip(a.tolist(), b.tolist(), strict=True):
        while first in parent:
            first = parent[first]
        while second in parent:
            second = parent[second]
        taken.append(not marks[first] & marks[second])
        if taken[-1]:
            parent[second] = first
            marks[first] |= marks[second]
    return np.array(taken, bool)


def match(pairs: Pairs, source: Array, size: Array, splits: Sequence[tuple[int, int]] = ()) -> tuple[Array, Array]:
    """The links that stand, one to one and closest first. The nearer `size` breaks a tie."""
    a, b, distance = (column[pairs.is_inside] for column in (pairs.a, pairs.b, pairs.distance))
    group = components(len(source), a, b)
    seats = np.sort(group * 64 + source)
    is_contested = np.zeros(len(source), bool)
    is_contested[seats[1:][np.diff(seats) == 0] // 64] = True
    is_contested[group[[row for row, _ in splits]]] = True
    stands = ~is_contested[group[a]]
    rest = np.flatnonzero(~stands)
    rest = rest[np.lexsort((b[rest], a[rest], np.abs(size[a[rest]] - size[b[rest]]), distance[rest].round(9)))]
    stands[rest] = _links_without_conflict(a[rest], b[rest], source, splits)
    return a[stands], b[stands]
