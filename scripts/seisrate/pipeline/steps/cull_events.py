"""Leave out the events that are not wanted."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.base import Period, Region
from seisrate.study.catalog import Cull
from seisrate.study.study import Study
from seisrate.wording import tally


@dataclass(frozen=True)
class Settings:
    """Where and when events are kept, and which kinds are removed."""

    region: Region | None
    period: Period
    cull: Cull


def settings_from(study: Study) -> Settings | None:
    """Take `catalog.region`, `period` and `catalog.cull`."""
    if study.catalog is None:
        return None
    return Settings(region=study.catalog.region, period=study.period, cull=study.catalog.cull)


def work(job: Job, settings: Settings) -> None:
    """Split the merged events into those kept and those excluded, each with its reason."""
    from seisrate.catalog.cull import cull

    kept, excluded = cull(job.read("merged"), settings.region, settings.period, settings.cull, job.locate)
    job.write("culled", kept)
    job.write("excluded", excluded)
    job.say(f"Culled {tally(excluded.reason)}")


STEP = Step("cull_events", Settings, settings_from, work)
