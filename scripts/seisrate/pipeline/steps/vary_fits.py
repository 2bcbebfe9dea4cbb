"""Fit again under each other choice of method."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Convention, Decluster
from seisrate.study.fit_entries import FitEntry
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, and the study's own choices, which are varied one at a time."""

    fits: list[FitEntry]
    convention: Convention
    decluster: Decluster


def settings_from(study: Study) -> Settings | None:
    """Take the fits, `catalog.magnitudes.convention` and `catalog.decluster`."""
    if study.catalog is None or not study.recurrence:
        return None
    return Settings(
        fits=study.resolved_fits(),
        convention=study.catalog.magnitudes.convention,
        decluster=study.catalog.decluster,
    )


def work(job: Job, settings: Settings) -> None:
    """Write the table of how far each choice moves b and the rate."""
    from seisrate.recurrence.checks.sensitivity import vary_fits
    from seisrate.recurrence.events import EVENT_COLUMNS
    from seisrate.study.zones import list_fits

    fits = list_fits(settings.fits, job.locate).fits
    events = job.read("declustered", ["is_mainshock", *EVENT_COLUMNS])
    periods = job.read("periods")
    proposed = job.read("proposed_completeness")
    job.write_all(vary_fits(events, periods, fits, settings.decluster, settings.convention, job.locate, proposed))


STEP = Step("vary_fits", Settings, settings_from, work, is_checked=False)
