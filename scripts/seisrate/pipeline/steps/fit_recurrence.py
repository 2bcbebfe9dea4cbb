"""Fit b and the annual rate."""

from dataclasses import dataclass, replace

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Simulate
from seisrate.study.recurrence import Fit
from seisrate.study.study import Study
from seisrate.wording import figures

_FAR_IN_B = 0.2
"""A fitted b is far from the b in N* if they differ by more than this, and by more than two standard errors."""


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
    from seisrate.recurrence.rates import fit_recurrence, fits_with_rate_near_m5

    tables = fit_recurrence(job.read("periods"), job.read("n_star"), settings.fits)
    job.write_all(tables)

    for row in fits_with_rate_near_m5(tables["fits"], tables["rates"]).itertuples():
        job.say(
            f"{row.fit}: b = {row.b_value:.4f} ± {row.b_sigma:.4f}; "
            f"M ≥ {row.magnitude:g} {figures(row.annual_rate, 4)} a year "
            f"(90%: {figures(row.annual_rate_low)} to {figures(row.annual_rate_high)}), from {row.count:,} events"
        )
        if abs(row.b_value - row.n_star_b) > max(_FAR_IN_B, 2 * row.b_sigma):
            job.warn([f"{row.fit}: N* uses b = {row.n_star_b:g}, far from the fit's; consider `b_value: fitted`"])
    if settings.truth:
        job.say(
            f"The simulated truth, for the whole region: b = {settings.truth.b_value:g}; "
            f"M ≥ 5 {settings.truth.annual_rate_m5:g} a year"
        )


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each fit alone."""
    return {f"fit {fit.name}": replace(settings, fits=[fit]) for fit in settings.fits}


STEP = Step("fit_recurrence", Settings, settings_from, work, entries=entries)
