"""`seisrate diff`: what changed between two builds, and what followed from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.catalog.changes import differ, same_events
from seisrate.cli.terminal import time_texts
from seisrate.earth.distances import distance_km
from seisrate.errors import InputError
from seisrate.pipeline.receipts import Receipt, counterpart
from seisrate.pipeline.results import ResultsFolder
from seisrate.pipeline.staleness import changed_keys, flattened, shared_settings
from seisrate.study.catalog import Merge

_MOST_LINES = 50
_NOT_COMPARED = ("fetch_source", "build_source_model", "draw_figures", "export_results", "write_report")


@dataclass(frozen=True)
class _Comparison:
    """Which numbers of a table are compared."""

    title: str
    table: str
    keys: list[str]
    columns: list[str]
    only: str | None = None
    """A condition on the rows, as `DataFrame.query` takes it."""


_COMPARISONS = [
    _Comparison("Bins", "bins", ["fit", "m_low"], ["years", "count", "n_star"]),
    _Comparison("Fits", "fits", ["fit"], ["b_value", "b_sigma", "m_min", "annual_rate"]),
    _Comparison("Rates of M ≥ 5", "rates", ["fit", "magnitude"], ["annual_rate"], only="magnitude == 5"),
    _Comparison("Fault sources", "sources", ["source"], ["magnitude", "annual_rate"]),
    _Comparison(
        "Probabilities", "probabilities", ["source", "kind", "years", "magnitude"], ["probability"], "kind == 'region'"
    ),
    _Comparison("Offsets", "offset", ["source", "return_period_years"], ["displacement_m"]),
    _Comparison("Ground motions", "ground_motion", ["name", "site", "branch", "model"], ["sa_g"], "model == 'mean'"),
]


def compare(old_folder: Path, new_folder: Path) -> list[str]:
    """Return the lines that tell how two results folders differ, from their inputs down to their rates."""
    old = _open(old_folder)
    new = _open(new_folder)
    lines = [*_input_changes(old, new), *_event_changes(old, new)]
    for comparison in _COMPARISONS:
        if old.has(comparison.table) and new.has(comparison.table):
            changes = _number_changes(old.read(comparison.table), new.read(comparison.table), comparison)
            lines += _section(comparison.title, list(changes))
    if not lines:
        lines.append("No difference in inputs, settings, events or rates.")

    in_only_one = [job for job in old.receipts if counterpart(job, new.receipts) is None]
    in_only_one += [job for job in new.receipts if counterpart(job, old.receipts) is None]
    not_compared = sorted(job for job in in_only_one if not job.startswith(("ingest_source", "fetch_source")))
    if not_compared:
        lines.append(f"Built in only one, so not compared: {', '.join(not_compared)}")
    return lines


def _open(folder: Path) -> ResultsFolder:
    results = ResultsFolder(folder)
    if not results.receipts:
        raise InputError(f"{folder} is not a results folder. Give two such as results/<name> and a copy of it.")
    return results


def _section(title: str, lines: list[str], count: int | None = None) -> list[str]:
    """Return a heading and its first lines. Give `count` if there are more changes than lines."""
    if count is None:
        count = len(lines)
    if count == 0:
        return []
    section = [f"{title}: {count:,}", *(f"  {line}" for line in lines[:_MOST_LINES])]
    if count > _MOST_LINES:
        section.append(f"  ... and {count - _MOST_LINES:,} more")
    return section


# Inputs and settings


def _input_changes(old: ResultsFolder, new: ResultsFolder) -> list[str]:
    old_receipts = _comparable_receipts(old, new)
    new_receipts = _comparable_receipts(new, old)
    old_files, old_settings, old_versions = _inputs_of(old_receipts)
    new_files, new_settings, new_versions = _inputs_of(new_receipts)
    if not old_receipts or not new_receipts:  # One of them then has no version to compare.
        old_settings["seisrate's version"] = new_settings["seisrate's version"]
    files = []
    for name in changed_keys(old_files, new_files):
        if name not in old_files:
            files.append(f"{name}: added")
        elif name not in new_files:
            files.append(f"{name}: removed")
        else:
            files.append(f"{name}: changed")
    settings = []
    for key in changed_keys(old_settings, new_settings):
        settings.append(f"{key}: {old_settings.get(key, 'unset')} -> {new_settings.get(key, 'unset')}")
    upgrades = []
    for package in changed_keys(old_versions, new_versions):
        if package in old_versions and package in new_versions:
            upgrades.append(f"{package}: {old_versions[package]} -> {new_versions[package]}")
    return _section("Inputs", files) + _section("Settings", settings) + _section("Dependencies", upgrades)


def _comparable_receipts(results: ResultsFolder, other: ResultsFolder) -> list[Receipt]:
    """Return the receipts of the sources, and of the jobs that compute something and are in both builds."""
    other_keys = {key for receipt in _computing(other, results) for key in receipt.settings}
    return [replace(receipt, settings=shared_settings(receipt, other_keys)) for receipt in _computing(results, other)]


def _computing(results: ResultsFolder, other: ResultsFolder) -> Iterator[Receipt]:
    for job, receipt in results.receipts.items():
        is_in_both = counterpart(job, other.receipts) is not None
        if receipt.step == "ingest_source" or (is_in_both and receipt.step not in _NOT_COMPARED):
            yield receipt


def _inputs_of(receipts: list[Receipt]) -> tuple[dict[str, str], dict[str, str], dict[str, str]]:
    """Return the hashes of the user's files, the settings by their places, and the versions of the dependencies."""
    files: dict[str, str] = {}
    settings: dict[str, str] = {}
    versions: dict[str, str] = {}
    for receipt in receipts:
        files |= receipt.files
        place = receipt.job if receipt.step == "ingest_source" else ""  # Every source has the same keys.
        settings |= {key: value for key, value in flattened(receipt.settings, place).items() if value != "[]"}
        versions |= receipt.dependencies
    settings["seisrate's version"] = max((receipt.version for receipt in receipts), default="")
    return files, settings, versions


# Events


def _event_changes(old: ResultsFolder, new: ResultsFolder) -> Iterator[str]:
    if not (old.has("declustered") and new.has("declustered")):
        return
    old_events = old.read("declustered")
    new_events = new.read("declustered")
    windows = Merge.model_validate(new.receipts["merge_records"].settings["merge"]).windows
    new_row = same_events([old_events, new_events], [old.read("members"), new.read("members")], windows)
    is_in_both = new_row >= 0
    yield from _unmatched("Added", new_events.drop(new_row[is_in_both]), old, tense="was")
    yield from _unmatched("Removed", old_events[~is_in_both], new, tense="is now")

    before = old_events[is_in_both].reset_index(drop=True)
    after = new_events.take(new_row[is_in_both]).reset_index(drop=True)
    for title, columns, describe in [
        ("Relocated", ["time", "latitude", "longitude", "depth_km"], _relocation),
        ("Re-sized", ["magnitude", "sigma"], _resizing),
        ("Re-classed", ["role"], _reclassing),
        ("With another preferred record", ["event_id"], _renaming),
    ]:
        has_changed = differ(before, after, columns)
        largest = after[has_changed].nlargest(_MOST_LINES, "magnitude")
        lines = []
        for label, row in zip(_labels(largest), largest.index, strict=True):
            lines.append(f"{label}: {describe(before.loc[row], after.loc[row])}")
        yield from _section(title, lines, count=int(has_changed.sum()))


def _labels(events: pd.DataFrame) -> list[str]:
    columns = zip(events.event_id, time_texts(events.time), events.magnitude, strict=True)
    return [f"{event_id} ({time}, M {magnitude:.2f})" for event_id, time, magnitude in columns]


def _unmatched(title: str, events: pd.DataFrame, other: ResultsFolder, tense: str) -> list[str]:
    """List the events that the other build lacks, each with its record's fate there, if it was read there."""
    largest = events.nlargest(_MOST_LINES, "magnitude")
    fates = {}
    if len(events) and other.has("ledger"):
        ledger = other.read("ledger")
        ledger["id"] = ledger.source + ":" + ledger.record_id
        for line in ledger[ledger.id.isin(largest.event_id)].itertuples():
            fates[line.id] = f"; {tense} {line.fate}: {line.reason}"
    lines = []
    for label, event in zip(_labels(largest), largest.itertuples(), strict=True):
        lines.append(f"{label}: {event.role}{fates.get(event.event_id, '')}")
    return _section(title, lines, count=len(events))


def _relocation(before: pd.Series, after: pd.Series) -> str:
    km = distance_km(before.longitude, before.latitude, after.longitude, after.latitude)
    seconds = (np.datetime64(after.time, "us") - np.datetime64(before.time, "us")) / np.timedelta64(1, "s")
    text = f"by {km:.1f} km and {seconds:+g} s"
    if not np.array_equal(before.depth_km, after.depth_km, equal_nan=True):
        text += f", depth {before.depth_km:g} -> {after.depth_km:g} km"
    return text


def _resizing(before: pd.Series, after: pd.Series) -> str:
    text = f"M {before.magnitude:.2f} -> {after.magnitude:.2f}"
    if not np.array_equal(before.sigma, after.sigma, equal_nan=True):
        text += f", sigma {before.sigma:.3g} -> {after.sigma:.3g}"
    return text


def _reclassing(before: pd.Series, after: pd.Series) -> str:
    return f"{before.role} -> {after.role}"


def _renaming(before: pd.Series, after: pd.Series) -> str:
    return f"the same event as {before.event_id}"


# Bins, fits, rates and hazard


def _number_changes(old: pd.DataFrame, new: pd.DataFrame, comparison: _Comparison) -> Iterator[str]:
    """Yield a line for each row that has come or gone, or whose numbers differ in their first six figures."""
    if comparison.only:
        old = old.query(comparison.only)
        new = new.query(comparison.only)
    wanted = comparison.keys + comparison.columns
    both = old[wanted].merge(new[wanted], "outer", comparison.keys, suffixes=("", "_new"), indicator="side", sort=True)
    for row in both.to_dict("records"):
        label = ", ".join(row[key] if isinstance(row[key], str) else f"{key} {row[key]:g}" for key in comparison.keys)
        if row["side"] == "left_only":
            yield f"{label}: gone"
            continue
        if row["side"] == "right_only":
            yield f"{label}: new"
            continue
        moves = []
        for column in comparison.columns:
            was = row[column]
            now = row[f"{column}_new"]
            if f"{was:.6g}" != f"{now:.6g}":
                percent = f" ({now / was - 1:+.2%})" if "rate" in column and was > 0 else ""
                moves.append(f"{column} {was:.6g} -> {now:.6g}{percent}")
        if moves:
            yield f"{label}: {'; '.join(moves)}"
