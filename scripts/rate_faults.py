"""Run each fault through its logic tree."""

from seisrate.earth.slabs import slabs_in
from seisrate.faults.rates.from_catalog import kinds_of_events
from seisrate.faults.reading.section import parse_faults
from seisrate.faults.tables.all_tables import rate_faults
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.sources import fault_downloads, fetched_list
from seisrate.study.faults import Faults
from seisrate.study.outlines import shape_if_given
from seisrate.wording import counted, figures


def main(job: Job, settings: Faults) -> None:
    """Rate every branch of every fault, and list the faults that lack what a rate needs."""
    for source in fault_downloads(settings).values():
        job.input(fetched_list(source))  # `seisrate check` passes over the faults until their files are there.
    slabs = slabs_in(job.read("slabs")) if settings.named("slab") else None
    fits = job.read("fits") if settings.named("fit") else None
    faults = parse_faults(settings, job.locate, slabs, fits)
    tables, warnings, notes = rate_faults(faults, settings, shape_if_given(settings.region, job.locate))
    if fits is not None:
        tables["sources"]["events"] = kinds_of_events(tables["sources"], tables["branches"], fits)
    job.write_all(tables)
    job.warn(warnings)

    sources = tables["sources"]
    skipped = tables["skipped"].source
    rated = sources[~sources.source.isin(skipped)]
    job.say(
        f"Rated {len(rated):,} of {counted(len(rated) + len(skipped), 'fault source')}, "
        f"on {counted(int(rated.n_branches.sum()), 'branch')}: "
        f"{figures(rated.annual_rate.sum())} earthquakes a year in all",
        *notes,
    )


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
