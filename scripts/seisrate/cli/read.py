"""`seisrate read`: what the reader makes of a file."""

import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml
from pydantic import ValidationError

from seisrate.arrays import pick, positions, run_starts, text
from seisrate.cli.terminal import say, table_lines, time_texts
from seisrate.errors import InputError, located
from seisrate.publish.safe_text import csv_chunks
from seisrate.readers.ingest import Ingested, read_files, refuse_rejected
from seisrate.study import yaml_text
from seisrate.study.load import describe
from seisrate.study.sources import Reading
from seisrate.wording import tally


def _one_to_a_line(found: Ingested) -> pd.DataFrame:
    """Each record with its preferred magnitude, and all its measures as text."""
    measures = found.measures
    preferred = measures[measures.is_preferred].rename(columns={"value": "magnitude", "scale": "magnitude_type"})
    written = measures.scale + " " + text(measures.value.to_numpy()) + (" " + measures.agency).fillna("")
    row = positions(measures.record_id, found.records.record_id)
    first, listed = np.flatnonzero(run_starts(row)), written.tolist()
    joined = ["; ".join(listed[a:b]) for a, b in zip(first, [*first[1:], len(row)], strict=False)]
    place = np.full(len(found.records), -1)
    place[row[first]] = np.arange(len(first))
    records = found.records[["record_id", "time", "time_precision", "latitude", "longitude", "depth_km", "event_type"]]
    return records.merge(preferred[["record_id", "magnitude", "magnitude_type"]], how="left").assign(
        measures=pick(joined, place)
    )


def _description(found: Ingested) -> list[str]:
    records, measures = found.records, found.measures
    lines = [f"Format: {found.format}"]
    if found.matched:
        lines.append("Columns matched: " + ", ".join(f"{title} ({role})" for title, role in found.matched.items()))
        lines.append("Columns ignored: " + (", ".join(found.ignored or []) or "none"))
    lines.append(
        f"Records: {len(records):,}, with {len(measures):,} measures; {records.repeat_of.notna().sum():,} repeats; "
        f"{(records.latitude.isna() | records.longitude.isna()).sum():,} without a location; "
        f"{len(found.rejected):,} unreadable rows"
    )
    if len(records):
        lines.append("Period: {} to {} UTC".format(*time_texts(records.time.iloc[[0, -1]])))
        lines.append("Event types: " + tally(records.event_type).partition(" ")[2][1:-1])
        groups = measures.fillna({"agency": ""}).groupby(["scale", "agency"]).value.agg(["count", "min", "max"])
        lines += [
            "Measures:",
            *table_lines(groups.sort_values("count", ascending=False, kind="stable")[:20].reset_index()),
        ]
        lines += [f"  and {len(groups) - 20:,} more pairs of scale and agency"] * (len(groups) > 20)
        head = Ingested(
            records[:5],
            measures[measures.record_id.isin(records.record_id[:5])].reset_index(drop=True),
            found.rejected,
            [],
        )
        lines += [
            "First rows:",
            *table_lines(_one_to_a_line(head).drop(columns=["magnitude", "magnitude_type", "time_precision"])),
        ]
    return lines + [f"Unreadable, line {row.line}: {row.reason}" for row in found.rejected[:5].itertuples()]


def show_file(path: Path, options: dict[str, Any], source: str | None, as_csv: bool) -> None:
    with located("--source"):
        keys = yaml_text.parse(source)[0] if source else {}
        if not isinstance(keys, dict):
            raise InputError("write the keys in braces, as '{columns: {month: Mo}}'.")
    keys |= {name: value for name, value in options.items() if value is not None}
    try:
        reading = Reading.model_validate(keys)
    except ValidationError as invalid:
        raise InputError(describe(invalid.errors()[0], Reading, keys)) from None
    try:
        found = read_files({str(path): path}, reading)
    except InputError as error:
        hint = "\nHere, give a source's keys as options (--date-order dmy) or as --source '{key: value}'." * (
            "`" in str(error)
        )
        raise InputError(f"{error}{hint}") from None
    if as_csv or found.records.empty:
        refuse_rejected(found.rejected, reading.allow_rejected)
    if as_csv:
        sys.stdout.writelines(csv_chunks(_one_to_a_line(found)))
    else:
        entry = {"name": re.sub(r"\W+", "_", path.name.split(".")[0]) or "catalog", "path": str(path), **keys}
        entry |= {"allow_rejected": len(found.rejected)} if len(found.rejected) else {}
        pasted = yaml.safe_dump({"catalog": {"sources": [entry]}}, sort_keys=False, allow_unicode=True)
        say(*_description(found), "", "For the study (its paths are relative to its own folder):", pasted.rstrip())
    for warning in found.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
