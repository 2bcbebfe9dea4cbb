"""Give each counted event its N*."""

from seisrate.pipeline.job import Job, run
from seisrate.recurrence.rates import weigh_events
from seisrate.study.recurrence import Fit


def main(job: Job) -> None:
    fits = [Fit.model_validate(fit) for fit in job.settings["fits"]]
    job.write("n_star", weigh_events(job.read("periods"), job.read("completeness"), fits, job.settings["convention"]))


run(main, globals()["snakemake"])
