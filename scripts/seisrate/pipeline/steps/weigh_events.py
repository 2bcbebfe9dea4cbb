"""Give each counted event its N*."""

from dataclasses import dataclass, replace

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Convention
from seisrate.study.fit_entries import FitEntry
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, and the convention of the magnitudes, which decides the sign in N*."""

    fits: list[FitEntry]
    convention: Convention


def settings_from(study: Study) -> Settings | None:
    """Take the fits and `catalog.magnitudes.convention`."""
    if study.catalog is None or not study.recurrence:
        return None
    return Settings(fits=study.resolved_fits(), convention=study.catalog.magnitudes.convention)


def work(job: Job, settings: Settings) -> None:
    """Weigh the events that each fit counts."""
    from seisrate.recurrence.fitting.weights import weigh_events
    from seisrate.study.zones import list_fits

    fits = list_fits(settings.fits, job.locate).fits
    n_star = weigh_events(job.read("periods"), job.read("completeness"), fits, settings.convention)
    job.write("n_star", n_star)


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each fit alone."""
    return {f"fit {fit.name}": replace(settings, fits=[fit]) for fit in settings.fits}


STEP = Step("weigh_events", Settings, settings_from, work, entries=entries)
