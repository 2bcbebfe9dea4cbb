"""What a rule's script is handed: its settings, its tables, and a way to write that is all or nothing."""

import json
import logging
import os
import resource
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from seisrate.errors import REFUSED, InputError
from seisrate.paths import sha256
from seisrate.pipeline import inputs, lock, receipts
from seisrate.progress import log
from seisrate.tables.layout import TABLES
from seisrate.tables.parquet import read_table, write_table
from seisrate.version import __version__


class Job:
    def __init__(self, snakemake: Any):
        stamp = json.loads(Path(snakemake.input[0]).read_text("utf-8"))
        self.name: str = stamp["job"]
        self.settings: dict[str, Any] = stamp["settings"]
        self.files: dict[str, str | None] = stamp["files"]
        self.results, self.data_dir = Path(stamp["results"]), Path(snakemake.config["data_dir"])
        self._stamp, self._scratch = stamp["digest"], self.results / f".{os.getpid()}-{self.name}.part"
        self._declared = [self._relative(path) for path in snakemake.input[1:]]
        self._outputs = [self._relative(path) for path in snakemake.output]
        self._inputs: dict[str, str] = {}
        self._used: dict[str, str] = {}
        self._summary: list[str] = []
        self._warnings: list[str] = []

    def _relative(self, path: str | Path) -> str:
        return Path(path).relative_to(self.results).as_posix()

    def check_inputs(self) -> None:
        written = receipts.written_hashes(receipts.read_receipts(self.results))
        for declared in self._declared:
            inside = [name for name in written if name.startswith(f"{declared}/")]
            for name in inside if (self.results / declared).is_dir() else [declared]:
                is_receipt = name.startswith("provenance/")
                if not is_receipt:
                    self._inputs[name] = receipts.check_unchanged(self.results, name, written)

    def earlier_receipts(self) -> list[receipts.Receipt]:
        """Of the earlier jobs that the rule names."""
        names = [name for name in self._declared if name.startswith("provenance/")]
        found = {name: receipts.read_receipt(self.results / name) for name in names}
        for name in (name for name, receipt in found.items() if receipt is None):
            raise InputError(f"{self.results / name}: is damaged. Delete it and build again.")
        return [receipt for receipt in found.values() if receipt]

    def declares(self, name: str) -> bool:
        return name in self._declared or name in self._outputs

    def input(self, name: str) -> Path:
        if name not in self._declared:
            raise KeyError(f"{name} is not an input of the rule")
        return self.results / name

    def has(self, table: str) -> bool:
        return TABLES[table].path() in self._declared

    def read(self, table: str, columns: Sequence[str] | None = None, source: str = "") -> pd.DataFrame:
        return read_table(self.input(TABLES[table].path(source)), table, columns)

    def locate(self, name: str, recorded_as: str | None = None) -> Path:
        """One of the user's files, whose hash then goes into the provenance."""
        path, short = inputs.find_file(self.data_dir, name), recorded_as or inputs.portable(name)
        if self._used.get(short, "") != self.files[name]:
            if (found := sha256(path)) != self.files[name]:
                raise InputError(
                    f"{path}: has SHA-256 {found}, not {self.files[name]}. If the study pins it, restore or delete the "
                    "file or correct `sha256`; if it changed during the build, run again."
                )
            self._used[short] = found
        return path

    @contextmanager
    def writing(self, name: str) -> Iterator[Path]:
        """A scratch path, which takes the place of `name` when the whole job has succeeded."""
        try:
            (self._scratch / name).parent.mkdir(parents=True, exist_ok=True)
            yield self._scratch / name
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise InputError(f"{self.results / name}: cannot be written ({cause}). Make room and run again.") from None

    def _provenance(self) -> dict[str, Any]:
        settings = inputs.portable_settings(self.settings)
        return {"step": self.name.split(".")[0], "version": __version__, "settings": settings}

    def write(self, table: str, frame: pd.DataFrame, source: str = "") -> None:
        with self.writing(TABLES[table].path(source)) as path:
            write_table(table, frame, path, {**self._provenance(), "inputs": self._inputs | self._used})

    def write_all(self, tables: dict[str, pd.DataFrame]) -> None:
        for table, frame in tables.items():
            self.write(table, frame)

    def write_text(self, name: str, content: str) -> None:
        with self.writing(name) as path:
            path.write_text(content, "utf-8", newline="")

    def say(self, *lines: str) -> None:
        """For the summary at the end of the run."""
        self._summary += lines

    def warn(self, warnings: Iterable[str]) -> None:
        self._warnings += warnings

    def keeps_warning(self, record: logging.LogRecord) -> bool:
        """A logging filter: what the library logs as a warning goes into the summary and the report instead."""
        self._warnings += [record.getMessage()] * (record.levelno == logging.WARNING)
        return record.levelno != logging.WARNING

    def commit(self) -> None:
        made = sorted(path.relative_to(self._scratch).as_posix() for path in self._scratch.rglob("*") if path.is_file())
        receipt = {
            "job": self.name,
            **self._provenance(),
            "stamp": self._stamp,
            "files": self._used,
            "inputs": self._inputs,
            "outputs": {name: sha256(self._scratch / name) for name in made},
            "summary": self._summary,
            "warnings": list(dict.fromkeys(self._warnings)),
        }
        own = self._relative(receipts.receipt_path(self.results, self.name))
        self.write_text(own, json.dumps(receipt, indent=1, ensure_ascii=False) + "\n")
        if lock.is_superseded():
            raise InputError(f"{self.name}: its run was stopped, and another has begun. Nothing was written.")
        for name in [*made, own]:
            (self.results / name).parent.mkdir(parents=True, exist_ok=True)
            (self._scratch / name).replace(self.results / name)
        for line in [*self._summary, *self._warnings]:
            log.debug(line)

    def tidy(self) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)


def run(main: Callable[[Job], None], snakemake: Any) -> None:
    """Bad input ends the job with its one message and no traceback."""
    job, began, logged = Job(snakemake), time.monotonic(), Path(snakemake.log[0])
    console = logging.StreamHandler()
    console.setLevel(logging.INFO)
    log.addFilter(job.keeps_warning)
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]  # pandera would import it, slowly, if it is there.
    logging.raiseExceptions = False  # A log that cannot be written must not hide why.
    log.setLevel(logging.DEBUG)
    log.propagate = False
    log.addHandler(console)
    try:
        log.addHandler(logging.FileHandler(logged, "w", "utf-8"))
        job.check_inputs()
        main(job)
        job.commit()
        log.info(f"{job.name}: done in {time.monotonic() - began:.1f} s")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
        log.debug(f"Peak memory: {peak} MB")
    except (InputError, OSError) as error:
        message = f"Error: {error}" if isinstance(error, InputError) else f"Error: {error.filename}: {error.strerror}."
        log.error(message)
        if snakemake.config["is_remote"]:
            with suppress(OSError):
                logged.with_suffix(".error").write_text(message, "utf-8")
        sys.exit(REFUSED)
    except Exception:
        log.debug("This is a fault in seisrate, not in your input.", exc_info=True)
        raise
    finally:
        job.tidy()
    logging.shutdown()
    os._exit(0)  # Everything is on disk, and taking the libraries down again would add a fifth to a short job.
