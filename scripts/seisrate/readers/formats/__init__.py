"""One module for each format that is more than a table, found by being in this folder.

A module has `recognises(head)`, which looks at the start of the text, and `read(file, reading)`,
which returns RawRows. Its file name is the format's name.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


@cache
def modules() -> dict[str, ModuleType]:
    return {found.name: import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)}
