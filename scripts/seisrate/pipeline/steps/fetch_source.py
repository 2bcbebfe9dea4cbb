"""Download a pinned file, or take a first snapshot of a service, unless it is already there."""

import json
from collections.abc import Mapping
from pathlib import Path

from seisrate.errors import located
from seisrate.pipeline import inputs
from seisrate.pipeline.job import Job
from seisrate.pipeline.sources import (
    fault_downloads,
    fetched_files,
    fetched_list,
    is_fetched,
    query_files,
    resolved_sources,
    snapshot_folder,
)
from seisrate.pipeline.step import Step, without
from seisrate.study.sources import Reading, Source
from seisrate.study.study import Study


def settings_from(study: Study) -> dict[str, Source]:
    """Take each source that comes over the network, without the keys that say how to read it."""
    sources = {}
    for folder_name, source in (resolved_sources(study) | fault_downloads(study.faults)).items():
        if is_fetched(source):
            sources[folder_name] = without(source, *Reading.model_fields)
    return sources


def files(source: Source, data_dir: Path) -> list[str]:
    """Name only the query's own files, since what is fetched may not be there yet."""
    return query_files(source)


def work(job: Job, source: Source) -> None:
    """Fetch the source's files into the data folder, and list them."""
    from seisrate.fetch.download import download
    from seisrate.fetch.fdsn import take_snapshot

    with located(f"source '{source.name}'"):
        if source.url and source.path and source.sha256:
            download(source.url, inputs.on_disk(job.data_dir, source.path), source.sha256)
        elif source.fdsn and fetched_files(job.data_dir, source) is None:
            take_snapshot(source.fdsn, job.data_dir / snapshot_folder(job.data_dir, source), job.locate)
    list_files(job, source)


def list_files(job: Job, source: Source) -> None:
    """Check the fetched files against their hashes, and list them for `ingest_source`. This needs no network."""
    with located(f"source '{source.name}'"):
        hashes = fetched_files(job.data_dir, source)
        if hashes is None:
            job.warn([f"source '{source.name}' is not there until the first build, so it was not checked."])
            return
        job.expected_hashes.update(hashes)
        for name in hashes:
            job.locate(name)
    portable_hashes = {inputs.portable(name): sha256 for name, sha256 in hashes.items()}
    job.write_text(fetched_list(source), json.dumps(portable_hashes))


def still_holds(source: Source, data_dir: Path, recorded: Mapping[str, str]) -> bool:
    """Return whether the files in the receipt are still there, unchanged, and the newest snapshot."""
    names = fetched_files(data_dir, source)
    if not names:
        return False
    for name in names:
        sha256 = inputs.hash_of(data_dir, name)
        if sha256 is None or sha256 != recorded.get(inputs.portable(name)):
            return False
    return True


STEP = Step("fetch_source", Source, settings_from, work, files=files, still_holds=still_holds, check=list_files)
