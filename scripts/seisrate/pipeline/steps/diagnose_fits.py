"""Test each fit, and propose its years of completeness."""

from dataclasses import dataclass

from seisrate.earth.times import Moment
from seisrate.pipeline.job import Job
from seisrate.pipeline.outlines import fit_outlines
from seisrate.pipeline.step import Step
from seisrate.study.catalog import Convention
from seisrate.study.recurrence import Fit
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, the start and the convention of the catalog, and how deep each exported source goes."""

    fits: list[Fit]
    start: Moment | None
    convention: Convention
    source_bottoms_km: dict[str, float]


def settings_from(study: Study) -> Settings | None:
    """Take the fits, `period.start`, the convention, and the depth of each fit that can be an area source."""
    if not study.recurrence:
        return None
    outlines = fit_outlines(study)
    chosen_fits = study.export.nrml.fits
    source_bottoms_km = {}
    for fit in study.recurrence:
        is_chosen = chosen_fits is None or fit.name in chosen_fits
        if "nrml" in study.export.formats and is_chosen and outlines[fit.name].region is not None:
            _, source_bottoms_km[fit.name] = study.source_depths_km(fit)
    return Settings(study.resolved_fits(), study.period.start, study.magnitudes.convention, source_bottoms_km)


def work(job: Job, settings: Settings) -> None:
    """Write the tests' tables and the proposal, and warn of each test that a fit fails."""
    from seisrate.recurrence.diagnostics import diagnose, proposal_yaml
    from seisrate.recurrence.quakes import QUAKE_COLUMNS

    events = job.read("declustered", ["source", "is_mainshock", *QUAKE_COLUMNS])
    tables = diagnose(
        events,
        job.read("periods"),
        job.read("bins"),
        settings.fits,
        settings.start,
        job.locate,
        settings.convention,
        settings.source_bottoms_km,
    )
    job.write_all(tables)
    job.write_text("recurrence/proposed_completeness.yaml", proposal_yaml(tables["proposed_completeness"]))
    for test in tables["diagnostics"].itertuples():
        if test.is_warning:
            job.warn([f"{test.fit}: {test.detail}"])


STEP = Step("diagnose_fits", Settings, settings_from, work, is_checked=False)
