"""What a reader must know that a result rests on. Each clause can follow "This"."""

from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE, SIMULATED_NOTE
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.results import ResultTables
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, holds_dependent_events
from seisrate.study.study import Study


def entry_caveats(shown: EntryResults, study: Study) -> list[str]:
    """Return the clauses for an entry of `hazard.ground_motion`."""
    caveats = []
    if study.simulate and shown.uses_catalog:
        caveats.append(SIMULATED_NOTE)
    if shown.rests_on_placeholders:
        caveats.append(PLACEHOLDER_NOTE)
    if holds_dependent_events(shown.sources.events):
        caveats.append(CLUSTERED_NOTE)
    return caveats


def probability_caveats(study: Study, results: ResultTables) -> list[str]:
    """Return the clauses for the region's probabilities."""
    caveats = []
    region = results.of("probabilities", "kind", "region")
    if study.simulate and region.events.notna().any():
        caveats.append(SIMULATED_NOTE)
    if results["sources"].placeholders.notna().any():
        caveats.append(PLACEHOLDER_NOTE)
    if holds_dependent_events(region.events):
        caveats.append(CLUSTERED_NOTE)
    return caveats
