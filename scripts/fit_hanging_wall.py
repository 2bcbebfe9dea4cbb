"""Derive the hanging-wall model's coefficients."""

from seisrate.hazard.hanging_wall import derive_hanging_wall
from seisrate.pipeline.job import Job, run


def main(job: Job) -> None:
    coefficients, terms = derive_hanging_wall(job.settings["periods_s"])
    job.write_all({"hanging_wall": coefficients, "hanging_wall_terms": terms})


run(main, globals()["snakemake"])
