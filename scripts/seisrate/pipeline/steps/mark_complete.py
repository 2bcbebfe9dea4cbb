"""Find the mainshocks inside each fit's region and periods of completeness."""

from dataclasses import dataclass, replace

from seisrate.earth.times import Moment
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.base import Period, Region
from seisrate.study.catalog import Convention
from seisrate.study.fit_entries import FitEntry
from seisrate.study.limits import CatalogLimits
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, the period, region and smallest magnitude that the catalog has been cut to, and its convention."""

    fits: list[FitEntry]
    start: Moment | None
    end: Moment | None
    region: Region | None
    minimum: float | None
    convention: Convention


def settings_from(study: Study) -> Settings | None:
    """Take the fits, `period`, `catalog.region`, and the magnitudes' `minimum` and `convention`."""
    if study.catalog is None or not study.recurrence:
        return None
    return Settings(
        fits=study.resolved_fits(),
        start=study.period.start,
        end=study.period.end,
        region=study.catalog.region,
        minimum=study.catalog.magnitudes.minimum,
        convention=study.catalog.magnitudes.convention,
    )


def work(job: Job, settings: Settings) -> None:
    """Work out each bin's period and the events in it, and warn of a fit that reaches beyond the catalog."""
    from seisrate.recurrence.checks.coverage import extent_warnings
    from seisrate.recurrence.checks.unlikely_keys import low_maximum_warnings
    from seisrate.recurrence.completeness.periods import mark_complete
    from seisrate.recurrence.events import EVENT_COLUMNS
    from seisrate.recurrence.zones import fold_alike
    from seisrate.study.zones import list_fits

    limits = CatalogLimits(period=Period(start=settings.start, end=settings.end), minimum=settings.minimum)
    listed = list_fits(settings.fits, job.locate, limits)
    fits = listed.fits
    events = job.read("declustered", ["event_id", "source", "is_mainshock", *EVENT_COLUMNS])
    periods, completeness, warnings, remarks = mark_complete(
        events, fits, settings.start, job.locate, settings.convention
    )
    job.write("periods", periods)
    job.write("completeness", completeness)
    off_edges = [f"{fit.name}: {remark}" for fit in fits for remark in fit.rows_off_edges()]
    job.say(*remarks, *listed.remarks, *fold_alike(off_edges, fits))
    warnings += extent_warnings(fits, completeness, settings.region, settings.minimum, job.locate)
    warnings += low_maximum_warnings(fits, settings.fits, completeness)
    job.warn(listed.warnings + fold_alike(warnings, fits))


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each fit alone."""
    return {f"fit {fit.name}": replace(settings, fits=[fit]) for fit in settings.fits}


STEP = Step("mark_complete", Settings, settings_from, work, entries=entries)
