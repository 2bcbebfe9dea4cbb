"""Decluster the catalog under an alternative."""

from seisrate.errors import located
from seisrate.pipeline.alternatives import each_alternative, in_own_folder
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.pipeline.steps import decluster_events
from seisrate.study.catalog import Decluster
from seisrate.study.study import Study


def settings_from(study: Study) -> dict[str, Decluster]:
    """Take each alternative's `decluster`."""
    return each_alternative(study, decluster_events.settings_from)


def work(job: Job, settings: Decluster) -> None:
    """Write the table `declustered`, from the alternative's own magnitudes if it has some."""
    from seisrate.catalog.decluster import decluster

    job = in_own_folder(job)
    with located(f"catalog.alternatives[{job.wildcard}].decluster"):
        job.write("declustered", decluster(job.read("uniform"), settings))


STEP = Step("decluster_alternative", Decluster, settings_from, work)
