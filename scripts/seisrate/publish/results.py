"""The tables of a build, read when first wanted."""

from collections.abc import Callable

import pandas as pd

from seisrate.tables.frames import empty


class Results:
    """A table that the study does not have is empty."""

    def __init__(self, has: Callable[[str], bool], read: Callable[[str], pd.DataFrame]):
        self.has, self._read = has, read
        self._known: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._known:
            self._known[name] = self._read(name) if self.has(name) else empty(name)
        return self._known[name]

    def of(self, name: str, column: str, value: object) -> pd.DataFrame:
        return self[name][self[name][column] == value]
