"""From a study's `faults` section to its tables."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from seisrate.earth.regions import Shape
from seisrate.errors import InputError, located
from seisrate.faults.geometry.far_faults import far_fault_warnings
from seisrate.faults.geometry.region_shares import RegionShares
from seisrate.faults.geometry.scaling import UnknownLaw
from seisrate.faults.geometry.traces import TracesInUse
from seisrate.faults.logic_tree.fault import ParsedFaults, Skipped
from seisrate.faults.rated_fault import RatedFault, rate_fault
from seisrate.faults.tables.branch_table import branch_columns
from seisrate.faults.tables.budget import SegmentBudget, moment_budget
from seisrate.faults.tables.counted_twice import FitsInUse, refuse_overlapping_segments
from seisrate.faults.tables.fault_warnings import FaultWarnings
from seisrate.faults.tables.nodes import NodeSwing, node_swings
from seisrate.faults.tables.rate_table import rate_table_columns
from seisrate.faults.tables.summaries import mfd_columns, source_columns
from seisrate.faults.tables.trace_warnings import TraceWarnings
from seisrate.messages import Message
from seisrate.progress import progress
from seisrate.study.faults import Faults
from seisrate.tables.frames import Piece, from_rows, stack_columns


@dataclass
class _Tables:
    """The rows so far."""

    skipped: list[Skipped]
    sources: list[Piece] = field(default_factory=list)
    branches: list[Piece] = field(default_factory=list)
    mfds: list[Piece] = field(default_factory=list)
    rate_table: list[Piece] = field(default_factory=list)
    nodes: list[NodeSwing] = field(default_factory=list)
    moment_budget: list[SegmentBudget] = field(default_factory=list)

    def add(self, rated_fault: RatedFault, bin_width: float, region: RegionShares | None) -> None:
        """Add a fault's branches, and the summaries of them."""
        branches = branch_columns(rated_fault, region)
        self.branches.append(branches)
        self.sources.append(source_columns(rated_fault, branches))
        self.nodes += node_swings(rated_fault, mean_rate=float(branches["weight"] @ branches["annual_rate"]))
        if rated_fault.lack is None:
            self.mfds += mfd_columns(rated_fault.fault.name, branches, bin_width)


class RatedFaults(NamedTuple):
    """What `rate_faults` returns."""

    tables: dict[str, pd.DataFrame]
    warnings: list[Message]
    notes: list[Message]


def rate_faults(parsed: ParsedFaults, section: Faults, outline: Shape | None) -> RatedFaults:
    """Rate every fault of a study. `outline` is that of `faults.region`.

    A mistake in a fault of the study stops the run. A fault of a file is listed in `skipped` instead. So is a fault
    that lacks what a rate needs; if it is written in the study, it keeps its rows too, with the gaps left empty.
    """
    traces = TracesInUse()
    fits_in_use = FitsInUse()
    fault_warnings = FaultWarnings()
    trace_warnings = TraceWarnings()
    region = None if outline is None else RegionShares(outline)
    tables = _Tables(skipped=list(parsed.unreadable))
    ruptures_by_system: dict[str, list[RatedFault]] = defaultdict(list)

    for fault in progress(parsed.faults, "faults"):
        try:
            rate_table_rows = rate_table_columns(fault)
            rated_fault = rate_fault(fault, section.rigidity_pa, traces)
            fits_in_use.note(rated_fault)
        except InputError as error:
            if fault.file is None:
                raise InputError(f"{fault.place}: {error}") from None
            if isinstance(error, UnknownLaw):
                raise InputError(f"faults.files[{fault.file}].defaults: {error}") from None
            tables.skipped.append(Skipped(fault.name, fault.file, fault.line, str(error)))
            continue

        tables.rate_table += rate_table_rows
        fault_warnings.note_keys(rated_fault)
        lack = rated_fault.lack
        if lack is not None:
            tables.skipped.append(Skipped(fault.name, fault.file, fault.line, lack))
        if lack is None or fault.file is None:
            tables.add(rated_fault, section.bin_width, region)
            fault_warnings.note_results(rated_fault)
        if lack is None:
            trace_warnings.note(rated_fault)
        if fault.system is not None:
            ruptures_by_system[fault.system].append(rated_fault)

    for system in parsed.systems:
        with located(f"faults.systems[{system.name}]"):
            refuse_overlapping_segments(ruptures_by_system[system.name])
            tables.moment_budget += moment_budget(system, ruptures_by_system[system.name], section.rigidity_pa, traces)

    frames = {
        "sources": stack_columns("sources", tables.sources).assign(events=None),
        "branches": stack_columns("branches", tables.branches),
        "mfds": stack_columns("mfds", tables.mfds),
        "rate_table": stack_columns("rate_table", tables.rate_table),
        "traces": stack_columns("traces", _trace_columns(traces)),
        "skipped": from_rows("skipped", tables.skipped),
        "nodes": from_rows("nodes", tables.nodes),
        "moment_budget": from_rows("moment_budget", tables.moment_budget),
    }
    warnings = parsed.warnings + fault_warnings.warnings(tables.skipped, tables.moment_budget)
    warnings += trace_warnings.warnings()
    if outline is not None:
        warnings += far_fault_warnings(frames["sources"], frames["traces"], outline, "`faults.region`", is_clipped=True)
    return RatedFaults(frames, warnings, parsed.notes + trace_warnings.notes())


def _trace_columns(traces: TracesInUse) -> Iterator[Piece]:
    for trace in traces.distinct():
        for number, part in enumerate(trace.parts, start=1):
            yield {
                "trace_id": trace.id,
                "part": number,
                "longitude": part[:, 0],
                "latitude": part[:, 1],
                "trace_at": "top_edge" if trace.is_top_edge else "surface",
                "profile": None if trace.surface is None else list(map(json.dumps, trace.surface.mesh.tolist())),
            }
