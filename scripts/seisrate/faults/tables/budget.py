"""Whether each segment of a system releases the moment that its slip rate supplies: the table `moment_budget`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.faults.geometry.planes import segment_shares
from seisrate.faults.geometry.traces import TracesInUse
from seisrate.faults.logic_tree.branches import expand_tree
from seisrate.faults.logic_tree.fault import Fault, System
from seisrate.faults.logic_tree.paths import Paths
from seisrate.faults.logic_tree.walk import rupture_models
from seisrate.faults.rated_fault import RatedFault
from seisrate.faults.rates.rating import moment_supply, segment_supplies

LOWEST_BALANCED_RATIO = 0.5
HIGHEST_BALANCED_RATIO = 1.1


@dataclass(frozen=True)
class SegmentBudget:
    """One row of the table `moment_budget`."""

    system: str
    rupture_model: str
    segment: str
    moment_rate: float
    available_moment_rate: float
    moment_ratio: float
    is_warning: bool
    note: str | None


def moment_budget(
    system: System, ruptures: Sequence[RatedFault], rigidity_pa: float, traces: TracesInUse
) -> list[SegmentBudget]:
    """Return the budget of each segment under each rupture model.

        ratio = moment rate of all the ruptures that break the segment / (rigidity × its area × its slip rate)

    Both are means over the rest of the tree, given that the system is seismogenic. A rupture's moment is shared among
    its segments by what each supplies if its rate is from slip, and otherwise by their areas.
    """
    supplied = {segment.name: _mean_supply(segment, rigidity_pa, traces) for segment in system.segments}
    if system.seismogenic_probability == 0:
        return []
    released = _weighted_release(ruptures, rigidity_pa)

    budgets = []
    for model in rupture_models(system.tree):
        label = _model_label(model.paths)
        for segment, supply in supplied.items():
            release = released.get((label, segment), 0) / model.paths.weight / system.seismogenic_probability
            ratio = release / supply if supply else np.nan
            is_warning, note = _judge(ratio, is_broken=(label, segment) in released)
            budgets.append(SegmentBudget(system.name, label, segment, release, supply, ratio, is_warning, note))
    return budgets


def _judge(ratio: float, is_broken: bool) -> tuple[bool, str | None]:
    """Return whether a segment's budget calls for a warning, and the note on it."""
    if not is_broken:
        return True, "no rupture of this model breaks it"
    if np.isnan(ratio):
        return False, "not checked: it lacks a slip rate, an area or a magnitude"
    if not LOWEST_BALANCED_RATIO <= ratio <= HIGHEST_BALANCED_RATIO:
        return True, f"releases {ratio:.2f} times the moment that its slip rate supplies"
    return False, None


def _mean_supply(segment: Fault, rigidity_pa: float, traces: TracesInUse) -> float:
    mean = 0.0
    for branches in expand_tree(segment, traces):
        (area_km2,) = branches.areas_km2
        (slip_mm_yr,) = branches.slips_mm_yr
        weighted_supply = moment_supply(branches.paths.weights * rigidity_pa, area_km2, slip_mm_yr)
        mean += float(np.sum(weighted_supply))
    return mean


def _weighted_release(ruptures: Sequence[RatedFault], rigidity_pa: float) -> dict[tuple[str, str], float]:
    """Return Σ weight × moment rate, by rupture model and segment."""
    released: dict[tuple[str, str], float] = defaultdict(float)
    for rated_fault in ruptures:
        segments = rated_fault.fault.segments
        for rated in rated_fault.breaking:
            branches = rated.branches
            shares = branches.area_shares
            if branches.method == "slip_rate":
                supplies = segment_supplies(branches, rigidity_pa)
                shares = segment_shares(supplies, branches.areas_km2, branches.lengths_km)
            weighted_moment = branches.paths.weights * rated.moment_rate
            for segment, share in zip(segments, shares, strict=True):
                released[_model_label(branches.paths), segment] += float((weighted_moment * share).sum())
    return dict(released)


def _model_label(paths: Paths) -> str:
    labels = [choice.label for choice in paths.choices if choice.node.startswith("rupture_model")]
    return ", ".join(labels) or "the only one"
