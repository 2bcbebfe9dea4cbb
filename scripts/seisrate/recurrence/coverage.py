"""Warnings for a fit that reaches beyond its catalog, in time, in area or in magnitude.

A fit takes the absence of events as evidence. Where the catalog does not reach, that makes the rate too low.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.regions import shared_fraction
from seisrate.earth.time_arrays import decimal_years
from seisrate.earth.times import Moment, decimal_year
from seisrate.paths import Locate
from seisrate.recurrence.bins import EDGE_TOLERANCE, Bins
from seisrate.study.base import Region
from seisrate.study.outlines import shape
from seisrate.study.recurrence import Fit

_EMPTY_SHARE = 0.1
"""A stretch without events is remarked on only if it is more than this share of the time, and events were due in it."""
_EVENTS_DUE_AT_END = 10
_EVENTS_DUE_AT_START = 5
_MOST_AREA_OUTSIDE = 0.005
_MAGNITUDE_STEP = 0.01
"""The catalog's uniform magnitudes are rounded to this."""
_TEN_THOUSANDTHS = 1e4
"""A year that is taken from an event is given to four decimals, which is about an hour."""


@dataclass(frozen=True)
class CatalogSpan:
    """The decimal years of a catalog's first and last events, and how many events it has."""

    first_year: float
    last_year: float
    event_count: int

    @classmethod
    def from_times(cls, time: Array) -> "CatalogSpan":
        """Return the span of events at these ticks."""
        first_year, last_year = decimal_years(np.array([time.min(), time.max()]))
        return cls(first_year, last_year, len(time))

    @property
    def years(self) -> float:
        """The time from the first event to the last."""
        return self.last_year - self.first_year

    def start_year(self, start: Moment | None) -> float:
        """Return the study's start as a decimal year or, if it gives none, the year of the first event."""
        if start is None:
            return float(np.round(self.first_year, 4))
        return decimal_year(start)

    def end_year(self, end: Moment | None) -> float:
        """Return a fit's end as a decimal year or, if it gives none, a year just after the last event."""
        if end is None:
            # The end itself is left out, so it must move up even from an event that lies exactly on a round value.
            return float(np.ceil(self.last_year * _TEN_THOUSANDTHS + 1e-6) / _TEN_THOUSANDTHS)
        return decimal_year(end)


def period_warnings(fit: Fit, bins: Bins, magnitude: Array, span: CatalogSpan) -> list[str]:
    """Return warnings for periods that outrun the catalog, and for a mainshock outside them that is above `m_max`.

    `magnitude` is that of the mainshocks in the fit's region, at any time.
    """
    warnings = []
    if fit.end is None:
        warnings.append(f"counting ends at the last event, {span.last_year:.2f}; set `period.end`")
    elif _ends_long_after_catalog(bins, span):
        warnings.append(f"counting ends in {bins.end_year:g}, but the catalog's last event is in {span.last_year:.2f}")
    if _starts_long_before_catalog(bins, magnitude, span):
        start = bins.start_years.min()
        warnings.append(f"counting starts in {start:g}, but the catalog's first event is in {span.first_year:.2f}")
    if (magnitude > fit.m_max + EDGE_TOLERANCE).any():
        warnings.append(f"a mainshock outside the periods has M {magnitude.max():g}, above `m_max`")
    return [f"{fit.name}: {warning}" for warning in warnings]


def _ends_long_after_catalog(bins: Bins, span: CatalogSpan) -> bool:
    empty_years = bins.end_year - span.last_year
    years_until_events_are_due = _EVENTS_DUE_AT_END * span.years / span.event_count
    return empty_years > max(_EMPTY_SHARE * bins.years.min(), years_until_events_are_due)


def _starts_long_before_catalog(bins: Bins, magnitude: Array, span: CatalogSpan) -> bool:
    empty_years = span.first_year - bins.start_years.min()
    # Only events as large as the bin with the earliest start could have been recorded that early.
    large_count = (magnitude >= bins.edges[bins.start_years.argmin()]).sum()
    share_until_events_are_due = _EVENTS_DUE_AT_START / max(large_count, 1)
    return empty_years > span.years * max(_EMPTY_SHARE, share_until_events_are_due)


def extent_warnings(
    fits: Sequence[Fit],
    completeness: pd.DataFrame,
    catalog_region: Region | None,
    minimum: float | None,
    locate: Locate = Path,
) -> list[str]:
    """Return warnings for fits that need events from outside the catalog's region, or below its `minimum` magnitude.

    `completeness` is the table that `mark_complete` gives.
    """
    catalog_outline = None if catalog_region is None else shape(catalog_region, locate)
    warnings = []
    for fit in fits:
        if catalog_outline is not None and fit.region is not None:
            share_outside = 1 - shared_fraction(shape(fit.region, locate), catalog_outline)
            if share_outside > _MOST_AREA_OUTSIDE:
                warnings.append(
                    f"{fit.name}: {share_outside:.0%} of its region is outside `catalog.region`, so its rate is too low"
                )
        if minimum is not None and fit.is_spread:
            coarsest_step = completeness.rounding[completeness.fit == fit.name].max()
            lowest_needed = fit.first_edge - coarsest_step / 2
            if minimum > lowest_needed + _MAGNITUDE_STEP:
                warnings.append(
                    f"{fit.name}: `rounding: spread` needs events down to M {lowest_needed:.2f}, "
                    "below `minimum`; lower it"
                )
    return warnings
