"""The released commit, ready to run."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

RELEASED_COMMIT = "67d89e11747a5fb3685f9a7392b8b5b1d813831f"
ROOT = Path(__file__).resolve().parents[2]
SCRATCH = ROOT / ".compat"


def released_checkout():
    """The released commit's files, taken from this repository's history."""
    checkout = SCRATCH / RELEASED_COMMIT[:7] / "checkout"
    if not checkout.is_dir():
        archive = subprocess.check_output(["git", "archive", RELEASED_COMMIT], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(checkout, filter="data")
    return checkout


def environment_for(checkout):
    """Makes Python, and each job that Snakemake starts, import seisrate from `checkout`."""
    return os.environ | {"PYTHONPATH": str(checkout / "scripts"), "PYTHONDONTWRITEBYTECODE": ""}
