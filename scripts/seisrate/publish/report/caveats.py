"""What a reader must know that a result rests on. Each clause can follow "This"."""

from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE, SIMULATED_NOTE
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.results import ResultTables
from seisrate.study.study import Study


def entry_caveats(shown: EntryResults, study: Study) -> list[str]:
    """Return the clauses for an entry of `hazard.ground_motion`."""
    caveats = []
    if study.simulate and shown.uses_catalog:
        caveats.append(SIMULATED_NOTE)
    if shown.rests_on_placeholders:
        caveats.append(PLACEHOLDER_NOTE)
    return caveats


def probability_caveats(study: Study, results: ResultTables) -> list[str]:
    """Return the clauses for the region's probabilities."""
    caveats = []
    if results["sources"].placeholders.notna().any():
        caveats.append(PLACEHOLDER_NOTE)
    return caveats
