"""Count, weigh and fit the mainshocks of an alternative."""

from seisrate.errors import located
from seisrate.pipeline.alternatives import each_alternative, in_own_folder
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.pipeline.steps import fit_recurrence, mark_complete, weigh_events
from seisrate.pipeline.steps.mark_complete import Settings
from seisrate.study.study import Study


def settings_from(study: Study) -> dict[str, Settings]:
    """Take those of `mark_complete`, which hold all that the two later steps need."""
    return each_alternative(study, mark_complete.settings_from)


def work(job: Job, settings: Settings) -> None:
    """Do the work of the three steps in turn."""
    job = in_own_folder(job)
    with located(f"catalog.alternatives[{job.wildcard}]"):
        mark_complete.work(job, settings)
        weigh_events.work(job, weigh_events.Settings(settings.fits, settings.convention))
        fit_recurrence.work(job, fit_recurrence.Settings(settings.fits, truth=None))


STEP = Step("fit_alternative", Settings, settings_from, work)
