"""Try a study's steps in a temporary folder, going on after each problem as far as is possible."""

import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from seisrate.errors import InputError
from seisrate.pipeline.job import Job, MissingInput
from seisrate.pipeline.plan import plan, step_of
from seisrate.pipeline.stamps import Stamp
from seisrate.study.study import Study
from seisrate.wording import some


@dataclass
class Findings:
    """What is wrong with a study, and what else its author should know."""

    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


@dataclass
class _Store:
    """The results so far, by their names within a results folder, and the folder that new ones go to."""

    folder: Path
    files: dict[str, Path] = field(default_factory=dict)


def try_study(study: Study, data_dir: Path) -> Findings:
    """Return the problems and the warnings that a build would meet.

    Each step runs just as it does in a build. If it cannot, its entries, such as fits or faults, are tried one at a
    time. What an entry writes is kept for the entry of the same name in later steps.
    """
    findings = Findings()
    not_tried = []
    with tempfile.TemporaryDirectory() as scratch:
        store = _Store(Path(scratch, "study"))
        entry_stores: dict[str, _Store] = defaultdict(lambda: _Store(Path(tempfile.mkdtemp(dir=scratch))))
        for name, stamp in plan(study, data_dir).items():
            step = step_of(name)
            if not step.is_checked:
                continue
            settings = step.parse(stamp.settings)
            try:
                if _try_job(name, stamp, settings, data_dir, store, store.files, findings):
                    continue
            except MissingInput:
                not_tried.append(name)
            entries = step.entries(settings) if step.entries else {}
            for entry, entry_settings in entries.items():
                entry_store = entry_stores[entry]
                earlier = store.files | entry_store.files
                try:
                    _try_job(name, stamp, entry_settings, data_dir, entry_store, earlier, findings)
                except MissingInput:
                    continue

    if not_tried:
        findings.remarks.append(f"Not tried in full, for lack of an earlier step's results: {some(not_tried, 12)}.")
    return Findings(list(dict.fromkeys(findings.problems)), list(dict.fromkeys(findings.remarks)))


def _try_job(
    name: str,
    stamp: Stamp,
    settings: object,
    data_dir: Path,
    store: _Store,
    earlier: dict[str, Path],
    findings: Findings,
) -> bool:
    """Run one job, add what it finds to `findings` and what it writes to `store`, and return whether it succeeded."""
    step = step_of(name)
    work = step.check or step.work
    job = Job(name, stamp, data_dir, store.folder, earlier)
    try:
        with job.running():
            work(job, settings)
            receipt = job.write_receipt()
            job.commit(receipt)
    except InputError as error:
        findings.problems.append(str(error))
        return False
    findings.remarks += [f"Warning: {warning}" for warning in receipt.warnings]
    for output in receipt.outputs:
        store.files[output] = store.folder / output
    return True
