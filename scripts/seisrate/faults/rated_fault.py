"""One fault, worked through its whole logic tree."""

from dataclasses import dataclass

from seisrate.faults.geometry.traces import TracesInUse
from seisrate.faults.logic_tree.branches import expand_tree
from seisrate.faults.logic_tree.fault import Fault
from seisrate.faults.logic_tree.paths import Paths
from seisrate.faults.logic_tree.walk import quiet_paths
from seisrate.faults.rates.rating import RatedBranches, rate_branches


@dataclass(frozen=True)
class RatedFault:
    """A fault and all its end branches, whose weights sum to 1."""

    fault: Fault
    breaking: list[RatedBranches]
    """The branches on which it makes earthquakes."""
    quiet: list[Paths]
    """The branches on which it makes none."""

    @property
    def lack(self) -> str | None:
        """What keeps any branch from having a magnitude or a rate, such as `lacks a dip and a rate`."""
        missing = []
        for rated in self.breaking:
            missing += rated.missing
        if not missing:
            return None
        return f"lacks {' and '.join(dict.fromkeys(missing))}"


def rate_fault(fault: Fault, rigidity_pa: float, traces: TracesInUse) -> RatedFault:
    """Expand a fault's tree, and rate every branch."""
    breaking = [rate_branches(branches, rigidity_pa) for branches in expand_tree(fault, traces)]
    if fault.seismogenic_probability == 0:
        breaking = []  # They have no weight, and were worked out only to find mistakes in them.
    return RatedFault(fault, breaking, quiet_paths(fault))
