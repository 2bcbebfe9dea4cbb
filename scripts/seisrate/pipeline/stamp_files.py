"""Stamps as files. Each job's first input is its stamp, and that is how Snakemake learns that a job is stale.

Snakemake's own trigger on `params:` would miss a change once its records have been deleted.
"""

import json
import os
import uuid
from pathlib import Path

from seisrate.paths import written_whole
from seisrate.pipeline import lock
from seisrate.pipeline.plan import current_receipts, still_holds
from seisrate.pipeline.stamps import Stamp

_LONG_AGO = (86400, 86400)
"""2 January 1970, as a file's times of access and of change."""


def stamp_path(results: Path, job: str, stamp: Stamp | None) -> Path:
    """Return the file of a job's stamp. A job that the study does not need has none, and so cannot be run."""
    digest = "none" if stamp is None else stamp.digest[:16]
    return stamps_folder(results) / f"{job}-{digest}.json"


def write_stamps(results: Path, stamps: dict[str, Stamp], data_dir: Path) -> None:
    """Write each job's stamp: older than any result if the job is done, and newer than all if it is not."""
    paths = {job: stamp_path(results, job, stamp) for job, stamp in stamps.items()}
    for old_path in set(stamps_folder(results).glob("*.json")) - set(paths.values()):
        old_path.unlink()

    done = jobs_done(results, stamps, data_dir)
    for job, path in paths.items():
        stamp = stamps[job]
        described: dict[str, object] = {"job": job, "results": str(results), "digest": stamp.digest}
        described |= {"files": stamp.files, "code": stamp.code, "dependencies": stamp.dependencies}
        if job not in done:
            # Snakemake passes over a newer input whose checksum it knows, so one that must cause a rerun is unique.
            described["run"] = uuid.uuid4().hex
        content = json.dumps(described)
        if not path.exists() or path.read_text("utf-8") != content:
            with written_whole(path) as scratch:
                scratch.write_text(content, "utf-8")
        os.utime(path, _LONG_AGO if job in done else None)


def read_digests(folder: Path) -> dict[str, str] | None:
    """Return the digest of each job's stamp, as the last run wrote them, or None if they have been deleted."""
    digests = {}
    for path in folder.glob("*.json"):
        described = json.loads(path.read_text("utf-8"))
        digests[described["job"]] = described["digest"]
    return digests or None


def stamps_folder(results: Path) -> Path:
    """Return the folder of the stamps for a results folder. It is within the working folder."""
    return lock.STATE / results.name


def jobs_done(results: Path, stamps: dict[str, Stamp], data_dir: Path) -> set[str]:
    """Return the jobs that are up to date, and whose files are all there."""
    done = set()
    for job, receipt in current_receipts(results, stamps).items():
        has_its_files = all((results / name).exists() for name in receipt.outputs)
        if has_its_files and still_holds(receipt, stamps[job], data_dir):
            done.add(job)
    return done
