"""The warnings that go with the fault tables."""

from collections import defaultdict
from collections.abc import Sequence

from seisrate.faults.logic_tree.fault import Skipped
from seisrate.faults.rated_fault import RatedFault
from seisrate.faults.rates.methods import keys_read
from seisrate.faults.tables.budget import HIGHEST_BALANCED_RATIO, LOWEST_BALANCED_RATIO, SegmentBudget
from seisrate.messages import Message
from seisrate.wording import counted, some


class FaultWarnings:
    """Takes note of each fault as it is rated, so that one warning can speak for many."""

    def __init__(self) -> None:
        self._is_key_read: dict[tuple[str, str], bool] = defaultdict(bool)
        self._faults_out_of_range: dict[str, list[str]] = defaultdict(list)
        self._faults_with_placeholders: list[str] = []
        self._size_mismatches: dict[str, str] = {}

    def note_keys(self, rated_fault: RatedFault) -> None:
        """Note which keys are read. A file's default or a system's key is in use if any of its faults reads it."""
        fault = rated_fault.fault
        owner = fault.file or fault.system or fault.name
        for rated in rated_fault.breaking:
            branches = rated.branches
            has_given_mean = branches.method == "bpt" and branches.five_point_index is None
            for key, is_read in keys_read(branches.rate, branches.mfd, branches.method, has_given_mean).items():
                self._is_key_read[owner, key] |= is_read

    def note_results(self, rated_fault: RatedFault) -> None:
        """Note what makes the results of a fault in the tables unreliable."""
        fault = rated_fault.fault
        range_warnings = [rated.branches.size.range_warning for rated in rated_fault.breaking]
        for warning in dict.fromkeys(range_warnings):
            if warning is not None:
                self._faults_out_of_range[warning].append(fault.name)
        for rated in rated_fault.breaking:
            for plane in rated.branches.planes:
                if plane.size_mismatch is not None:
                    self._size_mismatches[fault.name] = f"{fault.name} ({plane.size_mismatch})"
        if fault.annotations.placeholders:
            self._faults_with_placeholders.append(fault.name)

    def warnings(self, skipped: Sequence[Skipped], budgets: Sequence[SegmentBudget]) -> list[Message]:
        """Return the warnings on all the faults that were noted, on those skipped, and on the moment budgets."""
        warnings = []
        for (owner, key), is_read in self._is_key_read.items():
            if not is_read:
                warnings.append(
                    Message(
                        "unused_key",
                        f"`{key}` does nothing under its method or model, so the rates are as they would be "
                        "without it. Remove it, or choose a method or model that reads it",
                        owner,
                    )
                )
        for warning, names in self._faults_out_of_range.items():
            warnings.append(
                Message(
                    "law_out_of_range",
                    f"{warning}, for {some(names)}. A magnitude that is 0.1 too large makes a rate from slip 29% too "
                    "low. Check their sizes, or choose another law",
                    ", ".join(names),
                    lead="",
                )
            )
        if self._size_mismatches:
            warnings.append(
                Message(
                    "size_disagrees_with_trace",
                    f"the stated size disagrees with the trace for {some(list(self._size_mismatches.values()), 10)}. "
                    "The stated size is used, so a rate from slip is off by about as much. Check the sizes and their "
                    "`units`",
                )
            )
        if skipped:
            warnings.append(
                Message(
                    "skipped_faults",
                    f"nothing is added to the probabilities by {counted(len(skipped), 'fault source')} that could not "
                    f"be rated ({skipped[0].source}: {skipped[0].reason.rstrip('.')}). The totals are too low by "
                    "their rates. Mend each by its reason in faults/skipped.parquet",
                )
            )
        if self._faults_with_placeholders:
            names_shown = some(self._faults_with_placeholders, 3)
            warnings.append(
                Message(
                    "placeholders",
                    f"placeholders stand in for values of {names_shown}; their rates are not results. "
                    "Put in measured values, and then remove `placeholders`",
                )
            )

        unbalanced: dict[str, list[str]] = defaultdict(list)
        for budget in budgets:
            if budget.is_warning and budget.segment not in unbalanced[budget.system]:
                unbalanced[budget.system].append(budget.segment)
        for system, segments in unbalanced.items():
            warnings.append(
                Message(
                    "moment_out_of_balance",
                    f"moment is out of balance on {some(segments)}. A segment's ruptures should release "
                    f"{LOWEST_BALANCED_RATIO:g} to {HIGHEST_BALANCED_RATIO:g} times what its slip rate supplies, so "
                    "their rates or the slip rate are off by the ratio in faults/moment_budget.parquet. Check both",
                    system,
                )
            )
        return warnings
