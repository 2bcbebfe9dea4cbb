"""The few lines that end a run."""

from collections.abc import Mapping
from pathlib import Path

from seisrate.pipeline import receipts
from seisrate.pipeline.plan import Stamp
from seisrate.study.study import Study

_MOST_LINES = 12
_MOST_WARNINGS = 10


def _some(lines: list[str], most: int) -> list[str]:
    return lines if len(lines) <= most + 1 else [*lines[:most], f"... and {len(lines) - most:,} more, in the report"]


def summary(study: Study, results: Path, stamps: Mapping[str, Stamp]) -> str:
    """Only of steps that are up to date and whose files are whole."""
    built = receipts.current(receipts.read_receipts(results), {job: stamp.digest for job, stamp in stamps.items()})
    written = receipts.written_hashes(built)
    for name in written:
        if (results / name).exists():
            receipts.check_unchanged(results, name, written)
    lines = [f"\n{study.name}" + (f": {study.description.strip()}" if study.description else "")]
    lines += [f"  {line}" for receipt in built.values() for line in _some(receipt["summary"], _MOST_LINES)]
    warnings = [f"Warning: {warning}" for receipt in built.values() for warning in receipt["warnings"]]
    lines += [f"  {line}" for line in _some(warnings, _MOST_WARNINGS)]
    report = f"; start with {results / 'report.html'}" if "write_report" in built else ""
    return "\n".join([*lines, f"Results are in {results}/{report}"])
