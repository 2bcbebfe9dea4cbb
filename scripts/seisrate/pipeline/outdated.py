"""Say which results are out of date, where people will see it: after a run, in the folder, and in the report itself.

A run that fails, or that builds only some targets, leaves the results of an earlier study or catalog beside new ones.
"""

import os
from collections.abc import Collection
from pathlib import Path

from seisrate.paths import written_whole
from seisrate.pipeline import receipts
from seisrate.pipeline.receipts import REPORT, REPORT_BANNER
from seisrate.wording import some

LIST_NAME = "OUT_OF_DATE.txt"
_LIST_HEADING = (
    "# These files were made from an earlier study, catalog or seisrate. `seisrate run` builds them again.\n"
)
_BODY = b"<body>"
_NAMED_FIRST = (REPORT, "export/", "recurrence/fits.parquet", "recurrence/rates.parquet")
_MOST_NAMED = 8


def mark_outdated(results: Path, current: Collection[str]) -> list[str]:
    """List the files of every job that is not among the `current` ones, and put a banner on such a report.

    Return their names. If there are none, the list and the banner go.
    """
    names = _files_of_other_jobs(results, current)
    if names:
        with written_whole(results / LIST_NAME) as scratch:
            scratch.write_text(_LIST_HEADING + "".join(f"{name}\n" for name in names), "utf-8")
    else:
        (results / LIST_NAME).unlink(missing_ok=True)
    _set_banner(results / REPORT, is_wanted=REPORT in names)
    return names


def outdated_files(results: Path) -> list[str]:
    """Return the files that the last run listed, and any that were made from another version of a table."""
    listed = []
    if (results / LIST_NAME).is_file():
        listed = (results / LIST_NAME).read_text("utf-8", errors="replace").splitlines()
    consistent = receipts.current(receipts.read_receipts(results))
    names = {*listed, *_files_of_other_jobs(results, consistent)}
    return sorted(name for name in names if name and not name.startswith("#"))


def describe_outdated(names: list[str]) -> str:
    """Return the sentence that names outdated files. The report goes first, and a folder of many stands for them.

    >>> describe_outdated(["export/a.csv", "export/b.csv", "recurrence/fits.parquet", "report.html"])
    'Out of date: report.html, export/, recurrence/fits.parquet. OUT_OF_DATE.txt lists them; a whole run renews them.'
    """
    shown = []
    for name in names:
        folder = name.partition("/")[0]
        shown.append(f"{folder}/" if folder in ("export", "figures") else name)
    shown = [name for name in _NAMED_FIRST if name in shown] + shown
    named = some(list(dict.fromkeys(shown)), _MOST_NAMED)
    return f"Out of date: {named}. {LIST_NAME} lists them; a whole run renews them."


def _files_of_other_jobs(results: Path, current: Collection[str]) -> list[str]:
    names = []
    for job, receipt in receipts.read_receipts(results).items():
        if job not in current:
            names += [name for name in receipt.outputs if (results / name).is_file()]
    return sorted(names)


def _set_banner(report: Path, is_wanted: bool) -> None:
    """Add or remove the banner. The file keeps its time, by which Snakemake would otherwise take it for new."""
    if not report.is_file():
        return
    page = report.read_bytes()
    if (REPORT_BANNER in page) == is_wanted:
        return
    if is_wanted:
        page = page.replace(_BODY, _BODY + REPORT_BANNER, 1)
    else:
        page = page.replace(REPORT_BANNER, b"", 1)
    before = report.stat()
    with written_whole(report) as scratch:
        scratch.write_bytes(page)
    os.utime(report, ns=(before.st_atime_ns, before.st_mtime_ns))
