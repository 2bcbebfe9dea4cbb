"""Run each fault through its logic tree."""

from seisrate.build.job import Job, run
from seisrate.faults.tables import rate_faults
from seisrate.wording import figures


def main(job: Job) -> None:
    tables, warnings = rate_faults(job.settings, job.locate)
    job.write_all(tables)
    job.warn(warnings)
    sources = tables["sources"]
    total = len({*sources.source, *tables["skipped"].source})
    job.say(
        f"Rated {sources.annual_rate.notna().sum():,} of {total:,} fault sources, on {len(tables['branches']):,} "
        f"branches: {figures(sources.annual_rate.sum())} earthquakes a year in all"
    )


run(main, globals()["snakemake"])
