"""Find the mainshocks inside each fit's region and periods."""

from seisrate.pipeline.job import Job, run
from seisrate.recurrence.completeness import QUAKE_COLUMNS, cut_short, mark_complete
from seisrate.study.base import Region
from seisrate.study.recurrence import Fit


def main(job: Job) -> None:
    fits = [Fit.model_validate(fit) for fit in job.settings["fits"]]
    events = job.read("declustered", ["event_id", "is_mainshock", *QUAKE_COLUMNS])
    periods, completeness, warnings = mark_complete(events, fits, job.settings["start"], job.locate)
    job.write_all({"periods": periods, "completeness": completeness})
    region = job.settings["region"] and Region.model_validate(job.settings["region"])
    job.warn([*warnings, *cut_short(fits, completeness, region, job.settings["minimum"], job.locate)])


run(main, globals()["snakemake"])
