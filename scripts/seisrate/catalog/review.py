"""What a person should decide after the merge: doubtful matches, and events that look like each other."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick, run_starts, text
from seisrate.catalog.matching import Pairs, era_windows, open_spans
from seisrate.earth.distances import cartesian, distance_km
from seisrate.earth.neighbours import all_pairs, build_index, inside_windows
from seisrate.earth.time_arrays import calendar, ticks
from seisrate.earth.times import DAY, HOUR, MINUTE, SECOND, day_number
from seisrate.study.catalog import Merge

SIZES_DISAGREE = 1.0
FAR_APART_KM = 1000.0

Found = tuple[str, Array, Array, Array, Array]
"""A kind, two events, and how many seconds and km apart they are once the suspected slip is undone."""

_DETAILS = {
    "day_month_swapped": "with day and month swapped they are {} s and {} km apart",
    "local_time": "one may be in local time: but for whole or half hours they are {} s and {} km apart",
    "same_time_far_apart": "at the same time but far apart: {} s and {} km",
    "several_candidates": "records {} s and {} km apart fit the window, but a closer record of that source was taken",
    "near_miss": "records {} s and {} km apart, just outside the window",
}


def _look_alikes(events: pd.DataFrame, rows: Array, sources: Array, settings: Merge) -> Iterator[Found]:
    time = ticks(events.time)[rows]
    longitude, latitude = events.longitude.to_numpy()[rows], events.latitude.to_numpy()[rows]
    span, sources = open_spans(time, events.time_precision.take(rows)), sources[rows]
    wait, reach = era_windows(time, settings.windows)
    index = build_index(cartesian(longitude, latitude), 3 * reach.min(initial=5000))
    is_timed = span <= MINUTE

    def near(openers: Array, earliest: Array, latest: Array, among: Array) -> tuple[Array, Array]:
        first, stop = np.searchsorted(time, earliest[openers]), np.searchsorted(time, latest[openers], "right")
        return all_pairs(inside_windows(index.keep(among), openers, first, stop, reach[openers]))

    def found(kind: str, a: Array, b: Array, gap: Array, holds: Array) -> Found:
        a, b = a[holds], b[holds]
        return (
            kind,
            rows[a],
            rows[b],
            gap[holds] / SECOND,
            distance_km(longitude[a], latitude[a], longitude[b], latitude[b]),
        )

    year, month, day, clock = calendar(time)
    swapped = day_number(year, np.minimum(day, 12), month) * DAY + clock
    a, b = near(np.flatnonzero((day <= 12) & (day > month) & (span <= DAY)), swapped - DAY, swapped + DAY, span <= DAY)
    gap = np.maximum(np.maximum(time[b] - swapped[a] - span[a], swapped[a] - time[b] - span[b]), 0)
    yield found("day_month_swapped", a, b, gap, gap <= wait[a])

    may_be_local = is_timed & (sources != np.bitwise_or.reduce(sources))
    a, b = near(np.flatnonzero(may_be_local), time + HOUR - wait, time + 14 * HOUR + wait, may_be_local)
    halves = np.round((time[b] - time[a]) / (HOUR / 2)).astype(np.int64)
    is_zone = (halves % 2 == 0) | (np.abs(halves / 2 - np.abs(longitude[a]) / 15) <= 1.5)
    gap = np.abs(time[b] - time[a] - halves * (HOUR // 2))
    is_close = gap <= np.minimum(wait[a], 5 * MINUTE) + np.maximum(span[a], span[b])
    yield found("local_time", a, b, gap, (halves >= 2) & is_zone & is_close & (sources[a] & sources[b] == 0))

    timed = np.flatnonzero(is_timed)
    stop = np.searchsorted(time, (time + span + np.minimum(wait, MINUTE))[timed], "right")
    wide = build_index(index.xyz, 2 * FAR_APART_KM).keep(is_timed)
    a, b = all_pairs(inside_windows(wide, timed, timed + 1, stop, np.full(len(timed), FAR_APART_KM)))
    km = distance_km(longitude[a], latitude[a], longitude[b], latitude[b])
    yield found("same_time_far_apart", a, b, time[b] - time[a], km > reach[a])


def _doubtful(event: Array, sources: Array, pairs: Pairs) -> Iterator[Found]:
    a, b = event[pairs.a], event[pairs.b]
    for kind, holds in (("several_candidates", pairs.is_inside), ("near_miss", sources[a] & sources[b] == 0)):
        rows = np.flatnonzero(holds & (a != b))
        rows = rows[np.lexsort((pairs.km[rows], pairs.distance[rows]))]
        yield kind, a[rows], b[rows], pairs.seconds[rows], pairs.km[rows]


def _written(values: Array) -> pd.Series:
    return text(np.round(values, 2))


def review(
    events: pd.DataFrame,
    event: Array,
    rows: Array,
    source: Array,
    size: Array,
    pairs: Pairs,
    settled: Sequence[tuple[int, int]],
    settings: Merge,
) -> pd.DataFrame:
    """One row for each pair, the largest first. `event`, `source` and `size` are by record; `rows` are those in use."""
    count = len(events)
    sources, (smallest, largest) = np.zeros(count, np.int64), np.full((2, count), np.nan)
    np.bitwise_or.at(sources, event[rows], 1 << source[rows])
    np.fmin.at(smallest, event[rows], size[rows])
    np.fmax.at(largest, event[rows], size[rows])
    matters = ~(largest < settings.review_magnitude)
    located = np.flatnonzero(matters & events.latitude.notna() & events.longitude.notna())

    pieces = []
    for kind, a, b, seconds, km in [
        *_look_alikes(events, located, sources, settings),
        *_doubtful(event, sources, pairs),
    ]:
        kept = matters[a] | matters[b]
        before, between, after = _DETAILS[kind].split("{}")
        detail = before + _written(seconds[kept]) + between + _written(km[kept].round()) + after
        pieces.append(
            pd.DataFrame({"kind": kind, "a": np.minimum(a, b)[kept], "b": np.maximum(a, b)[kept], "detail": detail})
        )
    apart = np.flatnonzero(matters & (largest - smallest > SIZES_DISAGREE + 1e-9))
    detail = "its records' magnitudes run from " + _written(smallest[apart]) + " to " + _written(largest[apart])
    found = pd.concat([*pieces, pd.DataFrame({"kind": "sizes_disagree", "a": apart, "b": -1, "detail": detail})])

    a, b = found.a.to_numpy(), found.b.to_numpy()
    pair, magnitude = a * (count + 1) + b, np.fmax(largest[a], np.append(largest, np.nan)[b])
    order = np.lexsort((pair, -magnitude))
    order = order[run_starts(pair[order]) & ~np.isin(pair[order], [min(p) * (count + 1) + max(p) for p in settled])]
    return (
        found[["kind", "detail"]]
        .take(order)
        .reset_index(drop=True)
        .assign(
            event_id=pick(events.event_id, a[order]),
            other_event_id=pick(events.event_id, b[order]),
            time=events.time.to_numpy()[a[order]],
            magnitude=magnitude[order],
        )
    )
