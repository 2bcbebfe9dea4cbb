"""Warnings for a fit that reaches beyond its catalog, in time, in area or in magnitude.

A fit takes the absence of events as evidence. Where the catalog does not reach, that makes the rate too low.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.regions import Shape, shared_fraction
from seisrate.earth.time_arrays import decimal_years
from seisrate.earth.times import Moment, decimal_year
from seisrate.messages import Message
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, Bins, bin_of
from seisrate.recurrence.completeness.gaps import is_in_gap, observed_years
from seisrate.recurrence.completeness.rounding import FINEST_STEP
from seisrate.recurrence.events import EventArrays
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.wording import counted

_EMPTY_SHARE = 0.1
"""A stretch without events gets a warning only if it is more than this share of the time, and events were due in it."""
_EVENTS_DUE_AT_END = 10
_EVENTS_DUE_AT_START = 5
_MOST_AREA_OUTSIDE = 0.005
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


def span_warnings(fit: Fit, bins: Bins, magnitude: Array, span: CatalogSpan) -> list[Message]:
    """Return warnings for periods that outrun the whole catalog.

    `magnitude` is that of the mainshocks in the fit's region, at any time.
    """
    warnings = []
    if fit.end is None:
        warnings.append(
            Message(
                "no_end",
                f"counting ends at the last event, {span.last_year:.2f}, since no end is given. Any quiet time after "
                "that event should count too, so the rates may be a little too high. Give the fit, or the study's "
                "`period`, an `end`",
            )
        )
    elif _ends_long_after_catalog(bins, span):
        share = min(observed_years(span.last_year, bins.end_year, bins.gaps) / bins.years.min(), 1)
        warnings.append(
            Message(
                "ends_after_catalog",
                f"counting ends in {bins.end_year:g}, but the catalog's last event is in {span.last_year:.2f}. Events "
                f"were due in between, so the rates are up to {share:.0%} too low. Bring the catalog up to date, or "
                "end the period where it ends",
            )
        )
    if _starts_long_before_catalog(bins, magnitude, span):
        start = bins.start_years.min()
        share = min(observed_years(start, span.first_year, bins.gaps) / bins.years.max(), 1)
        warnings.append(
            Message(
                "starts_before_catalog",
                f"counting starts in {start:g}, but the catalog's first event is in {span.first_year:.2f}. Events "
                f"were due in between, so the rate of the bins that start then is up to {share:.0%} too low. Add an "
                "older source, or start `completeness` later",
            )
        )
    return warnings


def left_out_warnings(bins: Bins, mainshocks: EventArrays) -> list[Message]:
    """Return warnings for mainshocks that are not counted, and that belie the fit's `m_max` or its `gaps`."""
    warnings = []
    m_max = bins.edges[-1]
    if (mainshocks.magnitude > m_max + EDGE_TOLERANCE).any():
        warnings.append(
            Message(
                "above_m_max",
                f"a mainshock outside the periods has M {mainshocks.magnitude.max():g}, above `m_max`, {m_max:g}. No "
                "earthquake should exceed `m_max`, and the fit gives those above it a rate of 0. Raise `m_max`",
            )
        )
    if bins.gaps:
        years = decimal_years(mainshocks.time)
        bin_number = bin_of(mainshocks.magnitude, bins.edges)
        would_count = (bin_number >= 0) & (years >= bins.start_years[bin_number]) & (years < bins.end_year)
        in_gaps = mainshocks.magnitude[would_count & is_in_gap(years, bins.gaps)]
        if len(in_gaps):
            warnings.append(
                Message(
                    "events_in_gaps",
                    f"its `gaps` hold {counted(len(in_gaps), 'mainshock')}, up to M {in_gaps.max():g}, where nothing "
                    "should have been recorded. They are left out with those years, which costs data but does not bias "
                    "the rates. Check the dates of the gaps",
                )
            )
    return warnings


def _ends_long_after_catalog(bins: Bins, span: CatalogSpan) -> bool:
    empty_years = observed_years(span.last_year, bins.end_year, bins.gaps)
    years_until_events_are_due = _EVENTS_DUE_AT_END * span.years / span.event_count
    return bool(empty_years > max(_EMPTY_SHARE * bins.years.min(), years_until_events_are_due))


def _starts_long_before_catalog(bins: Bins, magnitude: Array, span: CatalogSpan) -> bool:
    empty_years = observed_years(bins.start_years.min(), span.first_year, bins.gaps)
    # Only events as large as the bin with the earliest start could have been recorded that early.
    large_count = (magnitude >= bins.edges[bins.start_years.argmin()]).sum()
    share_until_events_are_due = _EVENTS_DUE_AT_START / max(large_count, 1)
    return bool(empty_years > span.years * max(_EMPTY_SHARE, share_until_events_are_due))


def extent_warnings(
    fits: Sequence[ResolvedFit], completeness: pd.DataFrame, catalog_outline: Shape | None, minimum: float | None
) -> list[Message]:
    """Return warnings for fits that need events from outside the catalog's region, or below its `minimum` magnitude.

    `completeness` is the table that `mark_complete` gives.
    """
    warnings = []
    for fit in fits:
        if catalog_outline is not None and fit.outline is not None:
            share_outside = 1 - shared_fraction(fit.outline, catalog_outline)
            if share_outside > _MOST_AREA_OUTSIDE:
                warnings.append(
                    Message(
                        "outside_catalog_region",
                        f"{share_outside:.0%} of its region is outside `catalog.region`, where the catalog "
                        "has no events. Its rate lacks the earthquakes of that part. Widen `catalog.region`, or "
                        "check that the fit's `west` and `east` are not swapped",
                        fit.name,
                    )
                )
        if minimum is not None and fit.is_spread:
            coarsest_step = completeness.rounding[completeness.fit == fit.name].max()
            lowest_needed = fit.first_edge - coarsest_step / 2
            if minimum > lowest_needed + FINEST_STEP:
                warnings.append(
                    Message(
                        "minimum_cuts_spread",
                        f"`rounding: spread` needs events down to M {lowest_needed:.2f}, but `minimum` cuts the "
                        f"catalog at {minimum:g}. The first bin lacks their shares, which lowers its rate and b. "
                        "Lower `minimum`",
                        fit.name,
                    )
                )
    return warnings
