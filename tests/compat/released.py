"""The released commits, ready to run."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

RELEASES = {
    "first": "67d89e11747a5fb3685f9a7392b8b5b1d813831f",
    "second": "a9a7a330d5aeceb679de4623a5da59256d179480",
}
"""The oldest first. Both wrote format version 1."""
LATEST = list(RELEASES)[-1]
ROOT = Path(__file__).resolve().parents[2]
SCRATCH = ROOT / ".compat"


def released_checkout(release=LATEST):
    """A release's files, taken from this repository's history."""
    commit = RELEASES[release]
    checkout = SCRATCH / commit[:7] / "checkout"
    if not checkout.is_dir():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(checkout, filter="data")
    return checkout


def environment_for(checkout):
    """Makes Python, and each job that Snakemake starts, import seisrate from `checkout`."""
    return os.environ | {"PYTHONPATH": str(checkout / "scripts"), "PYTHONDONTWRITEBYTECODE": ""}
