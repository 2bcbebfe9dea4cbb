"""Fit b and the annual rate, by Weichert's method."""

from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import FitSettings
from seisrate.recurrence.fitting.fit_summary import scarcity_warnings, summary_lines
from seisrate.recurrence.fitting.rates import fit_recurrence, n_star_b_warnings
from seisrate.recurrence.zone_rows import fits_in
from seisrate.recurrence.zones import fold_alike


def main(job: Job, settings: FitSettings) -> None:
    """Make each fit, and sum it up by its rate nearest M 5."""
    fits = fits_in(job.read("zones"))
    tables = fit_recurrence(job.read("periods"), job.read("n_star"), fits)
    job.write_all(tables)

    job.say(*summary_lines(tables["fits"], tables["rates"], fits))
    job.warn(scarcity_warnings(tables["fits"]))
    job.warn(fold_alike(n_star_b_warnings(tables["fits"]), fits))
    if settings.truth:
        job.say(
            f"The simulated truth, for the mainshocks of the whole region: b = {settings.truth.b_value:g}; "
            f"M ≥ 5 {settings.truth.annual_rate_m5:g} a year"
        )


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
