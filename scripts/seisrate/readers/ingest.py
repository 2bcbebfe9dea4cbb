"""A source's files to its three tables: records, measures and rejected lines."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.arrays import arrow_text, run_starts
from seisrate.earth.time_arrays import calendar, ticks
from seisrate.errors import InputError, located, suggest
from seisrate.files.archives import RawFile, open_raw
from seisrate.progress import progress
from seisrate.readers import formats, names, table
from seisrate.readers.interpret import interpret
from seisrate.readers.raw import RawRows
from seisrate.readers.record_ids import assign_ids
from seisrate.study.sources import Reading
from seisrate.tables.frames import stack
from seisrate.tables.layout import TABLES


@dataclass
class Ingested:
    records: pd.DataFrame
    measures: pd.DataFrame
    rejected: pd.DataFrame
    warnings: list[str]
    format: str = ""
    matched: Mapping[str, str] | None = None
    ignored: list[str] | None = None


def format_names() -> list[str]:
    return sorted(["table", *table.layouts(), *formats.modules()])


def _read_rows(file: RawFile, reading: Reading) -> RawRows:
    if not file.magic.strip():
        raise InputError("is empty. Fetch or save it again.")
    modules = formats.modules()
    name = reading.format or next((name for name, module in modules.items() if module.recognises(file.head)), None)
    if name in modules:
        if reading.columns or reading.measures:
            raise InputError(f"is in the {name} format, which has no `columns` or `measures` to map. Remove them.")
        return modules[name].read(file, reading)
    try:
        return table.read(file, reading)
    except InputError as error:
        if name is None and str(error).startswith(("has no header", "has no column for")) and find_spec("obspy"):
            with suppress(InputError):
                rows = modules["obspy"].read(file, reading)
                if len(rows.line):
                    return rows
        raise


def _without_zero_codes(measures: pd.DataFrame, stated: str | None, warnings: list[str]) -> pd.DataFrame:
    """Zeros are a code for no magnitude when far more of a scale's values are 0 than are near it."""
    is_code = measures.value == 0
    if stated == "value" or not is_code.any():
        return measures
    if stated is None:
        zeros = is_code.groupby(measures.scale).transform("sum")
        near = (measures.value.abs() < 0.55).groupby(measures.scale).transform("sum") - zeros
        low = (measures.value < 1).groupby(measures.scale).transform("sum") - zeros
        is_code &= (zeros > near) & ((zeros >= 5) | (low == 0))
        if is_code.any():
            warnings.append(f"{is_code.sum():,} magnitudes of 0 were read as missing; `zero_magnitude` settles it")
    return measures[~is_code].reset_index(drop=True)


def _rounding(measures: pd.DataFrame, origins: pd.DataFrame) -> pd.Series:
    """3.10 is rounded to 0.1 if most of its scale, agency and decade are whole tenths; else to 0.01."""
    in_tenths = pd.Series(np.abs(measures.value * 10 - np.round(measures.value * 10)) < 1e-4)
    decade = calendar(ticks(origins.time))[0][measures.row.to_numpy()] // 10
    usual = in_tenths.groupby([measures.scale, measures.agency.fillna(""), decade]).transform("mean") > 0.5
    step = np.where(measures.scale.isin(names.NOT_MAGNITUDES), 1.0, np.where(in_tenths & usual, 0.1, 0.01))
    return measures.rounding.where(measures.rounding.notna(), step)


def _finish(
    origins: pd.DataFrame, measures: pd.DataFrame, reading: Reading, warnings: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    measures = _without_zero_codes(measures, reading.zero_magnitude, warnings)
    if (is_code := (measures.sigma > 2) & ~measures.scale.isin(names.NOT_MAGNITUDES)).any():
        warnings.append(
            f"{is_code.sum():,} sigmas above 2, such as {measures.sigma[is_code].max():g}, were read as missing"
        )
        measures = measures.assign(sigma=measures.sigma.mask(is_code))
    origins["record_id"], origins["repeat_of"], notes = assign_ids(origins, measures)
    warnings += notes
    magnitudes = np.flatnonzero(~measures.scale.isin(names.NOT_MAGNITUDES))
    is_preferred = np.zeros(len(measures), bool)
    is_preferred[magnitudes[run_starts(measures.row.to_numpy()[magnitudes])]] = True
    measures = measures.assign(rounding=_rounding(measures, origins), is_preferred=is_preferred)
    keys = pa.table({"time": ticks(origins.time), "id": arrow_text(origins.record_id)})
    order = pc.sort_indices(keys, [("time", "ascending"), ("id", "ascending")]).to_numpy().astype(np.int64)
    measures["record_id"] = origins.record_id.array.take(measures.row.to_numpy())
    measures = measures.take(np.argsort(np.argsort(order)[measures.row.to_numpy()], kind="stable"))
    unknown = origins.event_type[~origins.event_type.isin(list(names.aliases("event_types").values()))]
    if len(unknown):
        listed = ", ".join(map(repr, unknown.value_counts().index[:5]))
        warnings.append(
            f"{len(unknown):,} rows have an unknown event type ({listed}); say what it is under `event_types`"
        )
    records = origins[TABLES["records"].column_names].take(order)
    return records.reset_index(drop=True), measures[TABLES["measures"].column_names].reset_index(drop=True)


def read_files(files: Mapping[str, Path], reading: Reading) -> Ingested:
    """Read `files`, keyed by the names to record, however many rows are rejected."""
    if reading.format is not None and reading.format not in format_names():
        raise InputError(f"there is no format '{reading.format}'. {suggest(reading.format, format_names())}")
    origins: list[pd.DataFrame] = []
    measures, rejected, warnings, count = [], [], [], 0
    for name in progress(files, "reading files"):
        with located(name):
            members = open_raw(files[name], name)
        for file in members:
            with located(file.name):
                raw = _read_rows(file, reading)
                read = interpret(raw, reading)
            warnings += [f"{file.name} {note}" for note in raw.notes]
            rows = read.origins.assign(file=file.name, file_number=len(origins))
            bad = sorted(read.problems)
            rejected.append(rows.loc[bad, ["file", "line", "text"]].assign(reason=[read.problems[row] for row in bad]))
            is_good = ~rows.index.isin(bad)
            sizes = read.measures[is_good[read.measures.row]]
            measures.append(sizes.assign(row=(np.cumsum(is_good) - 1 + count)[sizes.row]))
            origins.append(rows[is_good] if bad else rows)
            count += int(is_good.sum())
    records, sizes = _finish(
        pd.concat(origins, ignore_index=True), pd.concat(measures, ignore_index=True), reading, warnings
    )
    return Ingested(records, sizes, stack("rejected", rejected), warnings, raw.format, raw.matched, raw.ignored)


def refuse_rejected(rejected: pd.DataFrame, allowed: int) -> None:
    if len(rejected) > allowed:
        first = rejected.iloc[0]
        others = "".join(f"\n  {row.file}, line {row.line}: {row.reason}" for row in rejected[1:4].itertuples())
        raise InputError(
            f"{first.file}, line {first.line}: {first.reason}.{others}\nUnreadable rows: {len(rejected):,}. "
            "Correct them, "
            f"or set `allow_rejected: {len(rejected)}` on the source to list them in the ledger and go on."
        )


def read_catalog(path: Path | str, **settings: object) -> Ingested:
    """Read one raw catalog. `settings` are a source's keys, such as `format` and `time_zone`."""
    reading = Reading.model_validate(settings)
    found = read_files({Path(path).name: Path(path)}, reading)
    refuse_rejected(found.rejected, reading.allow_rejected)
    return found
