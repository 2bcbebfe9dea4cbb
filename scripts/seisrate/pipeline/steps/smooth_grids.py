"""Spread the fits' rates over grids."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.fit_entries import FitEntry
from seisrate.study.grids import Grid
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The grids, and the fits that they smooth or are scaled to."""

    grids: list[Grid]
    fits: list[FitEntry]


def settings_from(study: Study) -> Settings | None:
    """Take `grids` and the fits."""
    if not study.grids:
        return None
    return Settings(study.resolved_grids(), study.resolved_fits())


def work(job: Job, settings: Settings) -> None:
    """Write each grid's nodes, and the skill of its kernels."""
    from seisrate.grids.tables import smooth_grids
    from seisrate.study.zones import list_fits

    results = {name: job.read(name) for name in ("periods", "n_star", "fits")}
    results["declustered"] = job.read("declustered", ["event_id", "time", "longitude", "latitude"])
    smoothed = smooth_grids(settings.grids, list_fits(settings.fits, job.locate).fits, results, job.locate)
    job.write_all(smoothed.tables)
    job.say(*smoothed.remarks)
    job.warn(smoothed.warnings)


STEP = Step("smooth_grids", Settings, settings_from, work)
