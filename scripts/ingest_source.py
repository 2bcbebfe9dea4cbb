"""Read one source's raw files."""

import json
from pathlib import Path

from seisrate.errors import located
from seisrate.paths import slug
from seisrate.pipeline.inputs import SIMULATED, short_names
from seisrate.pipeline.job import Job, run
from seisrate.pipeline.reading import read_source


def raw_files(job: Job) -> dict[str, Path]:
    source = job.settings
    if "simulated" in source:
        name = f"simulated/{SIMULATED[source['simulated']]}"
        return {name: job.input(name)}
    names = list(job.files)
    if "url" in source or "fdsn" in source:
        listed = json.loads(job.input(f"raw/{slug(source['name'])}.json").read_text("utf-8"))
        names = [source["path"]] if "url" in source else list(listed)
        job.files = dict(zip(names, listed.values(), strict=True))
    with located(f"source '{source['name']}'"):
        return {short: job.locate(name, short) for short, name in short_names(names).items()}


def main(job: Job) -> None:
    name, found = job.settings["name"], read_source(job.settings, raw_files(job))
    for table in ("records", "measures", "rejected"):
        job.write(table, getattr(found, table), name)
    unread = f"; {len(found.rejected):,} unreadable lines passed over" if len(found.rejected) else ""
    job.say(f"Read {len(found.records):,} records from {name}{unread}")
    job.warn(f"{name}: {warning}" for warning in found.warnings)


run(main, globals()["snakemake"])
