"""Mark each event as a mainshock, a foreshock or an aftershock."""

from seisrate.catalog.decluster import decluster
from seisrate.pipeline.job import Job, run
from seisrate.study.catalog import Decluster


def main(job: Job) -> None:
    events = decluster(job.read("uniform"), Decluster.model_validate(job.settings))
    job.write("declustered", events)
    job.say(f"Declustered to {events.is_mainshock.sum():,} mainshocks; {(~events.is_mainshock).sum():,} are dependent")


run(main, globals()["snakemake"])
