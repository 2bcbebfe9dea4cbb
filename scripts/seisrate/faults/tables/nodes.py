"""Which choices of a fault's tree matter most to its rate: the table `nodes`."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from seisrate.faults.logic_tree.paths import Paths
from seisrate.faults.rated_fault import RatedFault
from seisrate.faults.stated import Values


@dataclass(frozen=True)
class NodeSwing:
    """One row of the table `nodes`."""

    source: str
    node: str
    low_choice: str
    low_rate: float
    high_choice: str
    high_rate: float
    swing: float


@dataclass
class _Sums:
    """Over the branches that make one choice."""

    weight: float = 0.0
    weighted_rate: float = 0.0


def node_swings(rated_fault: RatedFault, mean_rate: float) -> list[NodeSwing]:
    """Return, for each node, the fault's mean rate with the node held at its lowest and at its highest choice.

        rate with the node held = mean rate − Σ w r + Σ w × (mean rate of the branches that make the choice)
        swing = (highest − lowest) / mean rate

    The sums are over the branches that have the node, since a node under one method is not met under another. The
    nodes come in order of falling swing.
    """
    if not mean_rate > 0:
        return []
    sums_by_node: dict[str, dict[str, _Sums]] = defaultdict(lambda: defaultdict(_Sums))
    for rated in rated_fault.breaking:
        _add_branches(sums_by_node, rated.branches.paths, rated.annual_rate)
    for paths in rated_fault.quiet:
        _add_branches(sums_by_node, paths, annual_rate=0.0)

    swings = []
    for node, sums_by_choice in sums_by_node.items():
        if len(sums_by_choice) < 2:
            continue
        node_weight = sum(sums.weight for sums in sums_by_choice.values())
        rate_elsewhere = mean_rate - sum(sums.weighted_rate for sums in sums_by_choice.values())
        held = []
        for choice, sums in sums_by_choice.items():
            rate = rate_elsewhere + node_weight * sums.weighted_rate / sums.weight
            held.append((max(rate, 0.0), choice))
        low_rate, low_choice = min(held)
        high_rate, high_choice = max(held)
        swing = round((high_rate - low_rate) / mean_rate, 12)
        swings.append(NodeSwing(rated_fault.fault.name, node, low_choice, low_rate, high_choice, high_rate, swing))
    return sorted(swings, key=lambda row: -row.swing)


def _add_branches(sums_by_node: dict[str, dict[str, _Sums]], paths: Paths, annual_rate: Values) -> None:
    weights = paths.weights
    weighted_rates = weights * annual_rate
    for choice in paths.choices:
        sums = sums_by_node[choice.node][choice.label]
        sums.weight += weights.sum()
        sums.weighted_rate += weighted_rates.sum()
    for axis, position in paths.positions.items():
        weight_by_label = np.bincount(position, weights)
        weighted_rate_by_label = np.bincount(position, weighted_rates)
        for number, label in enumerate(axis.labels):
            sums = sums_by_node[axis.node][label]
            sums.weight += weight_by_label[number]
            sums.weighted_rate += weighted_rate_by_label[number]
