"""Join the sources' records into events."""

from seisrate.catalog.edits import read_edits
from seisrate.catalog.merge import RECORD_COLUMNS, merge
from seisrate.pipeline.job import Job, run
from seisrate.study.catalog import Merge


def main(job: Job) -> None:
    settings = Merge.model_validate(job.settings["merge"])
    edits = read_edits(job.locate(settings.edits), settings.edits) if settings.edits else []
    names = job.settings["sources"]
    sources = {name: (job.read("records", RECORD_COLUMNS, name), job.read("measures", source=name)) for name in names}
    found = merge(sources, settings, edits)
    del sources
    job.write_all(
        {"merged": found.events, "members": found.members, "event_measures": found.measures, "review": found.review}
    )
    dropped = int((found.members.match == "dropped").sum())
    duplicates = len(found.members) - len(found.events) - dropped
    edited = f", {len(edits):,} edits" * bool(edits) + f", {dropped:,} records dropped" * bool(dropped)
    job.say(
        f"Merged into {len(found.events):,} events: {duplicates:,} duplicates{edited}; {len(found.review):,} to review"
    )


run(main, globals()["snakemake"])
