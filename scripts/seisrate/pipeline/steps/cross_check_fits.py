"""Estimate each fit's maximum magnitude, and its b by b-positive."""

from dataclasses import dataclass, replace

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.fit_entries import FitEntry
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits."""

    fits: list[FitEntry]


def settings_from(study: Study) -> Settings | None:
    """Take the fits."""
    if not study.recurrence:
        return None
    return Settings(fits=study.resolved_fits())


def work(job: Job, settings: Settings) -> None:
    """Write both tables, and say which fits have no maximum magnitude."""
    from seisrate.recurrence.checks.cross_checks import cross_check, summary_lines
    from seisrate.recurrence.events import EVENT_COLUMNS
    from seisrate.recurrence.zones import fold_alike
    from seisrate.study.zones import Zone, list_fits

    fits = list_fits(settings.fits, job.locate).fits
    events = job.read("declustered", ["is_mainshock", *EVENT_COLUMNS])
    checks = cross_check(events, job.read("periods"), job.read("fits"), fits, job.locate)
    job.write("m_max", checks.m_max)
    job.write("b_positive", checks.b_positive)
    plain_fits = checks.b_positive.fit.isin([fit.name for fit in fits if not isinstance(fit, Zone)])
    job.say(*summary_lines(checks.m_max, checks.b_positive[plain_fits]), *fold_alike(checks.remarks, fits))
    job.warn(fold_alike(checks.warnings, fits))


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each fit alone."""
    return {f"fit {fit.name}": replace(settings, fits=[fit]) for fit in settings.fits}


STEP = Step("cross_check_fits", Settings, settings_from, work, entries=entries)
