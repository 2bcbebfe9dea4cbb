"""The warnings that go with the fault tables."""

from collections import defaultdict
from collections.abc import Sequence

from seisrate.faults.budget import SegmentBudget
from seisrate.faults.logic_tree.fault import Skipped
from seisrate.faults.methods import keys_read
from seisrate.faults.rated_fault import RatedFault
from seisrate.wording import some


class Cautions:
    """Takes note of each fault as it is rated, so that one warning can speak for many."""

    def __init__(self) -> None:
        self._is_key_read: dict[tuple[str, str], bool] = defaultdict(bool)
        self._faults_out_of_range: dict[str, list[str]] = defaultdict(list)
        self._faults_with_placeholders: list[str] = []

    def note_keys(self, rated_fault: RatedFault) -> None:
        """Note which keys are read. A file's default or a system's key is in use if any of its faults reads it."""
        fault = rated_fault.fault
        owner = fault.file or fault.system or fault.name
        for rated in rated_fault.breaking:
            branches = rated.branches
            for key, is_read in keys_read(branches.rate, branches.mfd, branches.method).items():
                self._is_key_read[owner, key] |= is_read

    def note_results(self, rated_fault: RatedFault) -> None:
        """Note what makes the results of a fault in the tables doubtful."""
        fault = rated_fault.fault
        range_warnings = [rated.branches.size.range_warning for rated in rated_fault.breaking]
        for warning in dict.fromkeys(range_warnings):
            if warning is not None:
                self._faults_out_of_range[warning].append(fault.name)
        if fault.remarks.placeholders:
            self._faults_with_placeholders.append(fault.name)

    def warnings(self, skipped: Sequence[Skipped], budgets: Sequence[SegmentBudget]) -> list[str]:
        """Return the warnings on all the faults that were noted, on those skipped, and on the moment budgets."""
        warnings = []
        for (owner, key), is_read in self._is_key_read.items():
            if not is_read:
                warnings.append(f"{owner}: `{key}` does nothing under its method or model")
        for warning, names in self._faults_out_of_range.items():
            warnings.append(f"{warning}, for {some(names)}")
        if skipped:
            warnings.append(
                f"{len(skipped):,} fault sources add nothing to the probabilities "
                f"({skipped[0].source}: {skipped[0].reason}); see faults/skipped.parquet"
            )
        if self._faults_with_placeholders:
            names_shown = some(self._faults_with_placeholders, 3)
            warnings.append(f"placeholders stand in for values of {names_shown}; their rates are not results")

        unbalanced: dict[str, list[str]] = defaultdict(list)
        for budget in budgets:
            if budget.is_warning and budget.segment not in unbalanced[budget.system]:
                unbalanced[budget.system].append(budget.segment)
        for system, segments in unbalanced.items():
            warnings.append(f"{system}: moment is out of balance on {some(segments)}; see faults/moment_budget.parquet")
        return warnings
