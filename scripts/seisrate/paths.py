"""Where the product's own files are, and how to name, hash and write a file safely."""

import hashlib
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
DEFAULT_STUDY = ROOT / "config" / "default.yaml"

Locate = Callable[[str], Path]
"""Turns a file's name, as the study wrote it, into the file on disk."""


def resource(name: str) -> Path:
    """A reference file or folder. Pass a literal: that is how a step's code hash finds it."""
    return ROOT / "resources" / name


def slug(name: str) -> str:
    """A user's name as a file name: unchanged if it is plain, else made plain and kept distinct.

    >>> slug("utah-raw"), slug("a & b; $(x)")[:6]
    ('utah-raw', 'a_b_x-')
    """
    if re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,79}", name):
        return name
    plain = "_".join(re.findall(r"[A-Za-z0-9]+", name))[:60] or "name"
    return f"{plain}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)
