"""Write a simulated history of earthquakes as three raw catalogs."""

from seisrate.pipeline.job import Job
from seisrate.pipeline.sources import SIMULATED_FILES
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Simulate
from seisrate.study.study import Study


def settings_from(study: Study) -> Simulate | None:
    """Take the `simulate` section, which is the truth to simulate."""
    return study.simulate


def work(job: Job, truth: Simulate) -> None:
    """Simulate the catalogs, and write each as its agency would."""
    from seisrate.catalog.simulate import END, START, simulate

    for name, (content, _) in simulate(truth).items():
        job.write_text(SIMULATED_FILES[name], content)
    job.say(f"The catalogs are simulated ({START} to {END}, seed {truth.seed}): none of their earthquakes is real.")


STEP = Step("simulate_catalogs", Simulate, settings_from, work)
