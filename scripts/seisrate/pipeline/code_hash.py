"""A hash of the code and the resources that one rule's script can reach."""

import hashlib
import re
from functools import cache
from pathlib import Path

from seisrate.paths import PACKAGE, ROOT

_IMPORT = re.compile(r"^\s*from seisrate([\w.]*) import (\([^)]*\)|.*)", re.M)
_RESOURCE = re.compile(r"\bresource\(\"([^\"]+)\"\)")


@cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    """A file's hash, and the files that it names."""
    content, uses = path.read_bytes(), []
    code = content.decode() if path.suffix == ".py" else ""
    for module, names in _IMPORT.findall(code):
        base = PACKAGE.joinpath(*module.split("."))
        uses += [base.with_suffix(".py"), base / "__init__.py"]
        for name in re.findall(r"\w+", names) if base.is_dir() else []:
            uses += [base / f"{name}.py", base / name / "__init__.py"]
    for name in _RESOURCE.findall(code):
        uses += [ROOT / "resources" / name, *(ROOT / "resources" / name).glob("*")]
    if path.name == "__init__.py" and "iter_modules" in code:
        uses += path.parent.glob("*.py")
    return hashlib.sha256(content).digest(), [used for used in uses if used.is_file()]


def files_used(rule: str) -> set[Path]:
    waiting, seen = [ROOT / "scripts" / f"{rule}.py"], set()
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += _read(path)[1]
    return seen


def code_hash(rule: str) -> str:
    return hashlib.sha256(b"".join(sorted(_read(path)[0] for path in files_used(rule)))).hexdigest()
