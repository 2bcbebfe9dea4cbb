"""Give every input line its fate."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The names of the sources."""

    sources: list[str]


def settings_from(study: Study) -> Settings | None:
    """Take the names of the catalog's sources."""
    if study.catalog is None:
        return None
    return Settings(sources=[source.name for source in study.catalog.sources])


def work(job: Job, settings: Settings) -> None:
    """Follow each line through the tables of the earlier steps."""
    from seisrate.catalog.ledger import ledger

    sources = {}
    for name in settings.sources:
        sources[name] = (job.read("records", ["file", "line"], source=name), job.read("rejected", source=name))
    members = job.read("members", ["event_id", "source", "record_id", "match", "note"])
    declustered = job.read("declustered", ["event_id", "role", "cluster_id"])
    job.write("ledger", ledger(sources, members, job.read("excluded"), job.read("unsized"), declustered))


STEP = Step("write_ledger", Settings, settings_from, work, is_checked=False)
