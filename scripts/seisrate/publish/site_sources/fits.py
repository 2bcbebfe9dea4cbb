"""A fit as a source of hazard. Its mean rates are those of the exported logic tree."""

from collections.abc import Iterator, Sequence

import numpy as np

from seisrate.errors import located
from seisrate.hazard.sources.distributed import (
    DistributedEarthquakes,
    bin_middles,
    check_extent,
    joined,
    magnitude_edges,
)
from seisrate.hazard.sources.source import (
    HazardSource,
    SourceBranch,
    TreeNode,
    branch_table,
    list_paths,
    node_of_values,
)
from seisrate.publish.model.area_sources import AreaSource
from seisrate.publish.site_sources.versions import (
    SIGMAS,
    Version,
    b_node_name,
    count_sigma,
    rate_factor,
    rupture_kinds,
    three_point_node,
)
from seisrate.recurrence.fitting.weichert import share_above


def fit_source(name: str, versions: Sequence[Version], shared_nodes: Sequence[TreeNode]) -> HazardSource:
    """Return a fit, with a branch for each choice at the shared nodes and at its own three: b, maximum and rate."""
    found = []
    for version in versions:
        parts = [source for source in version.background.areas.sources if source.area.fit.name == name]
        if parts:
            found.append((version, parts, version.results.of("fits", "fit", name).iloc[0]))
    _, first_parts, _ = found[0]
    area = first_parts[0].area
    with located(area.fit.place):
        check_extent(area.outline)

    b_node = three_point_node(b_node_name(area.fit), [row.b_sigma_sandwich for _, _, row in found])
    m_max_node = node_of_values(f"{name}: m_max", sorted(area.fit.maxima))
    rate_node = three_point_node(f"{name}: annual_rate", [count_sigma(row) for _, _, row in found])

    earthquakes: list[DistributedEarthquakes] = []
    branches = []
    distribution_count = 0
    for weight, choices in list_paths([*shared_nodes, b_node, m_max_node]):
        taken = [(parts, count_sigma(row)) for version, parts, row in found if version.is_taken(choices)]
        for rate_choice, rate_weight in rate_node.weights.items():
            branch = SourceBranch(weight * rate_weight, choices | {rate_node.name: rate_choice})
            for _, ln_sigma in taken:
                scale = rate_factor(rate_node, rate_choice, ln_sigma)
                branch = branch._replace(distribution=distribution_count, scale=scale)
            branches.append(branch)
        for parts, _ in taken:
            b_sigmas, m_max = SIGMAS[choices[b_node.name]], float(choices[m_max_node.name])
            for part in parts:
                earthquakes += _earthquakes(part, b_sigmas, m_max, distribution_count)
            distribution_count += 1

    return HazardSource(
        name=name,
        kind="fit",
        tectonic_region=area.kind.tectonic_region,
        branches=branch_table(branches),
        distributed=joined(earthquakes),
        nodes=[*shared_nodes, b_node, m_max_node, rate_node],
        notes=_notes(first_parts),
        events=area.fit.kind_of_events,
    )


def _earthquakes(
    part: AreaSource, b_sigmas: float, m_max: float, distribution: int
) -> Iterator[DistributedEarthquakes]:
    """Another maximum keeps b and the rate, and moves only the cut-off. The cap changes no rate below it."""
    b_value, annual_rate = part.rates.at_b(b_sigmas)
    edges = magnitude_edges(part.rates.m_start, min(m_max, part.rates.cap))
    in_bins = annual_rate * -np.diff(share_above(edges, b_value, part.rates.bins.edges[0], m_max))
    for kind, share in rupture_kinds(part.kind).items():
        yield DistributedEarthquakes(
            part.outline, kind, bin_middles(edges), np.array([distribution]), share * in_bins[None]
        )


def _notes(parts: Sequence[AreaSource]) -> list[str]:
    notes = []
    rates = min((part.rates for part in parts), key=lambda rates: rates.cap)
    if rates.starts_below_its_fit:
        notes.append(f"its fitted line is carried down from M {rates.bins.edges[0]:g}")
    if rates.cap < max(m_max for m_max, _ in rates.maxima):
        where = " near the faults" if any(part.rates.cap > rates.cap for part in parts) else ""
        notes.append(f"it stops at the background's cap, M {rates.cap:g}{where}")
    area = parts[0].area
    if area.bands is not None and area.outline is not None:
        notes += [f"it {note}" for note in area.bands.zone_notes(area.outline)]
    return notes
