"""Find the mainshocks inside each fit's region and periods."""

from seisrate.build.job import Job, run
from seisrate.recurrence.completeness import QUAKE_COLUMNS, mark_complete
from seisrate.study.recurrence import Fit


def main(job: Job) -> None:
    fits = [Fit.model_validate(fit) for fit in job.settings["fits"]]
    events = job.read("declustered", ["event_id", "is_mainshock", *QUAKE_COLUMNS])
    periods, completeness, warnings = mark_complete(events, fits, job.settings["start"], job.locate)
    job.write_all({"periods": periods, "completeness": completeness})
    job.warn(warnings)


run(main, globals()["snakemake"])
