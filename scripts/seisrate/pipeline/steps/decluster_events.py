"""Mark each event as a mainshock, a foreshock or an aftershock."""

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Decluster
from seisrate.study.study import Study
from seisrate.wording import agreeing, counted


def settings_from(study: Study) -> Decluster | None:
    """Take `catalog.decluster`."""
    if study.catalog is None:
        return None
    return study.catalog.decluster


def work(job: Job, settings: Decluster) -> None:
    """Give each event of the uniform catalog its role and its cluster."""
    from seisrate.catalog.decluster import decluster_with_evidence

    tables = decluster_with_evidence(job.read("uniform"), settings)
    job.write_all(tables)
    events = tables["declustered"]
    mainshocks = events.is_mainshock.sum()
    dependent = agreeing(len(events) - mainshocks, "is dependent", "are dependent")
    job.say(f"Declustered to {counted(mainshocks, 'mainshock')}; {dependent}")
    if "neighbour_distances" in tables and settings.log_threshold is None:
        job.say(f"The fitted threshold of log10 η is {tables['neighbour_distances'].log_threshold[0]:.3f}")


STEP = Step("decluster_events", Decluster, settings_from, work)
