"""A study's `faults` section to its tables."""

import json
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seisrate.errors import InputError, located
from seisrate.faults.branches import Setting
from seisrate.faults.budget import budget_rows
from seisrate.faults.files import read_faults
from seisrate.faults.rate_table import rate_rows
from seisrate.faults.sources import Source, lone_fault, refuse_too_large, ruptures_of
from seisrate.faults.summaries import Rated, mean_row, mfd_rows, node_rows, rate_source
from seisrate.faults.traces import Traces
from seisrate.paths import Locate
from seisrate.progress import progress
from seisrate.tables.frames import empty, stack_columns
from seisrate.wording import some

Rows = dict[str, list[dict[str, Any]]]
_BY_COLUMN, _BY_ROW = ("sources", "branches", "mfds", "rate_table", "traces"), ("skipped", "nodes", "moment_budget")


def _skip(rows: Rows, name: str, file: str | None, line: int, reason: str) -> None:
    rows["skipped"].append({"source": name, "file": file, "line": line, "reason": reason})


def _gather(faults: Mapping[str, Any], locate: Locate, rows: Rows) -> list[Source]:
    sources = [lone_fault(fault) for fault in faults.get("sources", [])]
    for system in faults.get("systems", []):
        with located(place := f"faults.systems[{system['name']}]"):
            ruptures = ruptures_of(system)
        refuse_too_large(ruptures, place)
        sources += ruptures
    for entry in faults.get("files", []):
        shown = Path(entry["path"]).name
        for found in read_faults(entry, locate, shown):
            sources.append(found) if isinstance(found, Source) else _skip(rows, found[0], shown, *found[1:])
    names = {system["name"] for system in faults.get("systems", [])}
    for source in sources:
        place = f"{source.file}, line {source.line}" if source.file else source.place
        refuse_too_large([source], place)
        if source.name in names:
            raise InputError(f"{place}: another fault is named '{source.name}' too. Rename one.")
        names.add(source.name)
    return sources


def _tabulate(rated: Rated, bin_width: float, rows: Rows) -> None:
    source, label = rated.source, {"source": rated.source.name}
    parts = dict.fromkeys(part for lack in rated.lacks for part in lack.split(" and "))
    lacks = f"lacks {' and '.join(parts)}" if parts else None
    if lacks:
        _skip(rows, source.name, source.file, source.line, lacks)
        if source.file:
            return
    rate = rated.branches["annual_rate"]
    recurrence = np.divide(1, rate, out=np.full(len(rate), np.nan), where=rate > 0)
    rows["branches"].append(
        {**label, **rated.branches, "recurrence_years": recurrence, "placeholders": source.placeholders}
    )
    note = " ".join(filter(None, [source.note, lacks and f"It {lacks}."])) or None
    about = {"system": source.system, "segments": json.dumps(source.segments) if source.system else None}
    rows["sources"].append({**label, **about, **mean_row(rated), "placeholders": source.placeholders, "note": note})
    rows["nodes"] += [{**label, **row} for row in node_rows(rated)]
    rows["mfds"] += [] if lacks else [{**label, **row} for row in mfd_rows(rated, bin_width)]


def _warnings(rows: Rows, out_of_range: dict[str, list[str]]) -> list[str]:
    warnings = [f"{problem}, for {some(names)}" for problem, names in out_of_range.items()]
    if skipped := rows["skipped"]:
        first = f"{skipped[0]['source']}: {skipped[0]['reason']}"
        warnings.append(
            f"{len(skipped):,} fault sources add nothing to the probabilities ({first}); see faults/skipped.parquet"
        )
    if marked := [row["source"] for row in rows["sources"] if row["placeholders"]]:
        warnings.append(f"placeholders stand in for values of {some(marked, 3)}; their rates are not results")
    unbalanced: dict[str, list[str]] = defaultdict(list)
    for row in rows["moment_budget"]:
        unbalanced[row["system"]] += [row["segment"]] * row["is_warning"]
    return warnings + [
        f"{system}: moment is out of balance on {some(list(dict.fromkeys(segments)))}; see faults/moment_budget.parquet"
        for system, segments in unbalanced.items()
        if segments
    ]


def rate_faults(faults: Mapping[str, Any], locate: Locate = Path) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The fault tables by name, and warnings. `faults` is the section as `plain` gives it.

    What is wrong with a fault of the study stops the run. A fault of a file is listed in `skipped` instead.
    """
    setting = Setting(faults["rigidity_pa"], locate, Traces(locate))
    rows: Rows = defaultdict(list)
    ruptures: dict[str | None, list[Rated]] = defaultdict(list)
    out_of_range: dict[str, list[str]] = defaultdict(list)
    used: dict[tuple[str, str], bool] = defaultdict(bool)
    for source in progress(_gather(faults, locate, rows), "faults"):
        try:
            stated, rated = list(rate_rows(source, locate)), rate_source(source, setting)
        except InputError as error:
            if not source.file or "there is no law" in str(error):
                raise InputError(
                    f"{f'faults.files[{source.file}].defaults' if source.file else source.place}: {error}"
                ) from None
            _skip(rows, source.name, source.file, source.line, str(error))
            continue
        rows["rate_table"] += stated
        for key, is_used in rated.is_used.items():
            used[source.file or source.system or source.name, key] |= is_used
        _tabulate(rated, faults["bin_width"], rows)
        ruptures[source.system] += [rated] * bool(source.system)
        for problem in dict.fromkeys([] if source.file and rated.lacks else rated.out_of_range):
            out_of_range[problem].append(source.name)
    for system in faults.get("systems", []):
        with located(f"faults.systems[{system['name']}]"):
            rows["moment_budget"] += budget_rows(system, ruptures[system["name"]], setting)
    for trace in {trace.id: trace for _, trace in setting.traces.known.values()}.values():
        for number, part in enumerate(trace.parts, 1):
            rows["traces"].append(
                {"trace_id": trace.id, "part": number, "longitude": part[:, 0], "latitude": part[:, 1]}
            )
    warnings = [
        f"{name}: `{key}` does nothing under its method or model"
        for (name, key), is_used in used.items()
        if not is_used
    ]
    warnings += _warnings(rows, out_of_range)
    tables = {name: stack_columns(name, rows.pop(name, [])) for name in _BY_COLUMN}
    return tables | {name: pd.DataFrame(rows[name]) if rows[name] else empty(name) for name in _BY_ROW}, warnings
