"""Give each counted event its N*."""

from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import WeighSettings
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.recurrence.zone_rows import fits_in


def main(job: Job, settings: WeighSettings) -> None:
    """Weigh the events that each fit counts."""
    fits = fits_in(job.read("zones"))
    job.write("n_star", weigh_events(job.read("periods"), job.read("completeness"), fits, settings.convention))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
