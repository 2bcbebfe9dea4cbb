"""`seisrate explain`: one event, from its raw lines to its N*."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq

from seisrate.arrays import arrow_text
from seisrate.catalog.matching import era_windows, open_spans
from seisrate.cli.terminal import as_text, say, when
from seisrate.earth.times import PRECISIONS, SECOND
from seisrate.errors import InputError
from seisrate.files.dates import parse_times
from seisrate.pipeline import receipts
from seisrate.pipeline.plan import plan, results_folder
from seisrate.study.catalog import Catalog
from seisrate.study.study import Study
from seisrate.tables.frames import empty
from seisrate.tables.layout import TABLES

_MOST_EVENTS = 4
_HOW = {
    "preferred": "gives the origin, as the most preferred record",
    "window": "merged: {seconds_apart:g} s and {km_apart:.1f} km from the origin; its era's window is {window}",
    "edit": "merged by an edit",
    "repeat": "repeats another line of its source, so its measures are not used",
}


@dataclass
class _Build:
    folder: Path
    written: dict[str, str]
    catalog: Catalog

    def __post_init__(self) -> None:
        self._checked: set[str] = set()

    def has(self, table: str) -> bool:
        return TABLES[table].path() in self.written

    def rows(self, table: str, condition: Any, source: str = "") -> pd.DataFrame:
        if (name := TABLES[table].path(source)) not in self.written:
            return empty(table)
        if name not in self._checked:
            receipts.check_unchanged(self.folder, name, self.written)
            self._checked.add(name)
        return pq.read_table(self.folder / name, filters=condition).to_pandas()

    def of(self, table: str, event_id: str) -> pd.DataFrame:
        return self.rows(table, pc.field("event_id") == event_id)

    def record(self, line: Any) -> Any:
        here = (pc.field("file") == line.file) & (pc.field("line") == line.line)
        if line.fate == "rejected":
            return self.rows("rejected", here, line.source).iloc[0]
        return self.rows("records", pc.field("record_id") == line.record_id, line.source).iloc[0]


def _at_time(build: _Build, query: str) -> pd.DataFrame:
    time, precision, unreadable, _ = parse_times({"time": arrow_text([query])})
    found = [empty("ledger")]
    if not unreadable[0]:
        span = max(int(open_spans(time, pd.Series([PRECISIONS[precision[0]]]))[0]), SECOND)
        first, last = (np.datetime64(int(time[0]) + shift, "us") for shift in (0, span))
        for source in build.catalog.sources:
            ids = build.rows("records", (pc.field("time") >= first) & (pc.field("time") < last), source.name).record_id
            found.append(
                build.rows("ledger", (pc.field("source") == source.name) & pc.field("record_id").isin(arrow_text(ids)))
            )
    return pd.concat(found)


def _find(build: _Build, query: str) -> pd.DataFrame:
    """The ledger's lines that answer to an id, a time, or FILE:LINE."""
    head, _, tail = query.rpartition(":")
    record = pc.field("record_id")
    condition = (pc.field("event_id") == query) | (record == query) | pc.ends_with(record, f"/{query}")
    for name in (source.name for source in build.catalog.sources if query.startswith(f"{source.name}:")):
        condition |= (pc.field("source") == name) & (record == query[len(name) + 1 :])
    if tail.isdecimal() and head and len(tail) < 15:
        is_file = (pc.field("file") == head) | pc.ends_with(pc.field("file"), f"/{head}") | (pc.field("source") == head)
        by_line = is_file & (pc.field("line") == int(tail))
    else:
        by_line = pc.field("line") < 0
    for wanted in (condition, by_line):
        if len(found := build.rows("ledger", wanted)):
            return found
    return _at_time(build, query)


def _raw_line(build: _Build, line: Any) -> Iterator[str]:
    record = build.record(line)
    yield f"  {line.source}{f':{line.record_id}' * pd.notna(line.record_id)}  ({line.file}, line {line.line})"
    yield from (f"      {part}" for part in record.text.splitlines()[:12])
    if pd.notna(record.get("note")):
        yield f"      note: {record.note}"


def _origins(build: _Build, event: Any) -> Iterator[str]:
    members = build.of("members", event.event_id)
    wait, reach = era_windows(np.array([np.datetime64(event.time, "us").astype(np.int64)]), build.catalog.merge.windows)
    yield "Raw lines"
    for line in build.of("ledger", event.event_id).merge(members, on=["source", "record_id"]).itertuples():
        yield from _raw_line(build, line)
        how = _HOW[line.match].format(**line._asdict(), window=f"{wait[0] / SECOND:g} s and {reach[0]:g} km")
        yield f"      {how}" + f"; {line.note}" * pd.notna(line.note)
    either = (pc.field("event_id") == event.event_id) | (pc.field("other_event_id") == event.event_id)
    for row in build.rows("review", either).itertuples():
        other = row.event_id if row.event_id != event.event_id else row.other_event_id
        yield f"  To review ({row.kind}){f', with {other}' * pd.notna(other)}: {row.detail}"


def _counting(build: _Build, event: Any) -> Iterator[str]:
    touched = build.of("completeness", event.event_id).merge(
        build.of("n_star", event.event_id), "left", on=["fit", "m_low"]
    )
    periods = build.rows("periods", None)
    for row in touched.merge(periods, on=["fit", "m_low"]).itertuples():
        where = (
            f"Fit {row.fit}: bin M {row.m_low:g} to {row.m_high:g}, "
            f"complete from {row.start_year:g} to {row.end_year:g}"
        )
        weight = f", N* = {row.n_star:.3f} (with b = {row.n_star_b:.3g})" * pd.notna(row.n_star)
        yield f"{where}: {f'counted{weight}' if row.is_complete else 'not counted, being outside that period'}"
    for fit, edge in periods.groupby("fit", sort=False).m_low.min().drop(touched.fit.unique())[:12].items():
        cause = (
            f"below the first bin, M {edge:g}" if event.magnitude < edge else "outside its region or above its last bin"
        )
        yield f"Fit {fit}: not counted, being {cause if event.is_mainshock else 'dependent'}"


def _story(build: _Build, event_id: str) -> Iterator[str]:
    merged, sized = build.of("merged", event_id), build.of("declustered", event_id)
    event = next((sized if len(sized) else merged).itertuples())
    yield f"\nEvent {event_id}: {when(merged.time)[0]} UTC, {event.latitude:g}, {event.longitude:g}"
    yield from _origins(build, event)
    if len(conversions := build.of("conversions", event_id)):
        yield (
            "Measures (rank 1 is measured Mw, 2 instrumental, 3 felt, 4 taken as M; only the best rank present counts)"
        )
        numbers = conversions.round({"magnitude": 3, "sigma": 3, "weight": 3}).rename(columns={"magnitude": "M"})
        yield from as_text(
            numbers[["source", "scale", "agency", "value", "relation", "rank", "M", "sigma", "weight", "reason"]], 60
        )
    if sized.empty:
        line = build.of("ledger", event_id).query("step != 'merge'").iloc[0]
        yield f"Left out by the step {line.step}: {line.reason}"
        return
    used = [f"{row.scale} {row.value:g} of {row.source}" for row in conversions[conversions.weight > 0].itertuples()]
    yield (
        f"M = {event.magnitude:.2f}{f' ± {event.sigma:.3g}' * pd.notna(event.sigma)}, "
        f"from {' and '.join(used)} ({event.basis})"
    )
    cluster = build.rows("declustered", pc.field("cluster_id") == event.cluster_id)
    if event.is_mainshock:
        yield f"Role: mainshock, with {len(cluster) - 1:,} dependent events"
    else:
        main = cluster[cluster.is_mainshock]
        through = f", through {event.parent_id}" * (event.parent_id != event.cluster_id)
        yield (
            f"Role: {event.role} of {event.cluster_id} (M {main.magnitude.iloc[0]:.2f}, {when(main.time)[0]}){through}"
        )
    yield from _counting(build, event)


def explain_event(study: Study, data_dir: Path, query: str) -> None:
    folder = results_folder(study)
    built = receipts.current(receipts.read_receipts(folder))
    if not study.catalog or "write_ledger" not in built:
        raise InputError(f"{folder} holds no finished catalog. Build it here first: seisrate run STUDY decluster")
    build = _Build(folder, receipts.written_hashes(built), study.catalog)
    if (lines := _find(build, query.strip())).empty:
        raise InputError(
            f"no line answers to '{query}'. Give an id, a UTC time such as 1975-03-28 02:31, or FILE:LINE."
        )
    stamps = plan(study, data_dir)
    if any(
        built[job]["settings"] != stamps[job].settings and built[job]["stamp"] != stamps[job].digest
        for job in built
        if job in stamps
    ):
        say("Warning: the study has changed since these results were built.")
    for line in lines[lines.event_id.isna()][:20].itertuples():
        say("", *_raw_line(build, line), f"Left out by the step {line.step}: {line.reason}")
    wanted = pc.field("event_id").isin(arrow_text(lines.event_id.dropna().unique()))
    events = build.rows("merged", wanted).merge(build.rows("declustered", wanted)[["event_id", "magnitude"]], "left")
    events = events.sort_values("magnitude", ascending=False, kind="stable")
    if len(events) > 1:
        say(
            f"{len(events):,} events answer to that, the largest first:",
            *as_text(events[["event_id", "time", "latitude", "longitude", "magnitude"]][:30], 80),
        )
    for event_id in events.event_id[: len(events) if len(events) <= _MOST_EVENTS else 1]:
        say(*_story(build, event_id))
