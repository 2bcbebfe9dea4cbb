"""Run each fault through its logic tree."""

from seisrate.faults.tables import rate_faults
from seisrate.pipeline.job import Job, run
from seisrate.wording import figures


def main(job: Job) -> None:
    tables, warnings = rate_faults(job.settings, job.locate)
    job.write_all(tables)
    job.warn(warnings)
    skipped = tables["skipped"].source
    rated = tables["sources"][~tables["sources"].source.isin(skipped)]
    job.say(
        f"Rated {len(rated):,} of {len(rated) + len(skipped):,} fault sources, on {rated.n_branches.sum():,} branches: "
        f"{figures(rated.annual_rate.sum())} earthquakes a year in all"
    )


run(main, globals()["snakemake"])
