"""Test each fit, propose its years of completeness, say what its magnitudes rest on, and screen for blasts."""

import math

import pandas as pd

from seisrate.catalog.blasts.screen import SCREENED_COLUMNS, screen_for_blasts
from seisrate.messages import Message
from seisrate.pipeline.job import Job
from seisrate.pipeline.named_relations import read_named_relations
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.recurrence import DiagnoseSettings
from seisrate.recurrence.checks.counted_blasts import (
    ZONES_FILE,
    FittedEvents,
    describe_blasts,
    warn_of_blasts,
    zones_yaml,
)
from seisrate.recurrence.checks.diagnostics import diagnose, proposal_yaml
from seisrate.recurrence.checks.magnitude_basis import CONVERSION_COLUMNS, magnitude_basis, warn_of_unconverted_scales
from seisrate.recurrence.events import EVENT_COLUMNS, role_columns
from seisrate.recurrence.zone_rows import fits_in
from seisrate.recurrence.zones import fold_alike


def main(job: Job, settings: DiagnoseSettings) -> None:
    """Write the tests' tables and the proposal, and warn of each test that a fit fails."""
    fits = fits_in(job.read("zones"))
    source_bottoms_km = {}
    for fit in fits:
        if fit.name in settings.exported or fit.entry in settings.exported:
            usual_bottom_km = math.inf if fit.follows_slab else settings.source_bottom_km
            source_bottoms_km[fit.name] = fit.lower_depth_km or usual_bottom_km
    events = job.read_classified("declustered", ["event_id", "source", *role_columns(fits), *EVENT_COLUMNS])
    periods = job.read("periods")
    tables = diagnose(events, periods, job.read("bins"), fits, settings.start, settings.convention, source_bottoms_km)
    job.write_all(tables)
    job.write_text("recurrence/proposed_completeness.yaml", proposal_yaml(tables["proposed_completeness"]))

    # These two go first, since either may be why a test fails.
    fitted = FittedEvents(fits, periods, job.read("n_star"))
    _screen(job, events, fitted)
    _trace_magnitudes(job, settings, fitted)
    failed = tables["diagnostics"].query("is_warning")
    job.warn(fold_alike([Message(test.kind, test.detail, test.fit) for test in failed.itertuples()], fits))


def _screen(job: Job, sized_events: pd.DataFrame, fitted: FittedEvents) -> None:
    """Screen every event that the cull has kept. Those too small to count still show where a quarry is."""
    events = job.read("culled", ["event_id", *SCREENED_COLUMNS])
    screened = screen_for_blasts(events)
    job.write("blast_places", screened.table())
    job.write_text(ZONES_FILE, zones_yaml(screened.places))
    job.say(*describe_blasts(screened))
    job.warn(warn_of_blasts(screened, events.event_id, sized_events, fitted))


def _trace_magnitudes(job: Job, settings: DiagnoseSettings, fitted: FittedEvents) -> None:
    relations = read_named_relations(job, settings.relations) or []
    basis = magnitude_basis(fitted.n_star, job.read("conversions", CONVERSION_COLUMNS))
    job.write("magnitude_basis", basis)
    job.warn(fold_alike(warn_of_unconverted_scales(basis, relations), fitted.fits))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
