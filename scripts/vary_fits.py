"""Fit again under each other choice of method."""

from seisrate.pipeline.job import Job, run
from seisrate.recurrence.completeness import QUAKE_COLUMNS
from seisrate.recurrence.sensitivity import vary_fits
from seisrate.study.catalog import Decluster
from seisrate.study.recurrence import Fit


def main(job: Job) -> None:
    fits, settings = [Fit.model_validate(fit) for fit in job.settings["fits"]], Decluster(**job.settings["decluster"])
    events = job.read("declustered", ["is_mainshock", *QUAKE_COLUMNS])
    job.write(
        "sensitivity", vary_fits(events, job.read("periods"), fits, settings, job.settings["convention"], job.locate)
    )


run(main, globals()["snakemake"])
