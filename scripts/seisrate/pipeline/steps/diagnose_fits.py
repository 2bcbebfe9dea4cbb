"""Test each fit, and propose its years of completeness."""

from dataclasses import dataclass

from seisrate.earth.times import Moment
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Convention
from seisrate.study.fit_entries import FitEntry
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, the start and the convention of the catalog, and how deep each exported source goes."""

    fits: list[FitEntry]
    start: Moment | None
    convention: Convention
    exported: list[str]
    """The entries, or single zones, that can be area sources."""
    source_bottom_km: float
    """Of those that have none of their own."""


def settings_from(study: Study) -> Settings | None:
    """Take the fits, `period.start`, the convention, and the depth of each fit that can be an area source."""
    if not study.recurrence:
        return None
    has_catalog_region = study.catalog is not None and study.catalog.region is not None
    exported = []
    if "nrml" in study.export.formats:
        for entry in study.recurrence:
            if entry.region is not None or entry.zones is not None or has_catalog_region:
                exported += study.export.nrml.chosen_names(entry)
    bottom_km = study.export.nrml.lower_depth_km
    return Settings(study.resolved_fits(), study.period.start, study.magnitudes.convention, exported, bottom_km)


def work(job: Job, settings: Settings) -> None:
    """Write the tests' tables and the proposal, and warn of each test that a fit fails."""
    from seisrate.recurrence.checks.diagnostics import diagnose, proposal_yaml
    from seisrate.recurrence.events import EVENT_COLUMNS
    from seisrate.recurrence.zones import fold_alike
    from seisrate.study.zones import entry_of, list_fits

    fits = list_fits(settings.fits, job.locate).fits
    source_bottoms_km = {}
    for fit in fits:
        if fit.name in settings.exported or entry_of(fit) in settings.exported:
            source_bottoms_km[fit.name] = fit.lower_depth_km or settings.source_bottom_km
    events = job.read("declustered", ["source", "is_mainshock", *EVENT_COLUMNS])
    tables = diagnose(
        events,
        job.read("periods"),
        job.read("bins"),
        fits,
        settings.start,
        job.locate,
        settings.convention,
        source_bottoms_km,
    )
    job.write_all(tables)
    job.write_text("recurrence/proposed_completeness.yaml", proposal_yaml(tables["proposed_completeness"]))
    failed = tables["diagnostics"].query("is_warning")
    job.warn(fold_alike([f"{test.fit}: {test.detail}" for test in failed.itertuples()], fits))


STEP = Step("diagnose_fits", Settings, settings_from, work, is_checked=False)
