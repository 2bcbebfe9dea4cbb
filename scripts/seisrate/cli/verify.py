"""`seisrate verify`: the results against their receipts, and the receipts against the study as it is now."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from seisrate.errors import InputError
from seisrate.pipeline import inputs, receipts
from seisrate.pipeline.plan import Stamp, plan, results_folder
from seisrate.study.study import Study
from seisrate.tables.parquet import read_table
from seisrate.wording import some


def flattened(settings: Any, place: str = "") -> dict[str, str]:
    """Each value by its path. List items go by their names where they have them."""
    if isinstance(settings, list) and any(isinstance(item, dict) for item in settings):
        names = [
            item.get("name", number) if isinstance(item, dict) else number for number, item in enumerate(settings, 1)
        ]
        parts = {f"{place}[{name}]": item for name, item in zip(names, settings, strict=True)}
    elif isinstance(settings, dict):
        parts = {f"{place}.{name}".lstrip("."): item for name, item in settings.items()}
    else:
        return {} if settings is None else {place: json.dumps(settings, ensure_ascii=False)}
    return {path: value for name, item in parts.items() for path, value in flattened(item, name).items()}


def changed(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    return [name for name in {**old, **new} if old.get(name) != new.get(name)]


def _why_stale(receipt: receipts.Receipt, stamp: Stamp) -> str:
    if keys := changed(flattened(receipt["settings"]), flattened(inputs.portable_settings(stamp.settings))):
        return f"its settings have changed ({some(keys)})"
    now = {inputs.portable(name): found for name, found in stamp.files.items()}
    if set(now.values()) != set(receipt["files"].values()):
        return f"its input files have changed ({some(changed(receipt['files'], now))})"
    return "seisrate's code has changed"


def _problems(
    results: Path, receipt: receipts.Receipt, stamp: Stamp, written: dict[str, str], data_dir: Path
) -> Iterator[str]:
    job = receipt["job"]
    if receipt["stamp"] != stamp.digest:
        yield f"{job} is stale: {_why_stale(receipt, stamp)}. Build again."
    elif job.startswith("fetch_source") and not inputs.is_as_fetched(data_dir, stamp.settings, receipt["files"]):
        yield f"{job} is stale: its files have changed or gone, or there is a newer snapshot. Build again."
    if moved := [name for name, found in receipt["inputs"].items() if written.get(name) != found]:
        yield f"{job} is stale: it was made from another version of {some(moved)}. Build again."
    for name in receipt["outputs"]:
        try:
            receipts.check_unchanged(results, name, written)
            if name.endswith(".parquet"):
                read_table(results / name)
        except InputError as error:
            yield str(error)


def verify_results(study: Study, data_dir: Path) -> tuple[list[str], list[str]]:
    """Problems and remarks. Nothing of Snakemake's is read."""
    results, stamps = results_folder(study), plan(study, data_dir)
    built = receipts.read_receipts(results)
    if not built:
        raise InputError(f"{results} holds no build. Run `seisrate run` first, or go to the folder where it was run.")
    written = receipts.written_hashes(built)
    problems = [
        problem
        for job in stamps
        if job in built
        for problem in _problems(results, built[job], stamps[job], written, data_dir)
    ]
    on_disk = sorted(
        path.relative_to(results).as_posix() for path in results.rglob("*.parquet") if ".part" not in str(path.parent)
    )
    problems += [
        f"{results / name}: no step has a record of writing it. Delete it and build again."
        for name in on_disk
        if name not in written
    ]
    remarks = [f"Checked {len(written):,} files of {len(built)} jobs in {results}."]
    if unbuilt := [job for job in stamps if job not in built]:
        remarks.append(f"Not built: {some(unbuilt, 8)}.")
    if left := [name for job in built if job not in stamps for name in built[job]["outputs"]]:
        remarks.append(f"Left from an earlier form of the study, and used by nothing: {some(left)}.")
    return problems, remarks
