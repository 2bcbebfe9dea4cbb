"""`seisrate check`: run a study's work in memory, going on after each problem as far as it can."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from seisrate.catalog.cull import cull
from seisrate.catalog.decluster import decluster
from seisrate.catalog.derive import derive
from seisrate.catalog.edits import read_edits
from seisrate.catalog.magnitudes import convert
from seisrate.catalog.merge import merge
from seisrate.catalog.relations import read_relations
from seisrate.cli.terminal import say
from seisrate.errors import InputError, located
from seisrate.faults.probabilities import probabilities
from seisrate.faults.tables import rate_faults
from seisrate.hazard.ground_motion import check_entry
from seisrate.hazard.offset import offset_hazard
from seisrate.pipeline import inputs
from seisrate.pipeline.plan import is_fetched, resolved_sources
from seisrate.pipeline.reading import read_source
from seisrate.recurrence.completeness import cut_short, mark_complete
from seisrate.recurrence.rates import fit_recurrence, weigh_events
from seisrate.study.base import plain
from seisrate.study.catalog import Catalog
from seisrate.study.outlines import shape
from seisrate.study.study import Study


@dataclass
class _Findings:
    data_dir: Path
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @contextmanager
    def trying(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems.append(str(error))

    def locate(self, name: str) -> Path:
        return inputs.find_file(self.data_dir, name)

    def warn(self, warnings: list[str]) -> None:
        self.remarks += [f"Warning: {warning}" for warning in warnings]


def _raw_files(source: dict[str, Any], found: _Findings) -> dict[str, Path] | None:
    with located(f"source '{source['name']}'"):
        if not is_fetched(source):
            names = inputs.matching_files(found.data_dir, source["path"])
        elif (pinned := inputs.fetched_files(found.data_dir, source)) is None:
            return None
        else:
            for name in (name for name in pinned if inputs.hash_of(found.data_dir, name) != pinned[name]):
                raise InputError(f"{name} is missing, or does not have its SHA-256, {pinned[name]}. Restore it.")
            names = list(pinned)
        return {name: found.locate(name) for name in names}


def _catalog(study: Study, catalog: Catalog, found: _Findings) -> pd.DataFrame | None:
    sources, edits, sets, before = {}, [], {}, len(found.problems)
    for source in resolved_sources(study):
        with found.trying():
            if "simulated" in source or (files := _raw_files(source, found)) is None:
                found.remarks.append(
                    f"Source '{source['name']}' is not there until the first build, so it was not checked."
                )
                continue
            read = read_source(source, files)
            sources[source["name"]] = read.records, read.measures
            found.warn(read.warnings)
    with found.trying():
        edits = read_edits(found.locate(name), name) if (name := catalog.merge.edits) else []
    for name in (name for name in catalog.magnitudes.relations if name not in ("as_reported", "derived")):
        with found.trying():
            sets[name] = read_relations(name, found.locate)
    if len(found.problems) > before or len(sources) < len(catalog.sources):
        return None
    merged = merge(sources, catalog.merge, edits)
    events, _ = cull(merged.events, catalog.region, study.period, catalog.cull, found.locate)
    sets["derived"] = derive(study.derive_relations, events, merged.measures, found.locate).relations
    relations = [relation for name in catalog.magnitudes.relations for relation in sets.get(name, [])]
    converted = convert(events, merged.measures, relations or None, catalog.magnitudes, study.regions, found.locate)
    found.warn(converted.warnings)
    return decluster(converted.uniform, catalog.decluster)


def _fits(study: Study, catalog: Catalog, events: pd.DataFrame, found: _Findings) -> None:
    for fit in study.resolved_fits():
        with found.trying():
            periods, completeness, warnings = mark_complete(events, [fit], study.period.start, found.locate)
            found.warn(
                [*warnings, *cut_short([fit], completeness, catalog.region, catalog.magnitudes.minimum, found.locate)]
            )
            fit_recurrence(periods, weigh_events(periods, completeness, [fit], catalog.magnitudes.convention), [fit])


def _faults(study: Study, faults: dict[str, Any], found: _Findings) -> None:
    tables = None
    with found.trying():
        tables, warnings = rate_faults(faults, found.locate)
        found.warn(warnings)
    if tables is None:  # That was only the first problem, so try each entry alone.
        none: dict[str, list] = {"sources": [], "systems": [], "files": []}
        for alone in ({kind: [entry]} for kind in none for entry in faults[kind]):
            with found.trying():
                rate_faults(faults | none | alone, found.locate)
        return
    with found.trying():
        probabilities(tables["sources"], tables["branches"], [1], [5], in_region=faults.get("in_region"))
    for crossing in study.hazard.offset if study.hazard else []:
        with found.trying():
            offset_hazard(tables["sources"], tables["branches"], [crossing])
    for entry in study.hazard.ground_motion if study.hazard else []:
        with found.trying():
            check_entry(tables["sources"], tables["branches"], entry)


def check_study(study: Study, data_dir: Path) -> tuple[list[str], list[str]]:
    """Problems and remarks."""
    found, events = _Findings(data_dir), None
    for region in [
        *study.regions.values(),
        *(fit.region for fit in study.recurrence if fit.region and not fit.region.name),
    ]:
        with found.trying():
            shape(region, found.locate)
    for derivation in (entry for entry in study.derive_relations if entry.pairs):
        with found.trying():
            derive([derivation], locate=found.locate)
    with found.trying():
        events = _catalog(study, study.catalog, found) if study.catalog else None
    if study.catalog and events is not None:
        _fits(study, study.catalog, events, found)
    if study.recurrence and events is None:
        found.remarks.append("The fits were not tried, since that needs the whole catalog.")
    if study.faults:
        _faults(study, plain(study.faults), found)
    return list(dict.fromkeys(found.problems)), found.remarks


def conclude(problems: list[str], remarks: list[str]) -> None:
    count = f"{len(problems)} problem{'s' * (len(problems) > 1)} found." if problems else "No problem found."
    say(*(f"Problem: {problem}" for problem in problems), *remarks, count)
    if problems:
        raise SystemExit(1)
