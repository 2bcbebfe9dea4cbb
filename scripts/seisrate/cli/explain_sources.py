"""`seisrate explain`: what each source of a site's hazard is."""

import json
from collections.abc import Iterator, Sequence

import pandas as pd
import pyarrow.compute as pc

from seisrate.arrays import arrow_text
from seisrate.cli.find_lines import rows_where
from seisrate.history.hazard_entries import GROUND_MOTION_JOB
from seisrate.history.results import ResultsFolder
from seisrate.recurrence.fitting.rates import quoted_b_sigma
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS
from seisrate.study.grids import Grid
from seisrate.study.site_hazard.given_zones import GivenZone
from seisrate.wording import counted, figures, listed


def source_lines(results: ResultsFolder, entry_name: str, names: Sequence[str]) -> Iterator[str]:
    """Yield where each source's rates come from, and what the entry takes of them."""
    taken = rows_where(results, "hazard_sources", pc.field("name") == entry_name).set_index("source")
    describers = {"fault": _fault, "fit": _fit, "grid": _grid, "zone": _zone}
    for name in names:
        kind = taken.kind.get(name, "fault")  # The first two releases had no such table, and no other kind.
        first, *others = describers[kind](results, name)
        if name in taken.index:
            others.append(_as_taken(taken.loc[name]))
        yield f"  {name}: {first}"
        yield from (f"      {line}" for line in others)


def _as_taken(source: pd.Series) -> str:
    line = f"in this hazard: {figures(source.annual_rate)} a year"
    if source.largest_magnitude > source.smallest_magnitude:
        line += f", of M {source.smallest_magnitude:.2f} to {source.largest_magnitude:.2f}"
    line += f", as a mean over {counted(source.n_branches, 'branch')}; {source.tectonic_region}"
    return f"{line}; {source.note}" if pd.notna(source.note) else line


def _fault(results: ResultsFolder, name: str) -> Iterator[str]:
    fault = rows_where(results, "sources", pc.field("source") == name).iloc[0]
    what = f"a rupture of the system {fault.system}" if pd.notna(fault.system) else "a fault"
    line = f"{what}, M {fault.magnitude:.2f}; {figures(fault.annual_rate)} earthquakes a year"
    if fault.annual_rate_p95 > fault.annual_rate_p05:
        line += f" (5% to 95%: {figures(fault.annual_rate_p05)} to {figures(fault.annual_rate_p95)})"
    yield f"{line}, on {counted(fault.n_branches, 'branch')}"
    if pd.notna(fault.placeholders):
        yield f"rests on placeholders: {fault.placeholders}"
    if pd.notna(fault.note):
        yield f"note: {fault.note}"


def _fit(results: ResultsFolder, name: str) -> Iterator[str]:
    is_of_fit = pc.field("fit") == name
    fit = rows_where(results, "fits", is_of_fit).iloc[0]
    b_value = f"b = {fit.b_value:.3f}" + (f" ± {quoted_b_sigma(fit):.3f}" if fit.b_sigma > 0 else "")
    if pd.notna(fit.b_group):
        b_value += f" (shared in {fit.b_group})"
    yield (
        f"a fit to {counted(fit['count'], 'event')}; {b_value}, and {figures(fit.annual_rate)} a year of "
        f"M ≥ {fit.m_min:g}; a rate of {KINDS_IN_WORDS[fit.get('events') or 'mainshocks']}"
    )
    event_ids = arrow_text(rows_where(results, "n_star", is_of_fit).event_id)
    events = rows_where(results, "declustered", pc.field("event_id").isin(event_ids))
    if len(events):
        largest = events.loc[events.magnitude.idxmax()]
        first = "" if results.has("ledger") else "build the target decluster, and then "
        yield (
            f"the table n_star lists its events; to trace the largest, M {largest.magnitude:.2f}: "
            f"{first}seisrate explain STUDY {largest.event_id}"
        )


def _grid(results: ResultsFolder, name: str) -> Iterator[str]:
    grid = Grid.model_validate(_recorded(results, "grids", name))
    cells = rows_where(results, "cells", pc.field("grid") == name)
    if grid.smoothing is None:
        how = "mixes " + listed([f"{part.grid} ({part.weight:g})" for part in grid.mix or []])
    else:
        how = f"spreads the fit {grid.fit} by {json.dumps(grid.smoothing.model_dump(exclude_none=True))}"
    if grid.floor:
        how += f", with a floor of {grid.floor:g}"
    if grid.scale_to is not None:
        how += f", scaled to {grid.scale_to}" + (", with its b" if grid.scale_b else "")
    yield f"a grid of {counted(len(cells), 'node')}, {grid.spacing:g}° apart, which {how}"

    zones = rows_where(results, "zones", None)
    for entry in dict.fromkeys([grid.fit, grid.scale_to]):
        fit_names = zones.fit[(zones.fit == entry) | (zones.entry == entry)]
        if len(fit_names) == 1:
            first, *others = _fit(results, fit_names.iloc[0])
            yield from (f"{fit_names.iloc[0]} is {first}", *others)
        elif len(fit_names):
            yield f"{entry} has {len(fit_names):,} zones, whose rows are in the table fits"


def _zone(results: ResultsFolder, name: str) -> Iterator[str]:
    zone = GivenZone.model_validate(_recorded(results, "zones", name))
    yield (
        f"a zone with given rates; b = {_weighted(zone.alternatives('b_value'))}, and "
        f"{_weighted(zone.alternatives('annual_rate'))} a year from M {zone.m_min:g} "
        f"to {_weighted(zone.alternatives('m_max'))}"
    )


def _weighted(alternatives: Sequence[tuple[float, float]]) -> str:
    if len(alternatives) == 1:
        return f"{alternatives[0][0]:g}"
    return listed([f"{value:g} (weight {weight:g})" for value, weight in alternatives], "or")


def _recorded(results: ResultsFolder, section: str, name: str) -> dict[str, object]:
    """Return the keys of a grid or a zone as they were when the hazard was computed."""
    model = results.receipts[GROUND_MOTION_JOB].settings["model"]
    assert isinstance(model, dict), "a receipt holds a section as a dictionary"
    return next(keys for keys in model[section] if keys["name"] == name)
