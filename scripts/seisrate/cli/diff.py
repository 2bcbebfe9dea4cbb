"""`seisrate diff`: what changed between two builds, and what followed from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.catalog.changes import differ, same_events
from seisrate.cli.terminal import when
from seisrate.cli.verify import changed, flattened
from seisrate.earth.distances import distance_km
from seisrate.errors import InputError
from seisrate.pipeline import receipts
from seisrate.study.catalog import Merge
from seisrate.tables.layout import TABLES
from seisrate.tables.parquet import read_table

_MOST = 50
_RESULTS = {
    "Bins": ("bins", ["fit", "m_low"], ["years", "count", "n_star"]),
    "Fits": ("fits", ["fit"], ["b_value", "b_sigma", "m_min", "annual_rate"]),
    "Rates of M ≥ 5": ("rates", ["fit", "magnitude"], ["annual_rate"]),
    "Fault sources": ("sources", ["source"], ["magnitude", "annual_rate"]),
    "Probabilities": ("probabilities", ["source", "kind", "years", "magnitude"], ["probability"]),
    "Offsets": ("offset", ["source", "return_period_years"], ["displacement_m"]),
    "Ground motions": ("ground_motion", ["name", "site", "branch", "model"], ["sa_g"]),
}


@dataclass
class _Build:
    folder: Path
    receipts: dict[str, receipts.Receipt]

    @classmethod
    def at(cls, folder: Path) -> "_Build":
        if not (found := receipts.current(receipts.read_receipts(folder))):
            raise InputError(f"{folder} is not a results folder. Give two such as results/<name> and a copy of it.")
        return cls(folder, found)

    def table(self, name: str) -> pd.DataFrame | None:
        if (path := TABLES[name].path()) not in (written := receipts.written_hashes(self.receipts)):
            return None
        receipts.check_unchanged(self.folder, path, written)
        return read_table(self.folder / path, name)


def _section(title: str, lines: list[str], count: int | None = None) -> list[str]:
    count = len(lines) if count is None else count
    more = [f"  ... and {count - _MOST:,} more"] * (count > _MOST)
    return [f"{title}: {count:,}", *(f"  {line}" for line in lines[:_MOST]), *more] if count else []


def _inputs(old: _Build, new: _Build) -> Iterator[str]:
    def is_compared(job: str) -> bool:
        is_shared = job in old.receipts and job in new.receipts
        return (is_shared or job.startswith("ingest")) and not job.startswith(
            ("draw", "write_report", "export", "fetch")
        )

    own = [[receipt for job, receipt in build.receipts.items() if is_compared(job)] for build in (old, new)]
    was, now = ({name: found for receipt in listed for name, found in receipt["files"].items()} for listed in own)
    states = {
        name: "added" if name not in was else "removed" if name not in now else "changed" for name in changed(was, now)
    }
    yield from _section("Inputs", [f"{name}: {state}" for name, state in states.items()])
    was, now = (
        {
            key: value
            for r in listed
            for key, value in flattened(r["settings"], r["job"] * r["job"].startswith("ingest")).items()
        }
        | {"seisrate's version": max((r["version"] for r in listed), default="")}
        for listed in own
    )
    yield from _section(
        "Settings", [f"{key}: {was.get(key, 'unset')} -> {now.get(key, 'unset')}" for key in changed(was, now)]
    )


def _named(events: pd.DataFrame) -> list[str]:
    return [
        f"{row.event_id} ({time}, M {row.magnitude:.2f})"
        for row, time in zip(events.itertuples(), when(events.time), strict=True)
    ]


def _unmatched(title: str, events: pd.DataFrame, other: _Build, tense: str) -> list[str]:
    """With the fate of its record in the other build, if it was read there."""
    top, ledger = events.nlargest(_MOST, "magnitude"), other.table("ledger") if len(events) else None
    fates = {}
    if ledger is not None:
        ledger = ledger.assign(id=ledger.source + ":" + ledger.record_id)
        fates = {
            row.id: f"; {tense} {row.fate}: {row.reason}" for row in ledger[ledger.id.isin(top.event_id)].itertuples()
        }
    return _section(
        title,
        [
            f"{name}: {row.role}{fates.get(row.event_id, '')}"
            for name, row in zip(_named(top), top.itertuples(), strict=True)
        ],
        len(events),
    )


def _change(kind: str, a: pd.Series, b: pd.Series) -> str:
    if kind == "Relocated":
        seconds = (np.datetime64(b.time, "us") - np.datetime64(a.time, "us")) / np.timedelta64(1, "s")
        depth = f", depth {a.depth_km:g} -> {b.depth_km:g} km" * (f"{a.depth_km}" != f"{b.depth_km}")
        return f"by {distance_km(a.longitude, a.latitude, b.longitude, b.latitude):.1f} km and {seconds:+g} s{depth}"
    if kind == "Re-sized":
        return f"M {a.magnitude:.2f} -> {b.magnitude:.2f}" + f", sigma {a.sigma:.3g} -> {b.sigma:.3g}" * (
            f"{a.sigma}" != f"{b.sigma}"
        )
    return f"{a.role} -> {b.role}" if kind == "Re-classed" else f"the same event as {a.event_id}"


def _events(old: _Build, new: _Build) -> Iterator[str]:
    was, now = old.table("declustered"), new.table("declustered")
    if was is None or now is None:
        return
    windows = Merge.model_validate(new.receipts["merge_records"]["settings"]["merge"]).windows
    partner = same_events([was, now], [old.table("members"), new.table("members")], windows)
    yield from _unmatched("Added", now.drop(partner[partner >= 0]), old, "was")
    yield from _unmatched("Removed", was[partner < 0], new, "is now")
    a, b = was[partner >= 0].reset_index(drop=True), now.take(partner[partner >= 0]).reset_index(drop=True)
    for kind, columns in {
        "Relocated": ["time", "latitude", "longitude", "depth_km"],
        "Re-sized": ["magnitude", "sigma"],
        "Re-classed": ["role"],
        "With another preferred record": ["event_id"],
    }.items():
        top = b[differs := differ(a, b, columns)].nlargest(_MOST, "magnitude")
        lines = [
            f"{name}: {_change(kind, a.loc[row], b.loc[row])}" for name, row in zip(_named(top), top.index, strict=True)
        ]
        yield from _section(kind, lines, int(differs.sum()))


def _numbers(was: pd.DataFrame, now: pd.DataFrame, keys: list[str], columns: list[str]) -> Iterator[str]:
    both = was[keys + columns].merge(
        now[keys + columns], "outer", on=keys, suffixes=("", "_new"), indicator="side", sort=True
    )
    for row in both.to_dict("records"):
        label = ", ".join(row[key] if isinstance(row[key], str) else f"{key} {row[key]:g}" for key in keys)
        pairs = {name: (row[name], row[f"{name}_new"]) for name in columns}
        moved = [
            f"{name} {a:.6g} -> {b:.6g}" + (f" ({b / a - 1:+.2%})" if a > 0 and "rate" in name else "")
            for name, (a, b) in pairs.items()
            if f"{a:.6g}" != f"{b:.6g}"
        ]
        if row["side"] != "both" or moved:
            yield f"{label}: " + {"left_only": "gone", "right_only": "new", "both": "; ".join(moved)}[row["side"]]


def compare(old_folder: Path, new_folder: Path) -> list[str]:
    old, new = _Build.at(old_folder), _Build.at(new_folder)
    lines = [*_inputs(old, new), *_events(old, new)]
    for title, (name, keys, columns) in _RESULTS.items():
        was, now = old.table(name), new.table(name)
        if was is not None and now is not None:
            shown = {
                "rates": "magnitude == 5",
                "probabilities": "kind == 'region'",
                "ground_motion": "model == 'mean'",
            }.get(name)
            if shown:
                was, now = was.query(shown), now.query(shown)
            lines += _section(title, list(_numbers(was, now, keys, columns)))
    alone = sorted(job for job in old.receipts.keys() ^ new.receipts.keys() if not job.startswith(("ingest", "fetch")))
    return (lines or ["No difference in inputs, settings, events or rates."]) + [
        f"Built in only one, so not compared: {', '.join(alone)}"
    ] * bool(alone)
