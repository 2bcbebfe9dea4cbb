"""A source of hazard: a logic tree, each of whose branches is a multiple of one distribution of earthquakes.

Hazard is linear in the rate. So the curves are computed once for each *distribution*, and those of a branch are its
`scale` times its distribution's. Thousands of branches that differ only in slip rate then cost no more than one.
"""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.hazard.sources.distributed import DistributedEarthquakes
from seisrate.hazard.sources.ruptures import Rupture, Traces, list_ruptures


@dataclass(frozen=True)
class TreeNode:
    """A node of the logic tree. All the sources that have a node of one name make the same choice there."""

    name: str
    weights: Mapping[str, float]
    """By the label of the choice. They sum to 1."""


class SourceBranch(NamedTuple):
    """One branch of a zone or a grid."""

    weight: float
    choices: Mapping[str, str]
    distribution: int = 0
    scale: float = 0.0
    """It is 0 where the source is not in the model, as under another background."""


@dataclass(frozen=True)
class HazardSource:
    """A fault source, a fit, a grid, or a zone with given rates."""

    name: str
    kind: Literal["fault", "fit", "grid", "zone"]
    tectonic_region: str
    branches: pd.DataFrame
    """A row for each, with `weight`, `choices` as JSON, `distribution` and `scale`. A fault has its other columns."""
    ruptures: Sequence[Rupture] = ()
    """A fault's earthquakes."""
    distributed: Sequence[DistributedEarthquakes] = ()
    """Those of any other source."""
    nodes: Sequence[TreeNode] = ()
    """Such a source has a branch for each combination of their choices, in the order of `list_paths`."""
    system: str = ""
    """The fault system whose choices it shares."""
    notes: Sequence[str] = field(default_factory=list)
    events: str | None = None
    """Whether its rate is of `mainshocks` or of `all` earthquakes, if it rests on a fit."""

    @cached_property
    def distribution_count(self) -> int:
        """How many distributions its branches are multiples of."""
        return int(self.branches.distribution.max()) + 1

    def scales(self, weights: Array) -> Array:
        """Return Σ weight × scale for each distribution. `weights` has a column for each branch, and any rows."""
        distribution = self.branches.distribution.to_numpy()
        weighted = weights * self.branches.scale.to_numpy()
        return np.array([np.bincount(distribution, row, self.distribution_count) for row in weighted])

    @cached_property
    def mean_scales(self) -> Array:
        """Those of the mean over the tree."""
        return self.scales(self.branches.weight.to_numpy()[None])[0]

    @property
    def magnitudes(self) -> Array:
        """Those of its ruptures, from the smallest up."""
        of_fault = [rupture.magnitude for rupture in self.ruptures]
        return np.unique(np.concatenate([of_fault, *(each.magnitudes for each in self.distributed)]))

    @property
    def depths_km(self) -> Array:
        """Those of its hypocentres. The middle of a fault's depths stands for all of its own."""
        depths = {depth for each in self.distributed for depth, _ in each.kind.hypocentres}
        for fault in {id(rupture.fault): rupture.fault for rupture in self.ruptures}.values():
            depths.add((fault.corner[:, 2].min() + (fault.corner + fault.dip_edge)[:, 2].max()) / 2)
        return np.array(sorted(depths))

    @property
    def annual_rate(self) -> float:
        """The mean rate of all its earthquakes."""
        total = sum(self.mean_scales[each.distributions] @ each.annual_rates for each in self.ruptures)
        for each in self.distributed:
            total += self.mean_scales[each.distributions] @ each.annual_rates @ each.summed_shares()
        return float(total)


def fault_source(
    name: str, branches: pd.DataFrame, traces: Traces, tectonic_region: str, system: str = "", m_start: float = 0
) -> HazardSource:
    """Return a fault source, given its rows of the table `branches`. Earthquakes below `m_start` do not count."""
    branches = branches.reset_index(drop=True)
    ruptures, distribution = list_ruptures(branches, traces, m_start)
    branches = branches.assign(distribution=distribution, scale=branches.characteristic_rate.fillna(0))
    is_cut = (branches.m_min.fillna(branches.magnitude) < m_start).any()
    notes = [f"it counts from M {m_start:g}"] if is_cut else []
    return HazardSource(name, "fault", tectonic_region, branches, ruptures, system=system, notes=notes)


def list_paths(nodes: Sequence[TreeNode]) -> Iterator[tuple[float, dict[str, str]]]:
    """Yield the weight and the choices of each path through some nodes. The last node changes fastest.

    >>> list(list_paths([TreeNode("b", {"0.9": 0.4, "1": 0.6}), TreeNode("m_max", {"7": 1.0})]))
    [(0.4, {'b': '0.9', 'm_max': '7'}), (0.6, {'b': '1', 'm_max': '7'})]
    """
    for labels in product(*(node.weights for node in nodes)):
        weight = math.prod(node.weights[label] for node, label in zip(nodes, labels, strict=True))
        yield float(weight), {node.name: label for node, label in zip(nodes, labels, strict=True)}


def branch_table(branches: Sequence[SourceBranch]) -> pd.DataFrame:
    """Return branches as a `HazardSource` holds them."""
    return pd.DataFrame(branches).assign(choices=[json.dumps(branch.choices) for branch in branches])


def node_of_values(name: str, alternatives: Sequence[tuple[float, float]]) -> TreeNode:
    """Return a node whose choices are numbers, given with their weights. `float` reads a number from its label."""
    total = sum(weight for _, weight in alternatives)
    weights: dict[str, float] = {}
    for value, weight in alternatives:
        label = f"{value:.12g}"
        if weight > 0:
            weights[label] = weights.get(label, 0) + weight / total
    return TreeNode(name, weights)
