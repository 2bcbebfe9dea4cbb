"""What the steps of `catalog.alternatives` share. Each runs the study's own steps again, in another folder."""

from collections.abc import Callable
from typing import TypeVar

from seisrate.paths import slug
from seisrate.pipeline.job import Job
from seisrate.study.study import Study

Settings = TypeVar("Settings")


def folder_of(name: str) -> str:
    """Return an alternative's folder within the results."""
    return f"alternatives/{slug(name)}/"


def each_alternative(study: Study, settings_from: Callable[[Study], Settings | None]) -> dict[str, Settings]:
    """Return a step's settings under each alternative that needs the step, by the name of its folder."""
    settings = {slug(choice.name): settings_from(study.under(choice)) for choice in study.other_choices}
    return {name: each for name, each in settings.items() if each is not None}


def in_own_folder(job: Job) -> Job:
    """Return the job of an alternative, as the study's own steps are to see it."""
    return job.within(folder_of(job.wildcard))
