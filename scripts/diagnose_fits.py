"""Test each fit, and propose its years of completeness."""

from seisrate.messages import Message
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import DiagnoseSettings
from seisrate.recurrence.checks.diagnostics import diagnose, proposal_yaml
from seisrate.recurrence.events import EVENT_COLUMNS
from seisrate.recurrence.zone_rows import fits_in
from seisrate.recurrence.zones import fold_alike


def main(job: Job, settings: DiagnoseSettings) -> None:
    """Write the tests' tables and the proposal, and warn of each test that a fit fails."""
    fits = fits_in(job.read("zones"))
    source_bottoms_km = {}
    for fit in fits:
        if fit.name in settings.exported or fit.entry in settings.exported:
            source_bottoms_km[fit.name] = fit.lower_depth_km or settings.source_bottom_km
    events = job.read("declustered", ["source", "is_mainshock", *EVENT_COLUMNS])
    periods = job.read("periods")
    tables = diagnose(events, periods, job.read("bins"), fits, settings.start, settings.convention, source_bottoms_km)
    job.write_all(tables)
    job.write_text("recurrence/proposed_completeness.yaml", proposal_yaml(tables["proposed_completeness"]))

    failed = tables["diagnostics"].query("is_warning")
    job.warn(fold_alike([Message(test.kind, test.detail, test.fit) for test in failed.itertuples()], fits))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
