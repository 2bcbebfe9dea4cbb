"""The code that one step can reach: its hash, and the packages that it imports.

Both come from reading the import lines, from the step's script down. So they cannot fall behind the code, and an edit
to the declustering rebuilds no fault.
"""

import hashlib
import re
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from seisrate.paths import PACKAGE, ROOT

# Patterns take a tenth of the time of Python's own parser, and every run pays for this. A test holds them to it.
_OWN_IMPORT = re.compile(r"^ *from seisrate([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_ANY_IMPORT = re.compile(
    r"^ *(?:from (\w+)[\w.]* import [\w(]|import (\w+)[\w.]*(?: as \w+)? *(?:#.*)?$)", re.MULTILINE
)
_RESOURCE = re.compile(r'\bresource\("([^"]+)"\)')


@dataclass(frozen=True)
class _File:
    sha256: bytes
    uses: list[Path]
    """The library's modules and the resources that it names."""
    imports: set[str]
    """The top-level name of everything that it imports."""


def files_used(step: str) -> set[Path]:
    """Return a step's script, and every module and resource that can be reached from it."""
    reached = set()
    waiting = [ROOT / "scripts" / f"{step}.py"]
    while waiting:
        path = waiting.pop()
        if path not in reached:
            reached.add(path)
            waiting += _read(path).uses
    return reached


def code_hash(step: str) -> str:
    """Return one hash of the contents of those files. Their place and their age do not count."""
    hashes = sorted(_read(path).sha256 for path in files_used(step))
    return hashlib.sha256(b"".join(hashes)).hexdigest()


def imported_packages(step: str) -> set[str]:
    """Return what a step imports from outside seisrate and Python, by the names that it imports them under."""
    names = set()
    for path in files_used(step):
        # Every step reaches the study's models, which check settings and compute nothing.
        if path.parent != PACKAGE / "study":
            names |= _read(path).imports
    # Python's time zones are no package, but their rules come in one.
    in_python = sys.stdlib_module_names - {"zoneinfo"}
    return names - in_python - {"seisrate"}


@cache
def _read(path: Path) -> _File:
    content = path.read_bytes()
    code = content.decode() if path.suffix == ".py" else ""
    candidates = []
    for module, names in _OWN_IMPORT.findall(code):
        candidates += _module_files(module, re.findall(r"\w+", names))
    for name in _RESOURCE.findall(code):
        resource = ROOT / "resources" / name
        candidates += [resource, *resource.rglob("*")]
    if "iter_modules(__path__)" in code:  # The package of formats imports every module in its folder.
        candidates += path.parent.glob("*.py")
    if path == PACKAGE / "study" / "study.py":
        candidates = []  # Every step takes its settings from the whole study, but works only with its own sections.
    uses = [candidate for candidate in candidates if candidate.is_file()]
    imports = {after_from or after_import for after_from, after_import in _ANY_IMPORT.findall(code)}
    return _File(hashlib.sha256(content).digest(), uses, imports)


def _module_files(module: str, names: list[str]) -> list[Path]:
    """Return the files that `from seisrate<module> import <names>` may run.

    The library's own `__init__.py` is left out. It only offers the Python interface, which no step calls.
    """
    files = []
    place = PACKAGE
    for part in module.split(".")[1:]:
        place = place / part
        files.append(place / "__init__.py")
    if not place.is_dir():
        return [*files, place.with_suffix(".py")]
    for name in names:
        files += [place / f"{name}.py", place / name / "__init__.py"]
    return files
