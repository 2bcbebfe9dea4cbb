"""What each job read, wrote and had to say: `provenance/<job>.json` in a results folder."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisrate.errors import InputError
from seisrate.paths import sha256

Receipt = dict[str, Any]
_KEYS = {"job", "stamp", "settings", "files", "inputs", "outputs", "summary", "warnings"}


def receipt_path(results: Path, job: str) -> Path:
    return results / "provenance" / f"{job}.json"


def read_receipt(path: Path) -> Receipt | None:
    try:
        receipt = json.loads(path.read_text("utf-8"))
    except (OSError, ValueError):
        return None
    return receipt if isinstance(receipt, dict) and set(receipt) >= _KEYS else None


def read_receipts(results: Path) -> dict[str, Receipt]:
    found = map(read_receipt, sorted((results / "provenance").glob("*.json")))
    return {receipt["job"]: receipt for receipt in found if receipt}


def written_hashes(receipts: Mapping[str, Receipt]) -> dict[str, str]:
    return {name: found for receipt in receipts.values() for name, found in receipt["outputs"].items()}


def check_unchanged(results: Path, name: str, written: Mapping[str, str]) -> str:
    """The file's hash, if it is the one that its step wrote."""
    path = results / name
    if not path.is_file():
        raise InputError(f"{path}: is missing. Build it with `seisrate run`.")
    if (found := sha256(path)) != written.get(name):
        if path.suffix == ".parquet":
            from seisrate.tables.parquet import read_table  # Only to say more exactly what is wrong.

            read_table(path)
        raise InputError(f"{path}: is not the file that its step wrote. Delete it and build again.")
    return found


def current(receipts: Mapping[str, Receipt], stamps: Mapping[str, str] | None = None) -> dict[str, Receipt]:
    """Those that were made with these stamps, from inputs that are current themselves."""
    order = receipts if stamps is None else stamps
    kept = {
        job: receipts[job] for job in order if job in receipts and (not stamps or receipts[job]["stamp"] == stamps[job])
    }
    while True:
        written = written_hashes(kept)
        stale = [job for job, receipt in kept.items() if not receipt["inputs"].items() <= written.items()]
        if not stale:
            return kept
        kept = {job: receipt for job, receipt in kept.items() if job not in stale}
