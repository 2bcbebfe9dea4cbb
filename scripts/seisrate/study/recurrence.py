"""The `recurrence` section: one entry for each fit."""

import math
from typing import Any, Literal, Self

from pydantic import ValidatorFunctionWrapHandler, field_validator, model_validator

from seisrate.earth.times import decimal_year
from seisrate.study.base import REQUIRED, Name, RegionRef, Section, Time, key
from seisrate.study.catalog import Rounding, number_or_fitted


class CompleteFrom(Section):
    magnitude: float = key(REQUIRED, "The lower edge of a bin.", ge=-3, le=10)
    start: Time = key(REQUIRED, "From when that bin, and those above it, are complete.")


class Prior(Section):
    mean: float = key(REQUIRED, "The prior's b.", gt=0, le=3)
    sigma: float = key(REQUIRED, "Its standard deviation.", gt=0)


class Fit(Section):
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
    def _table_or_estimate(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        if value == "estimate":
            return value
        if isinstance(value, str):
            raise ValueError("write a list of {magnitude, start}, or `estimate`")
        return sorted(handler(value), key=lambda row: row.magnitude)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fixed_b is not None and self.b_prior is not None:
            raise ValueError("give `fixed_b` or `b_prior`, not both")
        if self.is_estimated and self.m_min is None:
            raise ValueError("`completeness: estimate` needs `m_min`, the lower edge of the first bin")
        if self.m_min is not None and abs(self.m_min - self.first_edge) > 1e-6:
            raise ValueError(f"`m_min` must be the first completeness magnitude, {self.first_edge:g}")
        if self.m_max <= max([self.first_edge, *(row.magnitude for row in self.table)]):
            raise ValueError("`m_max` must be above `m_min` and every completeness magnitude")
        for row in self.table:
            steps = (row.magnitude - self.first_edge) / self.bin_width
            if abs(steps - round(steps)) > 1e-4:
                edges = ", ".join(f"{edge:g}" for edge in self.edges()[:12])
                raise ValueError(f"completeness magnitude {row.magnitude:g} is not a bin edge. Use one of {edges}")
        for lower, upper in zip(self.table, self.table[1:], strict=False):
            if lower.magnitude == upper.magnitude:
                raise ValueError(f"completeness magnitude {lower.magnitude:g} is given twice")
        return self

    @property
    def is_estimated(self) -> bool:
        return isinstance(self.completeness, str)

    @property
    def table(self) -> list[CompleteFrom]:
        return [] if self.is_estimated else self.completeness

    @property
    def first_edge(self) -> float:
        return self.table[0].magnitude if self.table else self.m_min or 0.0

    def edges(self) -> list[float]:
        """Bin edges up to `m_max`. The last bin may be narrower."""
        count = math.ceil((self.m_max - self.first_edge) / self.bin_width - 1e-6)
        return [round(self.first_edge + step * self.bin_width, 6) for step in range(count)] + [self.m_max]

    def start_years(self) -> list[float]:
        """Each bin takes the start of the last row at or below its lower edge."""
        return [
            decimal_year([row for row in self.table if row.magnitude <= edge + 1e-4][-1].start)
            for edge in self.edges()[:-1]
        ]
