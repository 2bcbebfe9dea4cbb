"""Give each event its moment magnitude under an alternative whose magnitudes differ from the study's."""

from seisrate.pipeline.alternatives import each_alternative, in_own_folder
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.pipeline.steps import convert_magnitudes
from seisrate.pipeline.steps.convert_magnitudes import Settings
from seisrate.study.study import Study


def settings_from(study: Study) -> dict[str, Settings]:
    """Take those of `convert_magnitudes`, where they differ."""
    own = convert_magnitudes.settings_from(study)
    by_name = each_alternative(study, convert_magnitudes.settings_from)
    return {name: settings for name, settings in by_name.items() if settings != own}


def work(job: Job, settings: Settings) -> None:
    """Do the work of `convert_magnitudes`."""
    convert_magnitudes.work(in_own_folder(job), settings)


STEP = Step("convert_alternative", Settings, settings_from, work)
