"""Derive the coefficients of the hanging-wall model."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The spectral periods, in order and each once."""

    periods_s: list[float]


def settings_from(study: Study) -> Settings | None:
    """Take `hazard.hanging_wall`."""
    if study.hazard is None or study.hazard.hanging_wall is None:
        return None
    return Settings(periods_s=sorted(set(study.hazard.hanging_wall.periods_s)))


def work(job: Job, settings: Settings) -> None:
    """Write the coefficients, and the terms that they were fitted to."""
    from seisrate.hazard.hanging_wall import derive_hanging_wall

    coefficients, terms = derive_hanging_wall(settings.periods_s)
    job.write("hanging_wall", coefficients)
    job.write("hanging_wall_terms", terms)


STEP = Step("fit_hanging_wall", Settings, settings_from, work, is_checked=False)
