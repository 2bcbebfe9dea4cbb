"""Fit b and the annual rate."""

from dataclasses import dataclass, replace

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Simulate
from seisrate.study.recurrence import Fit
from seisrate.study.study import Study
from seisrate.wording import figures


@dataclass(frozen=True)
class Settings:
    """The fits, and the truth to set beside them if the catalog is simulated."""

    fits: list[Fit]
    truth: Simulate | None


def settings_from(study: Study) -> Settings | None:
    """Take the fits and `simulate`."""
    if not study.recurrence:
        return None
    return Settings(fits=study.resolved_fits(), truth=study.simulate)


def work(job: Job, settings: Settings) -> None:
    """Make each fit, and sum it up by its rate nearest M 5."""
    from seisrate.recurrence.rates import fit_recurrence, fits_with_rate_near_m5, n_star_b_warnings

    tables = fit_recurrence(job.read("periods"), job.read("n_star"), settings.fits)
    job.write_all(tables)

    for row in fits_with_rate_near_m5(tables["fits"], tables["rates"]).itertuples():
        job.say(
            f"{row.fit}: b = {row.b_value:.4f} ± {row.b_sigma:.4f}; "
            f"M ≥ {row.magnitude:g} {figures(row.annual_rate, 4)} a year "
            f"(90%: {figures(row.annual_rate_low)} to {figures(row.annual_rate_high)}), from {row.count:,} events"
        )
    job.warn(n_star_b_warnings(tables["fits"]))
    if settings.truth:
        job.say(
            f"The simulated truth, for the whole region: b = {settings.truth.b_value:g}; "
            f"M ≥ 5 {settings.truth.annual_rate_m5:g} a year"
        )


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each fit alone."""
    return {f"fit {fit.name}": replace(settings, fits=[fit]) for fit in settings.fits}


STEP = Step("fit_recurrence", Settings, settings_from, work, entries=entries)
