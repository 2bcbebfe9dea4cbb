"""The catalog formats that are more than a table. Each is one module, which is found by being in this folder.

The module's name is the format's name, and it has two functions:

- `recognises(head: str) -> bool` says whether the start of a file's text is in this format.
- `read(file: RawFile, reading: Reading) -> RawRows` sorts the file's text into fields, and leaves the reading of
  numbers and dates to `interpret.py`.

A format whose columns a study may name with `columns` and `measures` also sets `HAS_COLUMNS = True`.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


@cache
def modules() -> dict[str, ModuleType]:
    """Return the module of each format by the format's name, in alphabetical order."""
    return {module.name: import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)}
