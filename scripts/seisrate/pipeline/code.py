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
_OWN_IMPORT = re.compile(r"\n *from seisrate([\w.]*) import (\([^)]*\)|.*)")
_ANY_IMPORT = re.compile(r"\n *(?:from (\w+)[\w.]* import [\w(]|import (\w+)[\w.]*(?: as \w+)? *(?=[#\n]))")
_RESOURCE = re.compile(r'resource\("([^"]+)"\)')
_WHOLE_STUDY = PACKAGE / "study" / "study.py"


@dataclass(frozen=True)
class _File:
    sha256: bytes
    uses: list[Path]
    """The library's modules and the resources that it names."""
    imports: set[str]
    """The top-level name of everything that it imports."""


@cache
def files_used(step: str) -> frozenset[Path]:
    """Return a step's script, and every module and resource that can be reached from it."""
    reached = set()
    waiting = [ROOT / "scripts" / f"{step}.py"]
    while waiting:
        path = waiting.pop()
        if path not in reached:
            reached.add(path)
            waiting += _read(path).uses
    return frozenset(reached)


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
    uses = []
    # Every step takes its settings from the whole study, but works only with its own sections.
    if path != _WHOLE_STUDY:
        for module, names in _OWN_IMPORT.findall(code):
            uses += _module_files(module, re.findall(r"\w+", names))
    for name in _RESOURCE.findall(code):
        resource = ROOT / "resources" / name
        uses += [file for file in (resource, *resource.rglob("*")) if file.is_file()]
    if "iter_modules(__path__)" in code:  # The package of formats imports every module in its folder.
        uses += path.parent.glob("*.py")
    imports = {after_from or after_import for after_from, after_import in _ANY_IMPORT.findall(code)}
    return _File(hashlib.sha256(content).digest(), uses, imports)


def _module_files(module: str, names: list[str]) -> list[Path]:
    """Return the files that `from seisrate<module> import <names>` may run.

    The library's own `__init__.py` is left out. It only offers the Python interface, which no step calls.
    """
    parts = module.split(".")[1:]
    module_and_parents = [".".join(parts[:count]) for count in range(1, len(parts) + 1)]
    submodules = [".".join([*parts, name]) for name in names]
    modules = _library_modules()
    return [modules[name] for name in module_and_parents + submodules if name in modules]


@cache
def _library_modules() -> dict[str, Path]:
    """Return the file of each module and package by its name within the library, such as `catalog.merge`."""
    modules = {}
    for path in PACKAGE.rglob("*.py"):
        dotted = ".".join(path.parts[len(PACKAGE.parts) :])
        modules[dotted.removesuffix(".py").removesuffix(".__init__")] = path
    return modules
