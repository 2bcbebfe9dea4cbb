"""The keys of one fit. `fit_entries.py` has the entries of the `recurrence` section, which give the fits."""

import math
from itertools import pairwise
from typing import Literal, Self

from pydantic import (
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from seisrate.earth.times import decimal_year
from seisrate.messages import Message
from seisrate.study.base import REQUIRED, KeysDisagree, Name, RegionRef, Section, Time, key
from seisrate.study.catalog import Rounding, number_or_fitted
from seisrate.study.mechanisms import HypocentralDepths, Mechanisms
from seisrate.study.site_hazard.source_kinds import slab_setting
from seisrate.study.slabs import Classes

_FLOAT_ERROR = 1e-6
_EDGE_MISMATCH = 1e-4
"""A magnitude of completeness this near a bin edge is on it."""


class CompleteFrom(Section):
    """One row of a completeness table: a magnitude of completeness, and the time from which it holds."""

    magnitude: float = key(REQUIRED, "The magnitude of completeness, usually the lower edge of a bin.", ge=-3, le=10)
    start: Time = key(REQUIRED, "From when the bins that start at or above it are complete.")


class Prior(Section):
    """A normal prior on b."""

    mean: float = key(REQUIRED, "The prior's b.", gt=0, le=3)
    sigma: float = key(REQUIRED, "Its standard deviation.", gt=0)


class MaximumPrior(Section):
    """A normal prior on the maximum magnitude."""

    mean: float = key(REQUIRED, "The prior's maximum magnitude.", ge=5, le=10)
    sigma: float = key(REQUIRED, "Its standard deviation.", gt=0)


class Gap(Section):
    """A period in which nothing was recorded."""

    start: Time = key(REQUIRED, "The first moment without a record.")
    end: Time = key(REQUIRED, "When recording began again.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if decimal_year(self.start) >= decimal_year(self.end):
            raise ValueError("`start` must be before `end`")
        return self


class FitKeys(Section):
    """The keys that an entry of `recurrence` hands on to its fits as they are."""

    name: Name = key(REQUIRED, "The value of `fit` in the tables. A zone's is `<name>/<zone>`.")
    region: RegionRef | None = key(None, "Count the events here. Default: the whole catalog.")
    bin_width: float = key(REQUIRED, "In magnitude units.", ge=0.01)
    m_min: float | None = key(
        None, "The first bin's lower edge. Default: the table's lowest magnitude. `estimate` needs it.", ge=-3
    )
    end: Time | None = key(None, "The end of counting. Default: `period.end`.")
    gaps: list[Gap] = key([], "Periods in which nothing was recorded. They come out of the years observed.")
    min_depth_km: float | None = key(None, "Count only the events at or below this depth.")
    max_depth_km: float | None = key(None, "Count only those above this depth. One without a depth is at 0 km.")
    classes: Classes | None = key(None, "Count only the events of these tectonic classes.")
    slab: Name | None = key(None, "Count only those of this slab. Alone, it means interface, intraslab and outer rise.")
    events: Literal["mainshocks", "all"] | None = key(
        None, "`all` counts foreshocks and aftershocks too, and widens the intervals for them. Default: `mainshocks`."
    )
    rounding: Rounding | None = key(None, "Overrides `catalog.magnitudes.rounding`.")
    n_star_b: float | Literal["fitted"] | None = key(None, "The b in N*. Overrides `catalog.magnitudes.b_value`.")
    fixed_b: float | None = key(None, "Hold b at this and fit only the rate.", gt=0, le=3)
    b_prior: Prior | None = key(None, "Or give b a normal prior.")
    m_max_prior: MaximumPrior | None = key(None, "A prior for the EPRI estimate of the maximum magnitude.")
    upper_depth_km: float | None = key(None, "The top of its exported source. Default: that of `export.nrml`.", ge=0)
    lower_depth_km: float | None = key(None, "The bottom of that source. Neither selects any event.", gt=0)
    tectonic_region: Name | None = key(None, "Of that source. Default: that of `export.nrml`.")
    mechanisms: Mechanisms | None = key(None, "That source's nodal planes. Default: those of `export.nrml`.")
    depths_km: HypocentralDepths | None = key(None, "Its hypocentral depths. Default: those of `export.nrml`.")
    below_slab_km: HypocentralDepths | None = key(
        None, "Or their depths below the top of its `slab`. Default: 15, 20 and 35 km, or 0 for an interface."
    )

    _n_star_b = field_validator("n_star_b", mode="before")(number_or_fitted)

    @field_validator("completeness", mode="wrap", check_fields=False)
    @classmethod
    def _table_or_estimate(cls, value: object, read_table: ValidatorFunctionWrapHandler) -> object:
        """Keep the word `estimate` as it is, and sort a table by magnitude."""
        if value == "estimate":
            return "estimate"
        if isinstance(value, str):
            raise ValueError("write a list of {magnitude, start}, or `estimate`")
        table = read_table(value)
        return table and sorted(table, key=lambda row: row.magnitude)

    @property
    def place(self) -> str:
        """Where the fit stands in the study, as a message names it."""
        return f"recurrence[{self.name}]"

    @property
    def depth_range(self) -> tuple[float, float]:
        """The depths that count, in km: from the first up to, but not including, the second."""
        top = -math.inf if self.min_depth_km is None else self.min_depth_km
        bottom = math.inf if self.max_depth_km is None else self.max_depth_km
        return top, bottom

    @property
    def follows_slab(self) -> bool:
        """Whether its source takes its depths from its slab."""
        is_in_slab = slab_setting(self.classes) is not None and set(self.classes or []) != {"deep"}
        return self.slab is not None and is_in_slab and self.depths_km is None

    @property
    def counts_all_events(self) -> bool:
        """Whether it counts dependent events as well as mainshocks."""
        return self.events == "all"

    @property
    def kind_of_events(self) -> str:
        """What its rates are of, as the tables' column `events` has it."""
        return self.events or "mainshocks"

    @property
    def selects_classes(self) -> bool:
        """Whether it chooses events by their class or their slab."""
        return self.classes is not None or self.slab is not None

    def gap_years(self) -> list[tuple[float, float]]:
        """Return the start and the end of each gap as decimal years, in order. Gaps that overlap are joined."""
        joined: list[tuple[float, float]] = []
        for start, end in sorted((decimal_year(gap.start), decimal_year(gap.end)) for gap in self.gaps):
            if joined and start <= joined[-1][1]:
                joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
            else:
                joined.append((start, end))
        return joined


class Fit(FitKeys):
    """One Gutenberg-Richter fit: which events it counts, in which bins, and how."""

    m_max: float = key(REQUIRED, "The top of the last bin, and of the fitted distribution.", le=11)
    completeness: list[CompleteFrom] = key(
        REQUIRED, "A table, in any order; the path of one, such as the proposal; or `estimate`.", min_length=1
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fixed_b is not None and self.b_prior is not None:
            raise KeysDisagree("give `fixed_b` or `b_prior`, not both", "fixed_b", "b_prior")
        top, bottom = self.depth_range
        if top >= bottom:
            raise KeysDisagree("`min_depth_km` must be less than `max_depth_km`", "min_depth_km", "max_depth_km")
        if self.upper_depth_km is not None and self.upper_depth_km >= (self.lower_depth_km or math.inf):
            raise KeysDisagree(
                "`upper_depth_km` must be less than `lower_depth_km`", "upper_depth_km", "lower_depth_km"
            )
        self._check_magnitude_range()
        self._check_table()
        return self

    def _check_magnitude_range(self) -> None:
        if self.is_estimated and self.m_min is None:
            raise KeysDisagree(
                "`completeness: estimate` needs `m_min`, the lower edge of the first bin", "m_min", "completeness"
            )
        if self.table and self.first_edge < self.table[0].magnitude - _FLOAT_ERROR:
            raise KeysDisagree(
                f"`m_min` is below the first magnitude of completeness, {self.table[0].magnitude:g}. Raise it",
                "m_min",
                "completeness",
            )
        highest_named_edge = max([self.first_edge, *(row.magnitude for row in self.table)])
        if self.m_max <= highest_named_edge:
            raise KeysDisagree(
                "`m_max` must be above `m_min` and every magnitude of completeness", "m_max", "m_min", "completeness"
            )

    def _check_table(self) -> None:
        for lower, upper in pairwise(self.table):
            if lower.magnitude == upper.magnitude:
                raise KeysDisagree(f"the magnitude of completeness {lower.magnitude:g} is given twice", "completeness")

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
        if self.m_min is not None:
            return self.m_min
        return self.table[0].magnitude

    def edges(self) -> list[float]:
        """Return the bin edges, from the first up to `m_max`. The last bin may be narrower than the others.

        >>> Fit(name="zone", completeness="estimate", m_min=3, bin_width=0.7, m_max=5).edges()
        [3.0, 3.7, 4.4, 5.0]
        >>> Fit(name="zone", completeness="estimate", m_min=3, bin_width=0.3333333, m_max=7).edges()[-2:]
        [6.666666, 7.0]
        """
        bin_count = math.ceil((self.m_max - self.first_edge) / self.bin_width - _FLOAT_ERROR)
        lower_edges = [round(self.first_edge + number * self.bin_width, 6) for number in range(bin_count)]
        if len(lower_edges) > 1 and lower_edges[-1] >= self.m_max:  # Rounding has left the last bin no width.
            lower_edges.pop()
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

    def rows_off_edges(self) -> list[Message]:
        """Return a note for each row of the table that lies inside a bin, and so applies only from the next."""
        edges = self.edges()
        notes = []
        for row in self.table:
            next_edge = next(edge for edge in edges if edge >= row.magnitude - _EDGE_MISMATCH)
            if row.magnitude < self.first_edge or next_edge <= row.magnitude + _EDGE_MISMATCH:
                continue
            is_overtaken = any(row.magnitude < other.magnitude <= next_edge + _EDGE_MISMATCH for other in self.table)
            outcome = "to no bin" if is_overtaken or next_edge == self.m_max else f"from M {next_edge:g}"
            notes.append(
                Message(
                    "row_off_edge",
                    f"the magnitude of completeness {row.magnitude:g} is not a bin edge, "
                    f"so its start, {decimal_year(row.start):g}, applies {outcome}",
                    self.name,
                )
            )
        return notes
