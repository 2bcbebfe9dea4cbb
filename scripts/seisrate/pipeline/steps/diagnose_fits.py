"""Test each fit, and propose its years of completeness."""

from dataclasses import dataclass

from seisrate.earth.times import Moment
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.recurrence import Fit
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The fits, and the start of the catalog."""

    fits: list[Fit]
    start: Moment | None


def settings_from(study: Study) -> Settings | None:
    """Take the fits and `period.start`."""
    if not study.recurrence:
        return None
    return Settings(fits=study.resolved_fits(), start=study.period.start)


def work(job: Job, settings: Settings) -> None:
    """Write the tests' tables and the proposal, and warn of each test that a fit fails."""
    from seisrate.recurrence.diagnostics import diagnose, proposal_yaml
    from seisrate.recurrence.quakes import QUAKE_COLUMNS

    events = job.read("declustered", ["source", "is_mainshock", *QUAKE_COLUMNS])
    tables = diagnose(events, job.read("periods"), job.read("bins"), settings.fits, settings.start, job.locate)
    job.write_all(tables)
    job.write_text("recurrence/proposed_completeness.yaml", proposal_yaml(tables["proposed_completeness"]))
    for test in tables["diagnostics"].itertuples():
        if test.is_warning:
            job.warn([f"{test.fit}: {test.detail}"])


STEP = Step("diagnose_fits", Settings, settings_from, work, is_checked=False)
