"""Download a pinned file or take a first snapshot, unless it is there, and list the files."""

import json

from seisrate.errors import located
from seisrate.fetch.download import download
from seisrate.fetch.fdsn import take_snapshot
from seisrate.paths import slug
from seisrate.pipeline import inputs
from seisrate.pipeline.job import Job, run
from seisrate.study.sources import Fdsn


def main(job: Job) -> None:
    source, data_dir = job.settings, job.data_dir
    with located(f"source '{source['name']}'"):
        if "url" in source:
            download(source["url"], inputs.on_disk(data_dir, source["path"]), source["sha256"])
        elif inputs.fetched_files(data_dir, source) is None:
            folder = data_dir / inputs.snapshot_folder(data_dir, source)
            take_snapshot(Fdsn.model_validate(source["fdsn"]), folder, job.locate)
        files = inputs.fetched_files(data_dir, source) or {}
        job.files |= files
        for name in files:
            job.locate(name)
    job.write_text(
        f"raw/{slug(source['name'])}.json", json.dumps({inputs.portable(name): files[name] for name in files})
    )


run(main, globals()["snakemake"])
