"""Estimate each fit's maximum magnitude, and its b by b-positive."""

from seisrate.catalog.magnitudes.relations import FIRST_YEAR_OF_MEASURED_MW
from seisrate.earth.time_arrays import in_period, ticks
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import WeighSettings
from seisrate.recurrence.checks.cross_checks import cross_check, no_solution_notes, summary_lines
from seisrate.recurrence.checks.early_mw import warn_of_early_mw
from seisrate.recurrence.events import EVENT_COLUMNS
from seisrate.recurrence.zone_rows import fits_in
from seisrate.recurrence.zones import fold_alike
from seisrate.study.resolved_fits import Zone


def main(job: Job, settings: WeighSettings) -> None:
    """Write both tables, and say which fits have no maximum magnitude."""
    fits = fits_in(job.read("zones"))
    events = job.read_classified("declustered", ["is_mainshock", *EVENT_COLUMNS])
    periods = job.read("periods")
    checks = cross_check(events, periods, job.read("fits"), fits)
    job.write("m_max", checks.m_max)
    job.write("b_positive", checks.b_positive)

    plain_fits = checks.b_positive.fit.isin([fit.name for fit in fits if not isinstance(fit, Zone)])
    job.say(*no_solution_notes(checks.m_max), *checks.notes)  # These go first, so that neither is cut off.
    job.say(*summary_lines(checks.m_max, checks.b_positive[plain_fits]))
    job.warn(checks.warnings)

    if periods.start_year.min() < FIRST_YEAR_OF_MEASURED_MW:  # Most studies are spared the reading of these tables.
        early = job.read("declustered", ["event_id"])[in_period(ticks(events.time), None, FIRST_YEAR_OF_MEASURED_MW)]
        tables = (job.read("n_star"), job.read("conversions"), job.read("event_measures"))
        job.warn(fold_alike(warn_of_early_mw(early, *tables, settings.convention), fits))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
