"""Leave out the events that are not wanted."""

from seisrate.catalog.cull import cull
from seisrate.pipeline.job import Job, run
from seisrate.study.base import Period, Region
from seisrate.study.catalog import Cull
from seisrate.wording import tally


def main(job: Job) -> None:
    region = job.settings["region"] and Region.model_validate(job.settings["region"])
    period, settings = Period.model_validate(job.settings["period"]), Cull.model_validate(job.settings["cull"])
    kept, excluded = cull(job.read("merged"), region, period, settings, job.locate)
    job.write_all({"culled": kept, "excluded": excluded})
    job.say(f"Culled {tally(excluded.reason)}")


run(main, globals()["snakemake"])
