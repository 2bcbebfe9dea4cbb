"""What a column, a rule and a table are, and short ways to declare each kind of column."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from seisrate.paths import slug

if TYPE_CHECKING:
    import pandas as pd

ColumnType = Literal["text", "number", "integer", "flag", "time"]


@dataclass(frozen=True)
class Column:
    """One column. Its schema check, its Parquet metadata and its line in docs/tables.md all come from this."""

    name: str
    type: ColumnType
    meaning: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    values: tuple[str, ...] = ()
    """The only words that it may hold. Empty allows any."""
    is_optional: bool = False
    is_added: bool = False
    """Whether a table that an earlier release wrote may lack it. It is then read as empty."""
    may_be_minus_infinity: bool = False


@dataclass(frozen=True)
class Rule:
    """What must hold between a table's columns or between its rows. `rules.py` declares the common kinds."""

    text: str
    """The rule in words, for docs/tables.md and for the error."""
    columns: list[Column]
    holds: Callable[["pd.DataFrame"], "pd.Series"]
    """Takes those columns of the table, and returns whether each row keeps the rule."""


@dataclass(frozen=True)
class Table:
    """One Parquet file of a results folder."""

    pattern: str
    """Its path, without `.parquet`. In a table that each catalog source has, `<source>` stands for that source."""
    row: str
    """Completes "one row for each ..."."""
    columns: list[Column]
    key: list[Column] = field(default_factory=list)
    """The columns that together are unique."""
    rules: list[Rule] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The short name, such as `fits`."""
        return self.pattern.rsplit("/", 1)[-1]

    @property
    def column_names(self) -> list[str]:
        """The names of the columns, in order."""
        return [column.name for column in self.columns]

    @property
    def is_per_source(self) -> bool:
        """Whether each catalog source has a table of this kind."""
        return "<source>" in self.pattern

    def column(self, name: str) -> Column:
        """Return the column of this name."""
        return self.columns[self.column_names.index(name)]

    def path(self, source: str = "") -> str:
        """Return the file's path within a results folder."""
        return self.pattern.replace("<source>", slug(source)) + ".parquet"


def optional(column: Column) -> Column:
    """Return the column, allowed to be empty."""
    return replace(column, is_optional=True)


def added(column: Column) -> Column:
    """Return the column, for a table that has been released without it. It is optional."""
    return replace(column, is_optional=True, is_added=True)


def text(name: str, meaning: str, values: tuple[str, ...] = ()) -> Column:
    """Declare a column of text."""
    return Column(name, "text", meaning, values=values)


def flag(name: str, meaning: str) -> Column:
    """Declare a column of true and false."""
    return Column(name, "flag", meaning)


def count(name: str, meaning: str) -> Column:
    """Declare a column of whole numbers, from 0."""
    return Column(name, "integer", meaning, low=0)


def number(name: str, meaning: str, unit: str = "", low: float = -math.inf, high: float = math.inf) -> Column:
    """Declare a column of finite numbers."""
    return Column(name, "number", meaning, unit, low, high)


def magnitude(name: str, meaning: str) -> Column:
    """Declare a column of moment magnitudes."""
    return number(name, meaning, "M", low=-10, high=15)


def rate(name: str, meaning: str) -> Column:
    """Declare a column of annual rates."""
    return number(name, meaning, "1/year", low=0)


def share(name: str, meaning: str) -> Column:
    """Declare a column of weights or probabilities. A sum of weights may pass 1 by a rounding error."""
    return number(name, meaning, low=0, high=1 + 1e-9)
