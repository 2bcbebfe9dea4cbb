"""The `recurrence` section: one entry for each fit."""

import math
from itertools import pairwise
from typing import Literal, Self

from pydantic import ValidatorFunctionWrapHandler, field_validator, model_validator

from seisrate.earth.times import decimal_year
from seisrate.study.base import REQUIRED, Name, RegionRef, Section, Time, key
from seisrate.study.catalog import Rounding, number_or_fitted

_FLOAT_ERROR = 1e-6
_EDGE_MISMATCH = 1e-4
"""A completeness magnitude may miss its bin edge by this much."""
_MOST_EDGES_LISTED = 12


class CompleteFrom(Section):
    """One row of a completeness table."""

    magnitude: float = key(REQUIRED, "The lower edge of a bin.", ge=-3, le=10)
    start: Time = key(REQUIRED, "From when that bin, and those above it, are complete.")


class Prior(Section):
    """A normal prior on b."""

    mean: float = key(REQUIRED, "The prior's b.", gt=0, le=3)
    sigma: float = key(REQUIRED, "Its standard deviation.", gt=0)


class Fit(Section):
    """One Gutenberg-Richter fit: which mainshocks it counts, in which bins, and how."""

    name: Name = key(REQUIRED, "The value of `fit` in the tables.")
    region: RegionRef | None = key(None, "Count the mainshocks here. Default: the whole catalog.")
    bin_width: float = key(REQUIRED, "In magnitude units.", ge=0.01)
    m_max: float = key(REQUIRED, "The top of the last bin, and of the fitted distribution.", le=11)
    completeness: list[CompleteFrom] = key(REQUIRED, "A table, in any order, or `estimate`.", min_length=1)
    m_min: float | None = key(None, "The first bin's lower edge. Needed with `completeness: estimate`.", ge=-3)
    end: Time | None = key(None, "The end of counting. Default: `period.end`.")
    rounding: Rounding | None = key(None, "Overrides `catalog.magnitudes.rounding`.")
    n_star_b: float | Literal["fitted"] | None = key(None, "The b in N*. Overrides `catalog.magnitudes.b_value`.")
    fixed_b: float | None = key(None, "Hold b at this and fit only the rate.", gt=0, le=3)
    b_prior: Prior | None = key(None, "Or give b a normal prior.")

    _n_star_b = field_validator("n_star_b", mode="before")(number_or_fitted)

    @field_validator("completeness", mode="wrap")
    @classmethod
    def _table_or_estimate(cls, value: object, read_table: ValidatorFunctionWrapHandler) -> list[CompleteFrom] | str:
        """Keep the word `estimate` as it is, and sort a table by magnitude."""
        if value == "estimate":
            return "estimate"
        if isinstance(value, str):
            raise ValueError("write a list of {magnitude, start}, or `estimate`")
        return sorted(read_table(value), key=lambda row: row.magnitude)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fixed_b is not None and self.b_prior is not None:
            raise ValueError("give `fixed_b` or `b_prior`, not both")
        self._check_magnitude_range()
        self._check_table()
        return self

    def _check_magnitude_range(self) -> None:
        if self.is_estimated and self.m_min is None:
            raise ValueError("`completeness: estimate` needs `m_min`, the lower edge of the first bin")
        if self.m_min is not None and abs(self.m_min - self.first_edge) > _FLOAT_ERROR:
            raise ValueError(f"`m_min` must be the first completeness magnitude, {self.first_edge:g}")
        highest_named_edge = self.table[-1].magnitude if self.table else self.first_edge
        if self.m_max <= highest_named_edge:
            raise ValueError("`m_max` must be above `m_min` and every completeness magnitude")

    def _check_table(self) -> None:
        for row in self.table:
            bins_below = (row.magnitude - self.first_edge) / self.bin_width
            if abs(bins_below - round(bins_below)) > _EDGE_MISMATCH:
                edges = ", ".join(f"{edge:g}" for edge in self.edges()[:_MOST_EDGES_LISTED])
                raise ValueError(f"completeness magnitude {row.magnitude:g} is not a bin edge. Use one of {edges}")
        for lower, upper in pairwise(self.table):
            if lower.magnitude == upper.magnitude:
                raise ValueError(f"completeness magnitude {lower.magnitude:g} is given twice")

    @property
    def place(self) -> str:
        """Where the fit stands in the study, as a message names it."""
        return f"recurrence[{self.name}]"

    @property
    def is_estimated(self) -> bool:
        """Whether `completeness` is the word `estimate`, and not a table."""
        return isinstance(self.completeness, str)

    @property
    def is_spread(self) -> bool:
        """Whether an event is shared among the bins that its rounding interval overlaps."""
        return self.rounding == "spread"

    @property
    def table(self) -> list[CompleteFrom]:
        """The rows of the completeness table, by rising magnitude. There are none if the years are estimated."""
        return [] if self.is_estimated else self.completeness

    @property
    def first_edge(self) -> float:
        """The lower edge of the first bin."""
        if self.table:
            return self.table[0].magnitude
        return self.m_min or 0.0

    def edges(self) -> list[float]:
        """Return the bin edges, from the first up to `m_max`. The last bin may be narrower than the others.

        >>> Fit(name="zone", completeness="estimate", m_min=3, bin_width=0.7, m_max=5).edges()
        [3.0, 3.7, 4.4, 5.0]
        """
        bin_count = math.ceil((self.m_max - self.first_edge) / self.bin_width - _FLOAT_ERROR)
        lower_edges = [round(self.first_edge + number * self.bin_width, 6) for number in range(bin_count)]
        return [*lower_edges, self.m_max]

    def start_years(self) -> list[float]:
        """Return each bin's start as a decimal year: that of the table's last row at or below the bin's lower edge.

        >>> table = [{"magnitude": 3, "start": 1980}, {"magnitude": 5, "start": 1900}]
        >>> Fit(name="zone", completeness=table, bin_width=1, m_max=7).start_years()
        [1980.0, 1980.0, 1900.0, 1900.0]
        """
        years = []
        for lower_edge in self.edges()[:-1]:
            rows_at_or_below = [row for row in self.table if row.magnitude <= lower_edge + _EDGE_MISMATCH]
            years.append(decimal_year(rows_at_or_below[-1].start))
        return years
