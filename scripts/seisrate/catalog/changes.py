"""What happened to each event between two builds."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions
from seisrate.catalog.matching import candidate_pairs, match
from seisrate.study.catalog import MergeWindow


def _by_record(events: Sequence[pd.DataFrame], members: Sequence[pd.DataFrame]) -> Array:
    """Pairs that share records, one to one: those that share most go first, then those with one id."""
    old, new = (own.source + ":" + own.record_id for own in members)
    a, b = (positions(own.event_id, rows.event_id) for own, rows in zip(members, events, strict=True))
    pairs = pd.DataFrame({"a": a, "b": np.append(b, -1)[positions(old, new)]}).query("a >= 0 and b >= 0")
    pairs = pairs.groupby(["a", "b"]).size().reset_index(name="shared")
    pairs["is_named_alike"] = events[0].event_id.array.take(pairs.a) == events[1].event_id.array.take(pairs.b)
    pairs, partner = (
        pairs.sort_values(["shared", "is_named_alike"], ascending=False, kind="stable"),
        np.full(len(events[0]), -1),
    )
    while len(pairs):
        best = pairs[~pairs.a.duplicated() & ~pairs.b.duplicated()]
        partner[best.a] = best.b
        pairs = pairs[~pairs.a.isin(best.a) & ~pairs.b.isin(best.b)]
    return partner


def same_events(
    events: Sequence[pd.DataFrame], members: Sequence[pd.DataFrame], windows: Sequence[MergeWindow]
) -> Array:
    """For each old event, the new one that shares a record with it, or else lies within the window; or -1."""
    partner = _by_record(events, members)
    lone = np.flatnonzero(partner < 0), np.setdiff1d(np.arange(len(events[1])), partner)
    both = pd.concat([own.take(rows) for own, rows in zip(events, lone, strict=True)], ignore_index=True)
    is_new = np.repeat([0, 1], [len(rows) for rows in lone])
    a, b = match(candidate_pairs(both, np.arange(len(both)), is_new, windows), is_new, both.magnitude.to_numpy())
    partner[lone[0][np.minimum(a, b)]] = lone[1][np.maximum(a, b) - len(lone[0])]
    return partner


def differ(old: pd.DataFrame, new: pd.DataFrame, columns: list[str]) -> pd.Series:
    return ~((old[columns] == new[columns]) | (old[columns].isna() & new[columns].isna())).all(axis=1)
