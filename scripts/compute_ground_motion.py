"""Hazard curves and spectral accelerations near faults."""

from seisrate.hazard.ground_motion import ground_motion_hazard
from seisrate.pipeline.job import Job, run
from seisrate.study.hazard import GroundMotion


def main(job: Job) -> None:
    entries = [GroundMotion.model_validate(entry) for entry in job.settings["ground_motion"]]
    tables, warnings = ground_motion_hazard(job.read("sources"), job.read("branches"), job.read("traces"), entries)
    job.write_all(tables)
    job.warn(warnings)
    means = tables["ground_motion"].query("branch == 'mean' and model == 'mean'")
    for entry in entries:
        own = means.sa_g[means.name == entry.name]
        job.say(
            f"Ground motion {entry.name}: {own.min():.3f} to {own.max():.3f} g at {entry.period_s:g} s, "
            f"{entry.probability * 100:g}% in {entry.years:g} years"
        )


run(main, globals()["snakemake"])
