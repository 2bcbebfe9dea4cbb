"""What each job read, wrote and had to say: `provenance/<job>.json` in a results folder."""

import hashlib
import html
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path

from seisrate.errors import InputError
from seisrate.messages import Message
from seisrate.paths import sha256

REPORT = "report.html"
_BANNER_START = (
    b'<p role="alert" style="border: 3px solid #b00020; color: #b00020; padding: 0.8rem; font-weight: bold">'
    b"This report is out of date. "
)
_BANNER = re.compile(re.escape(_BANNER_START) + b"[^<]*</p>")

_FORMERLY_PART_OF = {
    "resolve_fits": "mark_complete",
    "resolve_alternative": "fit_alternative",
    "mark_alternative": "fit_alternative",
    "weigh_alternative": "fit_alternative",
    "combine_sources": "sum_probabilities",
    "build_source_model": "export_results",
}


@dataclass(frozen=True)
class Receipt:
    """The record of one job that succeeded. Files are given by name, each with its SHA-256."""

    job: str
    step: str
    version: str
    """Of seisrate."""
    dependencies: dict[str, str]
    """The versions of Python and of the packages that the job computed with."""
    settings: dict[str, object]
    stamp: str
    """The digest of the job's stamp."""
    files: dict[str, str]
    """The user's files that it read."""
    inputs: dict[str, str]
    """The results of earlier jobs that it read."""
    outputs: dict[str, str]
    summary: list[Message]
    warnings: list[Message]
    columns: dict[str, str] = field(default_factory=dict)
    """For a job that read a catalog: what each column was read as, or `not read`, by its name."""

    def as_text(self) -> str:
        """Return the content of the receipt's file."""
        about = {}
        for line in [*self.summary, *self.warnings]:
            about[line] = {"kind": line.kind, "subject": line.subject, "lead": line.lead}
        return json.dumps(vars(self) | {"about": about}, indent=1, ensure_ascii=False) + "\n"


def alternative_of(job: str) -> str | None:
    """Return the folder's name of the alternative that a job works under, such as `b` for `fit_alternative.b`."""
    step, _, wildcard = job.partition(".")
    return wildcard if step.endswith("_alternative") else None


def counterpart(job: str, receipts: Mapping[str, Receipt]) -> Receipt | None:
    """Return a job's receipt or, among an earlier release's, that of the job which did its work then."""
    step, dot, wildcard = job.partition(".")
    return receipts.get(job) or receipts.get(_FORMERLY_PART_OF.get(step, step) + dot + wildcard)


def receipt_name(job: str) -> str:
    """Return the path of a job's receipt within a results folder."""
    return f"provenance/{job}.json"


def read_receipt(path: Path) -> Receipt | None:
    """Return the receipt in a file, or None if the file is missing, damaged or something else."""
    try:
        stored = json.loads(path.read_text("utf-8"))
        stored = {"dependencies": {}, "columns": {}} | stored  # The first release recorded neither.
        for part in ("summary", "warnings"):
            stored[part] = [_message(line, stored.get("about", {})) for line in stored[part]]
        return Receipt(**{key.name: stored[key.name] for key in fields(Receipt)})
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def _message(line: str, about: Mapping[str, Mapping[str, str]]) -> Message:
    """The first two releases recorded no kinds. Each of their lines is taken as a kind of its own."""
    if line not in about:
        return Message(kind=line, text=line)
    return Message(text=line.removeprefix(about[line]["lead"]), **about[line])


def read_receipts(results: Path) -> dict[str, Receipt]:
    """Return the receipts in a results folder, by job."""
    receipts = {}
    for path in sorted((results / "provenance").glob("*.json")):
        receipt = read_receipt(path)
        # A copy that the user keeps under another name is theirs, and speaks for no job.
        if receipt is not None and path.stem == receipt.job:
            receipts[receipt.job] = receipt
    return receipts


def written_hashes(receipts: Mapping[str, Receipt]) -> dict[str, str]:
    """Return the hash of every file that these jobs wrote."""
    hashes = {}
    for receipt in receipts.values():
        hashes.update(receipt.outputs)
    return hashes


def banner(why: str) -> bytes:
    """Return what goes at the top of a report that a later run has left behind. It is no part of the report's hash."""
    text = f"Why: {why}. It may disagree with the tables beside it. Run the study, with no target, before you use it."
    return _BANNER_START + html.escape(text).encode(errors="replace") + b"</p>"


def without_banner(report: bytes) -> bytes:
    """Return the report as its step wrote it."""
    return _BANNER.sub(b"", report, count=1)


def result_hash(path: Path) -> str:
    """Return the SHA-256 of a result, to compare with that in its receipt."""
    if path.name == REPORT:
        return hashlib.sha256(without_banner(path.read_bytes())).hexdigest()
    return sha256(path)


def check_unchanged(results: Path, name: str, written: Mapping[str, str]) -> str:
    """Return the hash of a result, after making sure that the file is the one that its step wrote."""
    path = results / name
    if not path.is_file():
        raise InputError(f"{path}: is missing. Build it with `seisrate run`.")
    actual = result_hash(path)
    if actual != written.get(name):
        if path.suffix == ".parquet":
            from seisrate.tables.parquet import read_table

            read_table(path)  # If the table is damaged, this says how.
        raise InputError(f"{path}: is not the file that its step wrote. Delete it and build again.")
    return actual


def current(receipts: Mapping[str, Receipt], stamps: Mapping[str, str] | None = None) -> dict[str, Receipt]:
    """Return the receipts of the jobs whose inputs are the present results of jobs that are current themselves.

    `stamps` gives the digest of each job that a study needs now. With it, a job must also have been made with that
    stamp, and the receipts come back in its order.
    """
    if stamps is None:
        kept = dict(receipts)
    else:
        kept = {job: receipts[job] for job in stamps if job in receipts and receipts[job].stamp == stamps[job]}
    while True:
        written = written_hashes(kept)
        stale = [job for job, receipt in kept.items() if replaced_inputs(receipt, written)]
        if not stale:
            return kept
        for job in stale:
            del kept[job]


def replaced_inputs(receipt: Receipt, written: Mapping[str, str]) -> list[str]:
    """Return those of a job's inputs that are not among the `written` files with the hash that it read."""
    return [name for name, sha256_read in receipt.inputs.items() if written.get(name) != sha256_read]


def distinct_warnings(receipts: Collection[Receipt]) -> list[Message]:
    """Return the jobs' warnings. An alternative's is named, and left out if one of its kind and subject came before."""
    own = [warning for receipt in receipts if alternative_of(receipt.job) is None for warning in receipt.warnings]
    lines = list(dict.fromkeys(own))  # Each job that reads a file gives its warnings.
    seen = {(warning.kind, warning.subject) for warning in own}
    for receipt in receipts:
        new = [warning for warning in receipt.warnings if (warning.kind, warning.subject) not in seen]
        lead = f"under the alternative {alternative_of(receipt.job)}: "
        lines += [Message(warning.kind, warning.text, warning.subject, lead + warning.lead) for warning in new]
        seen |= {(warning.kind, warning.subject) for warning in new}
    return lines
