"""The sources of an entry of `hazard.ground_motion`: those that it names, or else the study's whole model."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import pandas as pd

from seisrate.errors import InputError, located, suggest
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.hazard.sources.given_zones import PlacedZone, given_zone_source
from seisrate.hazard.sources.ruptures import traces_by_id
from seisrate.hazard.sources.selection import select_branches
from seisrate.hazard.sources.source import HazardSource, TreeNode, fault_source
from seisrate.messages import Message
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.model.area_sources import AreaSources, area_sources
from seisrate.publish.model.backgrounds import BackgroundModel, list_backgrounds, with_grids
from seisrate.publish.model.source_parts import area_parts_in
from seisrate.publish.results import ResultTables
from seisrate.publish.site_sources.fits import fit_source
from seisrate.publish.site_sources.gaps_and_overlaps import double_count_warnings, left_out_warnings
from seisrate.publish.site_sources.grids import grid_source
from seisrate.publish.site_sources.versions import ALTERNATIVE_NODE, BACKGROUND_NODE, Version
from seisrate.study.choices import Choice
from seisrate.study.export import Nrml
from seisrate.study.hazard import GroundMotion


@dataclass(frozen=True)
class StudySources:
    """All that a study has to make sources of."""

    choices: Sequence[tuple[Choice, ResultTables]]
    """The tables under each choice of magnitudes and declustering. The study's own comes first."""
    nrml: Nrml
    areas: Sequence[FitArea] = ()
    grids: Mapping[str, GridArea] | None = None
    zones: Sequence[PlacedZone] = ()
    names: Sequence[str] = ()
    """Of the study's other fits, grids and zones too."""

    @property
    def results(self) -> ResultTables:
        """The study's own tables."""
        return self.choices[0][1]


def sources_of(entry: GroundMotion, study: StudySources) -> tuple[list[HazardSource], list[Message]]:
    """Return the sources, and warnings of what they lack or count twice."""
    with located(entry.place):
        sources, warnings = _whole_model(study) if entry.sources is None else _named_sources(entry.sources, study)
        if not sources:
            raise InputError(" ".join(["it has no source with any earthquakes.", *(f"{each}." for each in warnings)]))
        for name, count in Counter(source.name for source in sources).items():
            if count > 1:
                raise InputError(f"two of its sources are named '{name}'. Rename one.")
    return sources, [warning.about(entry.name) for warning in dict.fromkeys(warnings)]


def _whole_model(study: StudySources) -> tuple[list[HazardSource], list[Message]]:
    """Return the sources that the export holds. One that it must leave out is left out here too, with a warning."""
    results = study.results
    left_out = dict(zip(results["skipped"].source, results["skipped"].reason, strict=True))
    faults = {}
    branch_rows = rows_by_source(results["sources"], results["branches"])
    for name, note in zip(results["sources"].source, results["sources"].note, strict=True):
        branches = results["branches"][branch_rows[name]] if name in branch_rows else None
        if branches is None:
            left_out[name] = note
        elif branches[branches.characteristic_rate > 0][["planes", "rake"]].isna().any(axis=None):
            left_out[name] = "it needs a trace, a dip, a lower depth, and a style or rake"
        else:
            faults[name] = branches

    versions = []
    shared_nodes = _alternative_nodes(study)
    background_weights: dict[str, float] = {}
    labels = _background_labels(study.nrml)
    for choice, its_results in study.choices if study.areas else []:
        backgrounds = list_backgrounds(its_results, study.areas, study.grids or {}, study.nrml)
        for label, background in zip(labels, backgrounds, strict=True):
            choices = {node.name: choice.name for node in shared_nodes}
            if study.nrml.background is not None:
                choices[BACKGROUND_NODE] = label
                background_weights[label] = background.weight
            if choice.weight > 0:
                versions.append(Version(choices, background, its_results))
                left_out |= background.areas.left_out
    if background_weights:
        shared_nodes.append(TreeNode(BACKGROUND_NODE, background_weights))

    sources = _fault_sources(faults, study, as_in_the_model=True) + _fitted_sources(versions, shared_nodes)
    sources += [_zone_source(placed, study, as_in_the_model=True) for placed in study.zones]
    return sources, left_out_warnings(left_out) + double_count_warnings(sources, versions, study.zones, study.nrml)


def _named_sources(names: Sequence[str], study: StudySources) -> tuple[list[HazardSource], list[Message]]:
    """Return the named sources. A fit or a grid is as the model holds it, and so are any faults and zones beside it.

    Without a fit or a grid nothing can count twice, and faults and given zones keep all their earthquakes.
    """
    names_by_kind: dict[str, list[str]] = {"fault": [], "fit": [], "grid": [], "zone": []}
    warnings = []
    for name in dict.fromkeys(names):
        kind, *other_kinds = _kinds_named(name, study)
        names_by_kind[kind].append(name)
        if other_kinds and kind != "fault":
            raise InputError(f"sources: '{name}' names both a {kind} and a {other_kinds[0]}. Rename one.")
        if other_kinds:
            text = f"'{name}' names both a fault and a {other_kinds[0]}. The fault is taken. Rename one"
            warnings.append(Message("two_sources_of_one_name", text))
    grids = [(study.grids or {})[name] for name in names_by_kind["grid"]]
    _refuse_the_same_events(names_by_kind["fit"], study.areas, grids)

    versions = []
    shared_nodes = _alternative_nodes(study)
    left_out: dict[str, str] = {}
    for choice, results in study.choices:
        empty = BackgroundModel("", 1, AreaSources())
        backgrounds = [with_grids(empty, [grid], results, study.areas, study.nrml) for grid in grids]
        if names_by_kind["fit"]:
            chosen = study.nrml.model_copy(update={"fits": names_by_kind["fit"]})
            areas = area_sources(results, study.areas, area_parts_in(results["source_parts"]), chosen)
            backgrounds.append(BackgroundModel("", 1, areas))
            for name, reason in areas.left_out.items():
                raise InputError(f"sources: the fit '{name}' cannot be a source: {reason}.")
        for background in backgrounds if choice.weight > 0 else []:
            versions.append(Version({node.name: choice.name for node in shared_nodes}, background, results))
            left_out |= background.areas.left_out

    faults = select_branches(study.results["sources"], study.results["branches"], names_by_kind["fault"])
    for name, branches in faults.items():
        if branches[branches.characteristic_rate > 0].planes.isna().any():
            raise InputError(f"fault '{name}' has no surface. Give it a `trace`, a `dip` and a `lower_depth_km`.")
    sources = _fault_sources(faults, study, as_in_the_model=bool(versions)) + _fitted_sources(versions, shared_nodes)
    for placed in study.zones:
        if placed.zone.name in names_by_kind["zone"]:
            sources.append(_zone_source(placed, study, as_in_the_model=bool(versions)))
    return sources, warnings + left_out_warnings(left_out) + double_count_warnings(
        sources, versions, study.zones, study.nrml
    )


def _kinds_named(name: str, study: StudySources) -> list[str]:
    faults = study.results["sources"]
    known = {
        "fault": [*faults.system.dropna(), *faults.source],
        "fit": [each for area in study.areas for each in (area.fit.entry, area.fit.name)],
        "grid": list(study.grids or {}),
        "zone": [placed.zone.name for placed in study.zones],
    }
    kinds = [kind for kind, names in known.items() if name in names]
    if not kinds:
        every_name = dict.fromkeys(each for names in (*known.values(), study.names) for each in names)
        raise InputError(f"there is no rated fault '{name}', nor such a fit, grid or zone. {suggest(name, every_name)}")
    return kinds


def _refuse_the_same_events(fit_names: Sequence[str], areas: Sequence[FitArea], grids: Sequence[GridArea]) -> None:
    def have_a_fit_in_common(first: Sequence[FitArea], second: Sequence[FitArea]) -> bool:
        pairs = product(first, second)
        return any(one.fit.name == other.fit.name and one.may_share_events_with(other) for one, other in pairs)

    twice = []
    for grid, name in product(grids, fit_names):
        if have_a_fit_in_common(grid.fits, [area for area in areas if area.is_named(name)]):
            twice.append((grid.name, name))
    for first, second in combinations(grids, 2):
        if have_a_fit_in_common(first.fits, second.fits):
            twice.append((first.name, second.name))
    for first_name, second_name in twice:
        raise InputError(
            f"sources: '{first_name}' and '{second_name}' are made of the same earthquakes, which would count twice. "
            "Name one, or weigh them under `export.nrml.background` and leave out `sources`."
        )


def _alternative_nodes(study: StudySources) -> list[TreeNode]:
    """Return the node of the catalog's alternatives, if there are any."""
    if len(study.choices) == 1:
        return []
    return [
        TreeNode(ALTERNATIVE_NODE, {choice.name: choice.weight for choice, _ in study.choices if choice.weight > 0})
    ]


def _background_labels(nrml: Nrml) -> list[str]:
    """Return the name of each background, from what it is made of. One that repeats another has its number too."""
    labels: list[str] = []
    for number, choice in enumerate(nrml.background or [], start=1):
        label = ", ".join(choice.names)
        labels.append(f"{label} ({number})" if label in labels else label)
    return labels or [""]


def _fault_sources(
    faults: Mapping[str, pd.DataFrame], study: StudySources, as_in_the_model: bool
) -> list[HazardSource]:
    """In the model a fault starts at `export.nrml.m_min`, or where the table `source_parts` says."""
    if not faults:
        return []
    traces = traces_by_id(study.results["traces"])
    systems = study.results["sources"].set_index("source").system.fillna("")
    m_start = pd.Series(0.0, systems.index)
    if as_in_the_model:
        m_low = study.results.of("source_parts", "kind", "fault").set_index("source").m_low
        m_start = m_low.reindex(systems.index).fillna(0).clip(lower=study.nrml.m_min or 0)
    regions = study.results["sources"].set_index("source").tectonic_region.fillna(study.nrml.tectonic_region)
    kinds_of_events = study.results["sources"].set_index("source").events.dropna()
    sources = []
    for name, rows in faults.items():
        source = fault_source(name, rows, traces, regions[name], systems[name], m_start[name])
        sources.append(replace(source, events=kinds_of_events.get(name)))
    return sources


def _fitted_sources(versions: Sequence[Version], shared_nodes: Sequence[TreeNode]) -> list[HazardSource]:
    backgrounds = [version.background for version in versions]
    fit_names = [source.area.fit.name for background in backgrounds for source in background.areas.sources]
    grid_names = [grid.area.name for background in backgrounds for grid in background.grids if grid.annual_rate > 0]
    fits = [fit_source(name, versions, shared_nodes) for name in dict.fromkeys(fit_names)]
    return fits + [grid_source(name, versions, shared_nodes) for name in dict.fromkeys(grid_names)]


def _zone_source(placed: PlacedZone, study: StudySources, as_in_the_model: bool) -> HazardSource:
    m_start = study.nrml.m_min if as_in_the_model else None
    return given_zone_source(placed, m_start or 0)
