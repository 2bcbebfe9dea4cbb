"""Write a simulated history of earthquakes as three raw catalogs."""

from seisrate.catalog.simulate import END, START, simulate
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.sources import SIMULATED_FILES
from seisrate.study.catalog import Simulate


def main(job: Job, settings: Simulate) -> None:
    """Simulate the catalogs, and write each as its agency would."""
    for name, (content, _) in simulate(settings).items():
        job.write_text(SIMULATED_FILES[name], content)
    job.say(f"The catalogs are simulated ({START} to {END}, seed {settings.seed}): none of their earthquakes is real.")


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
