"""Write the simulated history as three raw files."""

from seisrate.catalog.simulate import END, START, simulate
from seisrate.pipeline.inputs import SIMULATED
from seisrate.pipeline.job import Job, run
from seisrate.study.catalog import Simulate


def main(job: Job) -> None:
    truth = Simulate.model_validate(job.settings)
    for name, (content, _) in simulate(truth).items():
        job.write_text(f"simulated/{SIMULATED[name]}", content)
    job.say(f"The catalogs are simulated ({START} to {END}, seed {truth.seed}): none of their earthquakes is real.")


run(main, globals()["snakemake"])
