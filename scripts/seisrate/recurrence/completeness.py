"""Each fit's bins and periods, and which mainshocks lie inside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick, positions
from seisrate.earth.regions import contains, shared_fraction
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.earth.times import Moment, decimal_year
from seisrate.errors import InputError, located
from seisrate.paths import Locate
from seisrate.recurrence.change_point import Start, estimate_starts
from seisrate.recurrence.counting import Bins, bin_of, touched_bins
from seisrate.study.base import Region
from seisrate.study.outlines import shape
from seisrate.study.recurrence import Fit
from seisrate.tables.frames import stack_columns


@dataclass(frozen=True)
class Quakes:
    """The columns that a fit needs, as bare arrays. `row` is each event's place in its table."""

    row: Array
    time: Array
    longitude: Array
    latitude: Array
    magnitude: Array
    sigma: Array
    rounding: Array

    @classmethod
    def of(cls, events: pd.DataFrame) -> "Quakes":
        return cls(np.arange(len(events)), ticks(events.time), *(events[name].to_numpy() for name in QUAKE_COLUMNS[1:]))

    def __getitem__(self, rows: Array) -> "Quakes":
        return Quakes(*(getattr(self, column.name)[rows] for column in fields(self)))

    def reaching(self, fits: Sequence[Fit]) -> "Quakes":
        """Those large enough to touch a bin."""
        return self[self.magnitude + self.rounding / 2 >= min(fit.first_edge for fit in fits) - 1e-5]

    def within(self, fit: Fit, locate: Locate) -> "Quakes":
        return self[contains(shape(fit.region, locate), self.longitude, self.latitude)] if fit.region else self


QUAKE_COLUMNS = [column.name for column in fields(Quakes)][1:]


def propose_starts(quakes: Quakes, edges: Array, first: float, end: float) -> list[Start]:
    bins = bin_of(quakes.magnitude, edges)
    return estimate_starts(decimal_years(quakes.time[bins >= 0]), bins[bins >= 0], edges, first, end)


def first_year(events: pd.DataFrame, start: Moment | None) -> float:
    """Where the search for a start begins: the study's start, or the catalog's first event."""
    return float(decimal_years(ticks(events.time)).min().round(4)) if start is None else decimal_year(start)


def _bins(fit: Fit, quakes: Quakes, first: float, last: float) -> Bins:
    edges, end = np.array(fit.edges()), last if fit.end is None else decimal_year(fit.end)
    starts = (
        [start.year for start in propose_starts(quakes, edges, first, end)] if fit.is_estimated else fit.start_years()
    )
    if max(starts) >= end:
        raise InputError(f"completeness starts in {max(starts):g}, but the catalog ends in {end:g}. Check the table.")
    return Bins(edges, np.array(starts), end)


def _doubts(fit: Fit, bins: Bins, quakes: Quakes, span: Array, count: int) -> Iterator[str]:
    """`span` holds the years of the catalog's first and last events, and `count` is how many it has."""
    first, last = span
    if fit.end is None:
        yield f"counting ends at the last event, {last:.2f}; set `period.end`"
    elif bins.end_year - last > max(0.1 * bins.years.min(), 10 * (last - first) / count):
        yield f"counting ends in {bins.end_year:g}, but the catalog's last event is in {last:.2f}"
    oldest = (quakes.magnitude >= bins.edges[bins.start_years.argmin()]).sum()
    if first - bins.start_years.min() > (last - first) * max(0.1, 5 / max(oldest, 1)):  # Five events would be due.
        yield f"counting starts in {bins.start_years.min():g}, but the catalog's first event is in {first:.2f}"
    if (quakes.magnitude > fit.m_max + 1e-6).any():
        yield f"a mainshock outside the periods has M {quakes.magnitude.max():g}, above `m_max`"


def cut_short(
    fits: Sequence[Fit], counted: pd.DataFrame, region: Region | None, minimum: float | None, locate: Locate = Path
) -> Iterator[str]:
    """Warnings for fits that reach beyond the catalog's region or minimum. `counted` is `completeness`."""
    whole = region and shape(region, locate)
    for fit in fits:
        if whole and fit.region and (outside := 1 - shared_fraction(shape(fit.region, locate), whole)) > 0.005:
            yield f"{fit.name}: {outside:.0%} of its region is outside `catalog.region`, so its rate is too low"
        if minimum is not None and fit.rounding == "spread":
            reach = fit.first_edge - counted.rounding[counted.fit == fit.name].max() / 2
            if minimum > reach + 0.01:
                yield f"{fit.name}: `rounding: spread` needs events down to M {reach:.2f}, below `minimum`; lower it"


def mark_complete(
    declustered: pd.DataFrame, fits: Sequence[Fit], start: Moment | None = None, locate: Locate = Path
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The tables `periods` and `completeness`, and warnings. `fits` are as `Study.resolved_fits` gives them."""
    if declustered.empty:
        raise InputError(f"recurrence[{fits[0].name}]: the catalog has no event left. The ledger says why.")
    everything = Quakes.of(declustered)
    mainshocks = everything[declustered.is_mainshock.to_numpy()].reaching(fits)
    span = decimal_years(np.array([everything.time.min(), everything.time.max()]))
    first, last = first_year(declustered, start), float(np.ceil(span[1] * 1e4 + 1e-6) / 1e4)
    periods, rows, warnings = [], [], []
    for number, fit in enumerate(fits):
        with located(f"recurrence[{fit.name}]"):
            quakes = mainshocks.within(fit, locate)
            bins = _bins(fit, quakes, first, last)
            touches = touched_bins(quakes.time, quakes.magnitude, quakes.rounding, bins, fit.rounding == "spread")
        warnings += [f"{fit.name}: {doubt}" for doubt in _doubts(fit, bins, quakes, span, len(declustered))]
        edges = {"m_low": bins.edges[:-1], "m_high": bins.edges[1:]}
        periods.append(
            {"fit": fit.name, **edges, "start_year": bins.start_years, "end_year": bins.end_year, "years": bins.years}
        )
        fit_of = np.full(len(touches.event), number)
        rows.append(
            (fit_of, quakes.row[touches.event], bins.edges[touches.bin], touches.is_complete, touches.is_own_bin)
        )
    fit_of, event, m_low, is_complete, is_own_bin = map(np.concatenate, zip(*rows, strict=True))
    table = declustered[["event_id", "time", "magnitude", "sigma", "rounding"]].take(event).reset_index(drop=True)
    names = pick([fit.name for fit in fits], fit_of)
    table = table.assign(fit=names, m_low=m_low, is_complete=is_complete, is_own_bin=is_own_bin)
    return stack_columns("periods", periods), table, warnings


def by_fit(fits: Sequence[Fit], periods: pd.DataFrame, table: pd.DataFrame) -> Iterator[tuple[Fit, Bins, slice]]:
    """Each fit with its bins and its rows of a table that is in the order of the fits."""
    names, each = [fit.name for fit in fits], np.arange(len(fits) + 1)
    own, rows = (np.searchsorted(positions(frame.fit, names), each) for frame in (periods, table))
    low, high, start, end = (periods[name].to_numpy() for name in ("m_low", "m_high", "start_year", "end_year"))
    for fit, a, b, first, stop in zip(fits, own, own[1:], rows, rows[1:], strict=False):
        yield fit, Bins(np.append(low[a:b], high[b - 1]), start[a:b], float(end[a])), slice(first, stop)
