"""Read one source's raw files into records and size measures."""

import json
from pathlib import Path

from seisrate.errors import located
from seisrate.pipeline import inputs
from seisrate.pipeline.job import Job
from seisrate.pipeline.sources import SIMULATED_FILES, fetched_list, is_fetched, query_files, resolved_sources
from seisrate.pipeline.step import Step
from seisrate.study.sources import Source
from seisrate.study.study import Study
from seisrate.wording import counted


def settings_from(study: Study) -> dict[str, Source]:
    """Take each source of the catalog."""
    return resolved_sources(study)


def files(source: Source, data_dir: Path) -> list[str]:
    """Name the files that the source's path matches. Simulated and fetched files come from earlier jobs instead."""
    if source.path is None or is_fetched(source):
        return query_files(source)
    return inputs.with_companions(inputs.matching_files(data_dir, source.path), data_dir)


def work(job: Job, source: Source) -> None:
    """Read the files, and refuse them if more lines are unreadable than the source allows."""
    from seisrate.readers.ingest import read_files, refuse_rejected

    with located(f"source '{source.name}'"):
        ingested = read_files(_raw_files(job, source), source)
        refuse_rejected(ingested.rejected, source.allow_rejected)
    job.write_all({"records": ingested.records, "measures": ingested.measures}, source.name)
    job.write("rejected", ingested.rejected, source.name)

    job.columns = {**dict.fromkeys(ingested.ignored or [], "not read"), **(ingested.matched or {})}

    summary = f"Read {counted(len(ingested.records), 'record')} from {source.name}"
    if len(ingested.rejected):
        summary += f"; {len(ingested.rejected):,} unreadable lines passed over"
    job.say(summary)
    job.warn(f"{source.name}: {warning}" for warning in ingested.warnings)


def _raw_files(job: Job, source: Source) -> dict[str, Path]:
    """Return the source's files, by the names that their records will carry."""
    if source.simulated:
        name = SIMULATED_FILES[source.simulated]
        return {name: job.input(name)}
    if is_fetched(source):
        hashes = json.loads(job.input(fetched_list(source)).read_text("utf-8"))
        if source.path:  # The list has a download under its portable name, which may not lead to it.
            hashes = {source.path: hashes[inputs.portable(source.path)]}
        job.expected_hashes = hashes
    short_names = inputs.short_names(list(job.expected_hashes))
    return {short_name: job.locate(name, recorded_as=short_name) for short_name, name in short_names.items()}


STEP = Step("ingest_source", Source, settings_from, work, files=files)
