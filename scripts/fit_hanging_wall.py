"""Derive the coefficients of the hanging-wall model."""

from seisrate.hazard.hanging_wall import derive_hanging_wall
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.hazard import HangingWallSettings


def main(job: Job, settings: HangingWallSettings) -> None:
    """Write the coefficients, and the terms that they were fitted to."""
    coefficients, terms = derive_hanging_wall(settings.periods_s)
    job.write("hanging_wall", coefficients)
    job.write("hanging_wall_terms", terms)


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
