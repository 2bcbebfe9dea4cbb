"""Join the sources' records into events."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Merge
from seisrate.study.study import Study
from seisrate.wording import counted


@dataclass(frozen=True)
class Settings:
    """The names of the sources, the most preferred first, and how to match their records."""

    sources: list[str]
    merge: Merge


def settings_from(study: Study) -> Settings | None:
    """Take the order of the sources, and `catalog.merge`."""
    if study.catalog is None:
        return None
    return Settings(sources=[source.name for source in study.catalog.sources], merge=study.catalog.merge)


def work(job: Job, settings: Settings) -> None:
    """Match the records, apply the user's edits, and list the doubtful cases for review."""
    from seisrate.catalog.merge.edits import read_edits
    from seisrate.catalog.merge.events import merge
    from seisrate.catalog.merge.records import RECORD_COLUMNS

    edits = []
    if settings.merge.edits:
        edits = read_edits(job.locate(settings.merge.edits), settings.merge.edits)
    sources = {}
    for name in settings.sources:
        sources[name] = (job.read("records", RECORD_COLUMNS, source=name), job.read("measures", source=name))
    merged = merge(sources, settings.merge, edits)
    del sources  # They are large, and writing needs the room.

    job.write_all({"merged": merged.events, "members": merged.members, "event_measures": merged.measures})
    job.write("review", merged.review)

    dropped = int((merged.members.match == "dropped").sum())
    duplicates = len(merged.members) - len(merged.events) - dropped
    summary = f"Merged into {counted(len(merged.events), 'event')}: {counted(duplicates, 'duplicate')}"
    if edits:
        summary += f", {len(edits):,} edits"
    if dropped:
        summary += f", {counted(dropped, 'record')} dropped"
    job.say(f"{summary}; {len(merged.review):,} to review")


STEP = Step("merge_records", Settings, settings_from, work)
