"""Each fit's bins and periods, and which events lie inside them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick
from seisrate.earth.time_arrays import decimal_years
from seisrate.earth.times import Moment
from seisrate.errors import InputError
from seisrate.messages import Message
from seisrate.recurrence.checks.coverage import CatalogSpan, left_out_warnings, span_warnings
from seisrate.recurrence.checks.depths import unclassified_warnings, unknown_depth_warnings
from seisrate.recurrence.checks.source_coverage import Sources, source_warnings
from seisrate.recurrence.checks.unlikely_keys import no_cluster_warnings, reversed_table_warnings
from seisrate.recurrence.completeness.bins import Bins, bin_of
from seisrate.recurrence.completeness.counting import Touches, touched_bins
from seisrate.recurrence.completeness.history import history_of
from seisrate.recurrence.completeness.rounding import warn_of_edges_on_rounded_values
from seisrate.recurrence.events import EventArrays
from seisrate.recurrence.zones import Problems, describe_membership
from seisrate.study.catalog import Convention
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.tables.frames import stack_columns
from seisrate.wording import some


class MarkedCatalog(NamedTuple):
    """What `mark_complete` returns."""

    periods: pd.DataFrame
    """One row for each fit and bin."""
    completeness: pd.DataFrame
    """One row for each fit, event and bin that it touches. The rows with `is_complete` count."""
    warnings: list[Message]
    notes: list[Message]


@dataclass(frozen=True)
class _FitRows:
    """One fit's rows of the table `completeness`."""

    catalog_row: Array
    m_low: Array
    is_complete: Array
    is_own_bin: Array


def mark_complete(
    declustered: pd.DataFrame,
    fits: Sequence[ResolvedFit],
    start: Moment | None = None,
    convention: Convention = "observed",
) -> MarkedCatalog:
    """Find each fit's periods, and mark the mainshocks of its region and depths that lie inside them.

    `declustered` needs the columns `event_id`, `source`, `is_mainshock` and the `EVENT_COLUMNS`. `start` is the
    earliest year that `completeness: estimate` may choose; by default it is that of the first event.

    A fit with `events: all` marks the dependent events too, and needs `cluster_id`. Its years are still estimated from
    the mainshocks, since a sequence of aftershocks would look like a rise in detection.
    """
    if declustered.empty:
        raise InputError("the catalog has no event left. The ledger says why.", [fits[0].place])
    catalog = EventArrays.from_table(declustered)
    span = CatalogSpan.from_times(catalog.time)
    sources = Sources.from_table(declustered)
    is_mainshock = declustered.is_mainshock.to_numpy()
    all_mainshocks = catalog[is_mainshock].large_enough_for(fits)
    counts_all_events = any(fit.counts_all_events for fit in fits)
    candidates = catalog.large_enough_for(fits) if counts_all_events else all_mainshocks

    start_years = _start_years(all_mainshocks, fits, span, start, convention)

    periods = []
    rows_by_fit = []
    warnings = []
    problems = Problems()
    for fit, its_candidates in zip(fits, candidates.by_fit(fits), strict=True):
        events = its_candidates.of_kind(fit, is_mainshock)
        touches = None
        with problems.of(fit):
            bins = _choose_bins(fit, start_years.by_fit[fit.name], span.end_year(fit.end))
            touches = touched_bins(events.time, events.magnitude, events.rounding, bins, fit.is_spread)
        if touches is None:
            continue
        periods.append(_period_columns(fit, bins))
        rows_by_fit.append(
            _FitRows(
                catalog_row=events.row[touches.event],
                m_low=bins.edges[touches.bin_number],
                is_complete=touches.is_complete,
                is_own_bin=touches.is_own_bin,
            )
        )
        its_warnings = _fit_warnings(fit, bins, events, touches, span, sources)
        if len(events.row) == 0 and len(all_mainshocks.of_fit(fit).row):
            its_warnings.append(
                Message(
                    "hidden_zone",
                    "earlier zones take all of its mainshocks, so its rate is 0. If it lies above or below them, give "
                    "each its `min_depth_km` and `max_depth_km`; if it lies inside one, put it first in the file",
                )
            )
        if fit.min_depth_km is not None or fit.max_depth_km is not None:
            at_any_depth = candidates.within(fit.outline).of_kind(fit, is_mainshock).in_classes_of(fit)
            its_warnings += unknown_depth_warnings(
                fit, at_any_depth.depth_km[bin_of(at_any_depth.magnitude, bins.edges) >= 0]
            )
        if fit.selects_classes:
            of_any_class = candidates.within(fit.outline).of_kind(fit, is_mainshock)
            its_warnings += unclassified_warnings(fit, bins, of_any_class, int(touches.is_complete.sum()))
        warnings += [warning.about(fit.name) for warning in its_warnings]
    problems.raise_if_any()

    if counts_all_events:
        warnings += no_cluster_warnings(fits, declustered)
    notes = describe_membership(catalog[is_mainshock], fits)
    if start_years.pooled:
        notes.append(
            Message(
                "pooled_completeness",
                f"Too small to judge alone, these take their group's completeness: {some(start_years.pooled, 30)}",
            )
        )
    completeness = _completeness_table(declustered, fits, rows_by_fit)
    return MarkedCatalog(stack_columns("periods", periods), completeness, warnings, notes)


class _StartYears(NamedTuple):
    by_fit: dict[str, Array]
    pooled: list[str]
    """The zones that take their group's."""


def _start_years(
    mainshocks: EventArrays,
    fits: Sequence[ResolvedFit],
    span: CatalogSpan,
    start: Moment | None,
    convention: Convention,
) -> _StartYears:
    """Return each bin's start, from the fit's table or, under `completeness: estimate`, from the events."""
    start_years = _StartYears({fit.name: np.array(fit.start_years()) for fit in fits if not fit.is_estimated}, [])
    if len(start_years.by_fit) == len(fits):
        return start_years

    from seisrate.recurrence.completeness.zone_proposals import (  # SciPy's optimisers are slow to load.
        Proposer,
    )

    proposer = Proposer(mainshocks, fits, convention)
    problems = Problems()
    for fit, its_mainshocks in zip(fits, mainshocks.by_fit(fits), strict=True):
        if fit.is_estimated:
            with problems.of(fit):
                history = history_of(its_mainshocks, fit, span.start_year(start), span.end_year(fit.end), convention)
                proposal = proposer.propose(fit, history)
                start_years.by_fit[fit.name] = proposal.start_years
                if proposal.is_pooled:
                    start_years.pooled.append(fit.name)
    problems.raise_if_any()
    return start_years


def _choose_bins(fit: Fit, start_years: Array, end_year: float) -> Bins:
    latest_start = start_years.max()
    if latest_start >= end_year:
        raise InputError(
            f"completeness starts in {latest_start:g}, but the catalog ends in {end_year:g}. Check the table."
        )
    bins = Bins(np.array(fit.edges()), start_years, end_year, fit.gap_years())
    if bins.years.min() < 1e-9:
        raise InputError(f"its `gaps` take up the whole period from {latest_start:g}. Check them, and the table.")
    return bins


def _fit_warnings(
    fit: Fit, bins: Bins, events: EventArrays, touches: Touches, span: CatalogSpan, sources: Sources
) -> list[Message]:
    """Return the warnings about the years that a fit counts, and about the edges of its bins."""
    is_counted = touches.is_complete & touches.is_own_bin
    counted = events[touches.event[is_counted]]
    bin_number = touches.bin_number[is_counted]

    its_warnings = span_warnings(fit, bins, events.magnitude, span)
    if fit.end is None or not its_warnings:
        its_warnings += source_warnings(sources, counted.row, decimal_years(counted.time), bin_number, bins)
    its_warnings += left_out_warnings(bins, events)
    its_warnings += reversed_table_warnings(fit)
    if not fit.is_spread:
        lower_edge = bins.edges[bin_number]
        its_warnings += warn_of_edges_on_rounded_values(counted.magnitude, counted.rounding, lower_edge, fit.first_edge)
    return its_warnings


def _period_columns(fit: Fit, bins: Bins) -> dict[str, object]:
    return {
        "fit": fit.name,
        "m_low": bins.edges[:-1],
        "m_high": bins.edges[1:],
        "start_year": bins.start_years,
        "end_year": bins.end_year,
        "years": bins.years,
    }


def _completeness_table(
    declustered: pd.DataFrame, fits: Sequence[ResolvedFit], rows_by_fit: list[_FitRows]
) -> pd.DataFrame:
    catalog_row = np.concatenate([rows.catalog_row for rows in rows_by_fit])
    events = declustered[["event_id", "time", "magnitude", "sigma", "rounding"]].take(catalog_row)

    row_counts = [len(rows.catalog_row) for rows in rows_by_fit]
    fit_number = np.repeat(np.arange(len(fits)), row_counts)
    is_clustered = np.array([fit.counts_all_events for fit in fits])[fit_number]
    cluster_ids = declustered.cluster_id if is_clustered.any() else []
    return events.reset_index(drop=True).assign(
        cluster_id=pick(cluster_ids, np.where(is_clustered, catalog_row, -1)),
        fit=pick([fit.name for fit in fits], fit_number),
        m_low=np.concatenate([rows.m_low for rows in rows_by_fit]),
        is_complete=np.concatenate([rows.is_complete for rows in rows_by_fit]),
        is_own_bin=np.concatenate([rows.is_own_bin for rows in rows_by_fit]),
    )
