"""Test each fit, and propose its completeness years."""

from seisrate.pipeline.job import Job, run
from seisrate.recurrence.completeness import QUAKE_COLUMNS
from seisrate.recurrence.diagnostics import diagnose, proposal_yaml
from seisrate.study.recurrence import Fit


def main(job: Job) -> None:
    fits = [Fit.model_validate(fit) for fit in job.settings["fits"]]
    events = job.read("declustered", ["source", "is_mainshock", *QUAKE_COLUMNS])
    tables = diagnose(events, job.read("periods"), job.read("bins"), fits, job.settings["start"], job.locate)
    job.write_all(tables)
    job.write_text("recurrence/proposed_completeness.yaml", proposal_yaml(tables["proposed_completeness"]))
    job.warn(f"{row.fit}: {row.detail}" for row in tables["diagnostics"].itertuples() if row.is_warning)


run(main, globals()["snakemake"])
