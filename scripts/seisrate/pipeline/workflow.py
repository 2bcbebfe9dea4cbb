"""What the Snakefile needs: the study, the names of files, and a quiet end to a refused run."""

import json
import logging
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from seisrate.errors import REFUSED, InputError
from seisrate.paths import DEFAULT_STUDY, slug, written_whole
from seisrate.pipeline import inputs, lock, receipts
from seisrate.pipeline.plan import plan, resolved_sources, results_folder
from seisrate.pipeline.summary import summary
from seisrate.study.load import load_study
from seisrate.tables.layout import TABLES

_LONG_AGO = (86400, 86400)
_CHATTER = ("Select jobs", "Execute ", "Using shell", "Assuming unr", "Building DAG", "Complete log", "Elapsed time")
active: list["Build"] = []
"""The build of this process, for `seisrate run` to sum up when Snakemake found nothing to do."""


@contextmanager
def one_message() -> Iterator[None]:
    try:
        yield
    except (InputError, OSError) as error:
        cause = error if isinstance(error, InputError) else f"{error.filename or Path.cwd()}: {error.strerror}."
        print(f"Error: {cause}", file=sys.stderr)
        raise SystemExit(1) from None


class Build:
    is_terse = False

    def __init__(self, workflow: Any):
        """Snakemake's merged `config` is not used: the study is read again here, strictly."""
        overrides, given = dict(workflow.config_settings.config), workflow.overwrite_configfiles or []
        self._workflow = workflow
        with one_message():
            if len(given) + ("study" in overrides) > 1:
                raise InputError("give one study. Targets go before `--configfile`.")
            path = Path(str(overrides.pop("study", given[0] if given else DEFAULT_STUDY)))
            self.study, self.data_dir = load_study(path, overrides)
            self.results, self.logs = results_folder(self.study), Path("logs", slug(self.study.name))
            self.sources = {slug(source["name"]): source for source in resolved_sources(self.study)}
            self.is_summed_up, self._is_refused = False, False
            if workflow.is_main_process:
                lock.acquire()
            self.stamps = plan(self.study, self.data_dir)
            if workflow.is_main_process:
                self._prepare()
        workflow.config.clear()
        workflow.config.update(data_dir=str(self.data_dir), is_remote=not workflow.is_main_process)
        logging.getLogger("snakemake.logging").addFilter(self._is_news)
        active.append(self)

    def _prepare(self) -> None:
        """Write each job's stamp, which is its first input and is named by its hash.

        That reruns the job on any change, and unlike `params:` also when Snakemake's own records are gone.
        """
        built = receipts.read_receipts(self.results)
        wanted = {Path(self.stamp(job)): job for job in self.stamps}
        for old in set(next(iter(wanted)).parent.glob("*")) - set(wanted):
            old.unlink()
        for path, job in wanted.items():
            stamp, is_done = self.stamps[job], self._is_done(job, built.get(job))
            # Snakemake passes over a newer input whose checksum it knows, so one that must cause a rerun is unique.
            own = {"job": job, "results": str(self.results), "digest": stamp.digest, "run": is_done or uuid.uuid4().hex}
            content = json.dumps({**own, "settings": stamp.settings, "files": stamp.files})
            if not path.exists() or path.read_text("utf-8") != content:
                with written_whole(path) as scratch:
                    scratch.write_text(content, "utf-8")
            os.utime(path, _LONG_AGO if is_done else None)
        for leftover in self.results.glob(".*.part"):
            shutil.rmtree(leftover, ignore_errors=True)
        for message in self.logs.glob("*.error"):
            message.unlink()

    def _is_done(self, job: str, receipt: receipts.Receipt | None) -> bool:
        if receipt is None or receipt["stamp"] != self.stamps[job].digest:
            return False
        if job.startswith("fetch_source") and not inputs.is_as_fetched(
            self.data_dir, self.stamps[job].settings, receipt["files"]
        ):
            return False
        return all((self.results / name).exists() for name in receipt["outputs"])

    def built(self, names: str) -> list[str]:
        """Those of these tables that the study has."""
        makers = {str(path): rule.name for rule in self._workflow.rules for path in rule.output}
        return [path for path in self.tables(names) if makers[path] in self.stamps]

    def stamp(self, job: str) -> str:
        digest = self.stamps[job].digest[:16] if job in self.stamps else "none"
        return str(lock.STATE / self.results.name / f"{job}-{digest}.json")

    def path(self, name: str) -> str:
        return str(self.results / name)

    def receipt(self, job: str) -> str:
        return str(receipts.receipt_path(self.results, job))

    def tables(self, names: str, sources: Iterable[str] = ("",)) -> list[str]:
        """`sources` are folder names, or a wildcard."""
        patterns = [TABLES[name].pattern for name in names.split()]
        return [
            self.path(pattern.replace("<source>", source) + ".parquet") for source in sources for pattern in patterns
        ]

    def log(self, job: str) -> str:
        return str(self.logs / f"{job}.log")

    def benchmark(self, job: str) -> str:
        return str(self.logs / f"{job}.benchmark.tsv")

    def raw_megabytes(self, source: str) -> int:
        """Roughly, once unpacked."""
        names = inputs.matching_files(self.data_dir, self.sources[source].get("path", ""))
        paths = [path for name in names if (path := inputs.on_disk(self.data_dir, name)).is_file()]
        return (
            sum(path.stat().st_size * (6 if path.suffix in (".gz", ".bz2", ".zip", ".xlsx") else 1) for path in paths)
            >> 20
        )

    def target(self, name: str, section: str, files: list[str]) -> Any:
        """The inputs of a named target, or a message if the study lacks its section."""

        def wanted(_: Any) -> list[str]:
            with one_message():
                if not getattr(self.study, section):
                    raise InputError(f"the target `{name}` needs a `{section}` section, and this study has none.")
            return files

        return wanted

    def _is_news(self, record: logging.LogRecord) -> bool:
        """Once a job has said why it refused, Snakemake's account of the failure only buries that."""
        if record.levelno >= logging.ERROR:
            said = f"exit status {REFUSED}" in record.getMessage()
            self._is_refused = self._is_refused or said or any(self.logs.glob("*.error"))
        is_chatter = record.getMessage().startswith(_CHATTER) or getattr(record, "event", None) == "job_info"
        return not (self._is_refused or (self.is_terse and is_chatter and record.levelno < logging.ERROR))

    def sum_up(self) -> None:
        with one_message():
            self.is_summed_up = True
            print(summary(self.study, self.results, self.stamps), flush=True)

    def repeat_remote_errors(self) -> None:
        for message in sorted(self.logs.glob("*.error")):
            print(message.read_text("utf-8"), file=sys.stderr)
