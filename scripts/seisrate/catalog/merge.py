"""Records of several sources to events."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array, first_true, pick, positions, run_starts
from seisrate.catalog import matching
from seisrate.catalog.edits import Decisions, Edit, apply_edits
from seisrate.catalog.review import review
from seisrate.earth.distances import distance_km
from seisrate.earth.time_arrays import ticks
from seisrate.earth.times import SECOND
from seisrate.errors import InputError
from seisrate.study.catalog import Merge

ORIGIN = ["time", "time_precision", "latitude", "longitude", "depth_km"]
RECORD_COLUMNS = ["record_id", *ORIGIN, "event_type", "repeat_of"]
_FLAGS = " + "


@dataclass
class Merged:
    events: pd.DataFrame
    members: pd.DataFrame
    measures: pd.DataFrame
    review: pd.DataFrame


def event_flags(event_type: str) -> list[str]:
    """An event whose records give different types has them all."""
    return event_type.split(_FLAGS)


def _gather(
    sources: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]],
) -> tuple[pd.DataFrame, pd.DataFrame, Array, Array]:
    """Records; measures, with their record's `row`; each record's source; the row that it repeats, or its own."""
    records, measures, original, count = [], [], [], 0
    for own, sizes in sources.values():
        records.append(own[RECORD_COLUMNS])
        measures.append(sizes.assign(row=positions(sizes.record_id, own.record_id) + count))
        repeated = positions(own.repeat_of, own.record_id) if own.repeat_of.notna().any() else np.full(len(own), -1)
        original.append(np.where(repeated < 0, np.arange(len(own)), repeated) + count)
        count += len(own)
    source = np.repeat(np.arange(len(sources)), [len(own) for own in records])
    stacked = pd.concat(records, ignore_index=True).assign(source=pick(list(sources), source))
    return stacked, pd.concat(measures, ignore_index=True), source, np.concatenate(original)


def _asked_first(pairs: matching.Pairs, decisions: Decisions, count: int) -> matching.Pairs:
    """A merge edit between two candidates takes its place before any closer pair."""
    asked = [key for row, other, _ in decisions.merges for key in (row * count + other, other * count + row)]
    is_asked = np.isin(pairs.a * count + pairs.b, asked)
    return (
        replace(pairs, distance=np.where(is_asked, -1, pairs.distance), is_inside=pairs.is_inside | is_asked)
        if asked
        else pairs
    )


def _groups(records: pd.DataFrame, source: Array, links: tuple[Array, Array], decisions: Decisions) -> Array:
    count = len(records)
    matched = matching.components(count, *links)
    if not decisions.merges:
        return matched
    named = {row for row, _, _ in decisions.merges}
    for row, other, edit in decisions.merges:
        for along in np.flatnonzero(matched == matched[row]) if matched[row] != matched[other] else []:
            if along not in named and source[along] in source[matched == matched[other]]:
                raise InputError(
                    f"{edit.place}: {edit.record} is matched with {records.source[along]}:{records.record_id[along]}, "
                    f"and {edit.other}'s event has a record of that source already. Split those two, or merge both."
                )
    forced = np.array([(row, other) for row, other, _ in decisions.merges], np.int64).reshape(-1, 2)
    group = matching.components(count, matched[forced[:, 0]], matched[forced[:, 1]])[matched]
    for row, other, edit in decisions.merges:
        undoes_split = any(group[a] == group[b] == group[row] for a, b in decisions.splits)
        if undoes_split or {row, other} & set(decisions.dropped):
            raise InputError(f"{edit.place}: merges records that another edit splits or drops. Remove one of them.")
    return group


def _event_types(records: pd.DataFrame, rows: Array, event: Array, leaders: Array) -> pd.Series:
    kinds = records.event_type.take(leaders).reset_index(drop=True)
    flagged = rows[(records.event_type != "earthquake").to_numpy()[rows]]
    others = flagged[records.event_type.array.take(flagged) != kinds.array.take(event[flagged])]
    mixed = flagged[np.isin(event[flagged], event[others])]
    joined: dict[int, set[str]] = {}
    for number, kind in zip(event[mixed].tolist(), records.event_type.take(mixed), strict=True):
        joined.setdefault(number, set()).add(kind)
    if joined:
        kinds[sorted(joined)] = [_FLAGS.join(sorted(joined[number])) for number in sorted(joined)]
    return kinds


def _members(
    records: pd.DataFrame, event: Array, leaders: Array, original: Array, decisions: Decisions
) -> pd.DataFrame:
    each, time = np.arange(len(records)), ticks(records.time)
    leader = np.append(leaders, 0)[event]
    is_edited = np.isin(each, [row for merged in decisions.merges for row in merged[:2]])
    how = first_true([event < 0, original != each, leader == each, is_edited, each >= 0])
    longitude, latitude = records.longitude.to_numpy(), records.latitude.to_numpy()
    noted = np.full(len(records), -1)
    noted[list(decisions.notes)] = np.arange(len(decisions.notes))
    joined = np.flatnonzero((event >= 0) & (leader != each))
    seconds, km = np.full((2, len(records)), np.nan)
    seconds[joined] = np.abs(time[joined] - time[leader[joined]]) / SECOND
    km[joined] = distance_km(longitude[joined], latitude[joined], longitude[leader[joined]], latitude[leader[joined]])
    return records[["source", "record_id"]].assign(
        match=pick(["dropped", "repeat", "preferred", "edit", "window"], how),
        seconds_apart=seconds,
        km_apart=km.round(3),
        note=pick(list(decisions.notes.values()), noted[original]),
    )


def merge(
    sources: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]], settings: Merge, edits: Sequence[Edit] = ()
) -> Merged:
    """`sources` holds each source's records and measures, the most preferred first.

    An event takes the origin of its most preferred record that has a location, and the measures of all.
    """
    records, measures, source, original = _gather(sources)
    measures, decisions = apply_edits(records, measures, original, list(edits))
    count = len(records)
    is_live = original == np.arange(count)
    is_live[decisions.dropped] = False
    is_located = (records.latitude.notna() & records.longitude.notna()).to_numpy()
    size = np.full(count, np.nan)
    size[measures.row[measures.is_preferred]] = measures.value[measures.is_preferred]

    may_match = is_live & is_located & (len(sources) > 1)
    may_match[decisions.alone] = False
    pairs = matching.candidate_pairs(records, np.flatnonzero(may_match), source, settings.windows)
    group = _groups(
        records,
        source,
        matching.match(_asked_first(pairs, decisions, count), source, size, decisions.splits),
        decisions,
    )

    gives_way = np.isin(np.arange(count), [row for row, _, _ in decisions.merges])
    rows = np.flatnonzero(is_live)
    rows = rows[np.argsort((group * 256 + ~is_located * 128 + source * 2 + gives_way)[rows], kind="stable")]
    leaders = rows[run_starts(group[rows])]
    leaders = leaders[np.argsort(ticks(records.time)[leaders], kind="stable")]
    number = np.full(count, -1)
    number[group[leaders]] = np.arange(len(leaders))
    event = np.where(is_live, number[group], -1)[original]

    events = records[["source", "record_id", *ORIGIN]].take(leaders).reset_index(drop=True)
    events.insert(0, "event_id", events.source + ":" + events.pop("record_id"))
    events["event_type"] = _event_types(records, rows, event, leaders)
    members = _members(records, event, leaders, original, decisions).assign(event_id=pick(events.event_id, event))

    kept = np.flatnonzero(is_live[measures.row])
    owner = measures.row.to_numpy()[kept]
    order = np.argsort((event * 128 + source * 2 + gives_way)[owner], kind="stable")
    owner, sizes = owner[order], measures.drop(columns="row").take(kept[order]).reset_index(drop=True)
    sizes = sizes.assign(event_id=pick(events.event_id, event[owner]), source=pick(list(sources), source[owner]))
    settled = [(event[a], event[b]) for a, b in decisions.splits]
    return Merged(events, members, sizes, review(events, event, rows, source, size, pairs, settled, settings))
