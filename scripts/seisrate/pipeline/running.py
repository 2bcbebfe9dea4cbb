"""Run a step as a Snakemake job. Each script in `scripts/` calls `run_step`, and does nothing else."""

import json
import logging
import os
import resource
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from seisrate.errors import REFUSED, InputError
from seisrate.pipeline import lock
from seisrate.pipeline.job import Job
from seisrate.pipeline.stamps import Stamp
from seisrate.pipeline.step import Settings, Step
from seisrate.progress import log
from seisrate.start_up import start_quickly


class ScriptContext(Protocol):
    """The parts that are used of the object that Snakemake gives to a script."""

    input: list[str]
    log: list[str]
    config: dict[str, str]


def run_step(step: Step[Settings], snakemake: ScriptContext) -> None:
    """Do a step's work, and end the process. Bad input ends it with its one message, and no traceback."""
    began = time.monotonic()
    start_quickly()
    log_file = Path(snakemake.log[0])
    job, stamp = _job_from(snakemake)
    try:
        _log_to(log_file)
        with job.running():
            job.check_inputs()
            step.work(job, step.parse(stamp.settings))
            receipt = job.write_receipt()
            if lock.is_superseded():
                raise InputError(f"{job.name}: its run was stopped, and another has begun. Nothing was written.")
            job.commit(receipt)
    except InputError as error:
        _refuse(str(error), log_file)
    except OSError as error:
        _refuse(f"{error.filename}: {error.strerror}.", log_file)
    except Exception:
        log.debug("This is a fault in seisrate, not in your input.", exc_info=True)
        raise

    for line in [*receipt.summary, *receipt.warnings]:
        log.debug(line)
    log.info(f"{job.name}: done in {time.monotonic() - began:.1f} s")
    log.debug(f"Peak memory: {_peak_megabytes()} MB")
    logging.shutdown()
    os._exit(0)  # Everything is on disk, and taking the libraries down again would add a fifth to a short job.


def _job_from(snakemake: ScriptContext) -> tuple[Job, Stamp]:
    """Return the job that a rule describes. Its first input is its stamp, and the others are earlier results."""
    stamp_file, *input_files = snakemake.input
    described = json.loads(Path(stamp_file).read_text("utf-8"))
    stamp = Stamp(**described["stamp"])
    results = Path(described["results"])
    earlier = {Path(file).relative_to(results).as_posix(): Path(file) for file in input_files}
    return Job(described["job"], stamp, Path(snakemake.config["data_dir"]), results, earlier), stamp


def _log_to(log_file: Path) -> None:
    """Send progress and errors to the terminal, and everything to the job's log."""
    logging.raiseExceptions = False  # A log that cannot be written must not hide why.
    console = logging.StreamHandler()
    console.setLevel(logging.INFO)
    log.setLevel(logging.DEBUG)
    log.propagate = False
    log.addHandler(console)
    log.addHandler(logging.FileHandler(log_file, "w", "utf-8"))


def _refuse(message: str, log_file: Path) -> None:
    """End the job. The message is also left beside the log, for a run that cannot see this terminal."""
    log.error(f"Error: {message}")
    with suppress(OSError):
        log_file.with_suffix(".error").write_text(message, "utf-8")
    sys.exit(REFUSED)


def _peak_megabytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    units_per_megabyte = 1024**2 if sys.platform == "darwin" else 1024
    return peak // units_per_megabyte
