"""Parse all the faults of a study: its own, its systems' ruptures, and those in its files."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisrate.errors import InputError, located
from seisrate.faults.logic_tree.fault import Fault, Skipped, System
from seisrate.faults.reading.fault_files import read_fault_file
from seisrate.faults.reading.parse import Parser, lone_fault
from seisrate.faults.reading.systems import parse_system
from seisrate.paths import Locate
from seisrate.study.faults import Faults

MOST_BRANCHES = 1_000_000
"""For one fault, or for all the ruptures of one system."""


@dataclass(frozen=True)
class ParsedFaults:
    """The `faults` section, parsed."""

    faults: list[Fault]
    """Every source of earthquakes. The systems' ruptures are among them."""
    systems: list[System]
    unreadable: list[Skipped]
    """The rows of files that could not be parsed."""


def parse_faults(section: Faults, locate: Locate) -> ParsedFaults:
    """Return the faults of a study, with every file that they name read in."""
    parser = Parser(locate)
    faults = [lone_fault(parser.keys(source)) for source in section.sources]

    systems = []
    for entry in section.systems:
        with located(f"faults.systems[{entry.name}]"):
            system = parse_system(parser.keys(entry))
            _refuse_too_many_branches(system.ruptures)
        systems.append(system)
        faults += system.ruptures

    unreadable = []
    for file in section.files:
        for fault in read_fault_file(file, locate, parser):
            if isinstance(fault, Skipped):
                unreadable.append(fault)
            else:
                faults.append(fault)

    names = {system.name for system in systems}
    for fault in faults:
        with located(fault.place):
            _refuse_too_many_branches([fault])
            if fault.name in names:
                raise InputError(f"another fault is named '{fault.name}' too. Rename one.")
        names.add(fault.name)
    return ParsedFaults(faults, systems, unreadable)


def _refuse_too_many_branches(faults: Sequence[Fault]) -> None:
    count = sum(fault.branch_count for fault in faults)
    if count > MOST_BRANCHES:
        raise InputError(f"its tree has {count:,} branches, and the limit is {MOST_BRANCHES:,}. Prune it.")
