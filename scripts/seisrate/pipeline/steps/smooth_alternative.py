"""Make the grids of an alternative."""

from seisrate.errors import located
from seisrate.pipeline.alternatives import each_alternative, in_own_folder
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.pipeline.steps import smooth_grids
from seisrate.pipeline.steps.smooth_grids import Settings
from seisrate.study.study import Study


def settings_from(study: Study) -> dict[str, Settings]:
    """Take those of `smooth_grids`."""
    return each_alternative(study, smooth_grids.settings_from)


def work(job: Job, settings: Settings) -> None:
    """Do the work of `smooth_grids`."""
    with located(f"catalog.alternatives[{job.wildcard}]"):
        smooth_grids.work(in_own_folder(job), settings)


STEP = Step("smooth_alternative", Settings, settings_from, work)
