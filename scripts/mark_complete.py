"""Find the events inside each fit's region, and above its magnitude of completeness."""

from seisrate.earth.outline_warnings import swapped_outline_warnings
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import MarkSettings
from seisrate.recurrence.checks.coverage import extent_warnings
from seisrate.recurrence.checks.unlikely_keys import low_maximum_warnings
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.events import EVENT_COLUMNS, role_columns
from seisrate.recurrence.zone_rows import fits_in
from seisrate.recurrence.zones import fold_alike
from seisrate.study.outlines import shape_if_given


def main(job: Job, settings: MarkSettings) -> None:
    """Work out each bin's period and the events in it, and warn of a fit that reaches beyond the catalog."""
    fits = fits_in(job.read("zones"))
    events = job.read_classified("declustered", ["event_id", "source", *role_columns(fits), *EVENT_COLUMNS])
    swapped = [warning for fit in fits for warning in swapped_outline_warnings(fit.name, fit.outline, events)]
    job.warn(fold_alike(swapped, fits))
    periods, completeness, warnings, notes = mark_complete(events, fits, settings.start, settings.convention)
    job.write("periods", periods)
    job.write("completeness", completeness)

    warnings += extent_warnings(fits, completeness, shape_if_given(settings.region, job.locate), settings.minimum)
    warnings += low_maximum_warnings(fits, completeness)
    job.say(*notes)
    job.warn(fold_alike(warnings, fits))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
