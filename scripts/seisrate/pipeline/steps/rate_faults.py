"""Run each fault through its logic tree."""

from seisrate.pipeline.job import Job
from seisrate.pipeline.sources import fault_downloads, fetched_list
from seisrate.pipeline.step import Step, without
from seisrate.study.faults import Faults
from seisrate.study.study import Study
from seisrate.wording import counted, figures


def settings_from(study: Study) -> Faults | None:
    """Take `faults`, without the keys that only `sum_probabilities` uses."""
    if study.faults is None:
        return None
    return without(study.faults, "windows_years", "thresholds", "in_region", "background")


def work(job: Job, faults: Faults) -> None:
    """Rate every branch of every fault, and list the faults that lack what a rate needs."""
    from seisrate.faults.tables.all_tables import rate_faults

    for source in fault_downloads(faults).values():
        job.input(fetched_list(source))  # `seisrate check` passes over the faults until their files are there.
    tables, warnings, remarks = rate_faults(faults, job.locate)
    job.write_all(tables)
    job.warn(warnings)

    sources = tables["sources"]
    skipped = tables["skipped"].source
    rated = sources[~sources.source.isin(skipped)]
    job.say(
        f"Rated {len(rated):,} of {counted(len(rated) + len(skipped), 'fault source')}, "
        f"on {counted(int(rated.n_branches.sum()), 'branch')}: "
        f"{figures(rated.annual_rate.sum())} earthquakes a year in all",
        *remarks,
    )


def entries(faults: Faults) -> dict[str, Faults]:
    """Give each fault, each system and each file of faults alone."""
    no_faults = faults.model_copy(update={"sources": [], "systems": [], "files": []})
    alone = {}
    for kind in ("sources", "systems", "files"):
        for number, entry in enumerate(getattr(faults, kind), start=1):
            alone[f"faults.{kind} {number}"] = no_faults.model_copy(update={kind: [entry]})
    return alone


STEP = Step("rate_faults", Faults, settings_from, work, entries=entries)
