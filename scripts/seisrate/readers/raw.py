"""What every format's reader returns: the file's own text, sorted into fields but not yet interpreted."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from seisrate.arrays import Array


@dataclass
class RawMeasures:
    """A column of size measures. Each attribute is a column of text, or one value for all."""

    value: pa.Array
    scale: pa.Array | str | None
    agency: pa.Array | str | None = None
    sigma: pa.Array | float | None = None
    rounding: pa.Array | float | None = None
    rows: Array | None = None
    """The row that each belongs to. None means one to a row."""
    missing: Sequence[str] = ()
    title: str = "magnitude"


@dataclass
class RawRows:
    format: str
    line: Array
    text: pa.Array
    fields: dict[str, pa.Array]
    """Columns of text under the names in `study.sources.FIELDS`, and `note`."""
    measures: list[RawMeasures]
    """A row's first magnitude that is present is its preferred one."""
    problems: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    depth_unit: str = "km"
    scales: dict[str, str] = field(default_factory=dict)
    matched: dict[str, str] = field(default_factory=dict)
    """For a table, what each header was read as."""
    ignored: list[str] = field(default_factory=list)


def _column(words: Sequence[str | None]) -> pa.Array:
    return pa.array(words, pa.large_string())


class Collector:
    """Builds RawRows for a format that is read one event at a time."""

    def __init__(self, format_name: str):
        self.format = format_name
        self.lines: list[int] = []
        self.texts: list[str] = []
        self.events: list[dict[str, str | None]] = []
        self.sizes: list[tuple[int, str | None, str | None, str | None, str | None]] = []
        self.problems: dict[int, str] = {}

    def event(self, line: int, text: str, **fields: str | None) -> None:
        self.lines.append(line)
        self.texts.append(text)
        self.events.append(fields)

    def reject(self, line: int, text: str, reason: str) -> None:
        self.problems[len(self.lines)] = reason
        self.event(line, text)

    def measure(
        self, value: str | None, scale: str | None, agency: str | None = None, sigma: str | None = None
    ) -> None:
        """A measure of the last event."""
        self.sizes.append((len(self.lines) - 1, value, scale, agency, sigma))

    def rows(self, notes: Sequence[str] = (), depth_unit: str = "km") -> RawRows:
        names = sorted({"time", "latitude", "longitude"}.union(*self.events))
        fields = {name: _column([event.get(name) for event in self.events]) for name in names}
        owner, *words = zip(*self.sizes, strict=True) if self.sizes else [()] * 5
        value, scale, agency, sigma = map(_column, words)
        measures = RawMeasures(value, scale, agency, sigma, rows=np.array(owner, np.int64))
        lines = np.array(self.lines, np.int64)
        return RawRows(
            self.format, lines, _column(self.texts), fields, [measures], self.problems, list(notes), depth_unit
        )
