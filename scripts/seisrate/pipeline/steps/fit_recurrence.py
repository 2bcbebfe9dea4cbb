"""Fit b and the annual rate."""

from dataclasses import dataclass, replace

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Simulate
from seisrate.study.fit_entries import FitEntry
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, and the truth to set beside them if the catalog is simulated."""

    fits: list[FitEntry]
    truth: Simulate | None


def settings_from(study: Study) -> Settings | None:
    """Take the fits and `simulate`."""
    if not study.recurrence:
        return None
    return Settings(fits=study.resolved_fits(), truth=study.simulate)


def work(job: Job, settings: Settings) -> None:
    """Make each fit, and sum it up by its rate nearest M 5."""
    from seisrate.recurrence.fitting.fit_summary import scarcity_warnings, summary_lines
    from seisrate.recurrence.fitting.rates import fit_recurrence, n_star_b_warnings
    from seisrate.recurrence.zones import fold_alike
    from seisrate.study.zones import list_fits

    fits = list_fits(settings.fits, job.locate).fits
    tables = fit_recurrence(job.read("periods"), job.read("n_star"), fits)
    job.write_all(tables)

    job.say(*summary_lines(tables["fits"], tables["rates"], fits))
    job.warn(scarcity_warnings(tables["fits"]))
    job.warn(fold_alike(n_star_b_warnings(tables["fits"]), fits))
    if settings.truth:
        job.say(
            f"The simulated truth, for the whole region: b = {settings.truth.b_value:g}; "
            f"M ≥ 5 {settings.truth.annual_rate_m5:g} a year"
        )


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each fit alone."""
    return {f"fit {fit.name}": replace(settings, fits=[fit]) for fit in settings.fits}


STEP = Step("fit_recurrence", Settings, settings_from, work, entries=entries)
