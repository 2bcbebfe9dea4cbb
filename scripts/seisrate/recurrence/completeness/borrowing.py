"""Whose mainshocks a fit's completeness is judged on: its own and, if they are too few, a wider region's too."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.recurrence.completeness.history import MainshockHistory, history_of
from seisrate.recurrence.completeness.proposal import MAGNITUDE_STEP, Proposal, Start, propose
from seisrate.recurrence.events import EventArrays
from seisrate.study.catalog import Convention
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import Zone

_LEAST_EVENTS_ALONE = 50
_LEAST_EVENTS_TO_LEND = 100

_Region = tuple[str, ...] | None
"""The names of some zones, or None for the whole catalog."""


class Proposer:
    """Proposes the starts of any of these fits. `mainshocks` are those of the whole catalog."""

    def __init__(self, mainshocks: EventArrays, fits: Sequence[Fit], convention: Convention):
        self._mainshocks = mainshocks
        self._zones = [fit for fit in fits if isinstance(fit, Zone)]
        self._convention = convention
        self._lent: dict[object, Proposal | None] = {}

    def propose(self, fit: Fit, its_mainshocks: EventArrays, first_year: float, end_year: float) -> Proposal:
        """Return the proposal for a fit's bins.

        A fit of under 50 mainshocks borrows that of the nearest region that has 100: a zone's `b_group`, then all the
        zones of its entry, then the whole catalog at the fit's depths and classes. That last lends even with fewer, if
        it has more than the fit.
        """
        edges = np.array(fit.edges())
        in_steps = fit.model_copy(update={"m_min": fit.first_edge, "bin_width": MAGNITUDE_STEP})
        history = history_of(its_mainshocks, in_steps, first_year, end_year, self._convention)
        if len(history.years) < _LEAST_EVENTS_ALONE:
            for lender, region in self._lenders(fit):
                lent = self._proposal_of(region, in_steps, history)
                if lent is not None and lent.event_count > len(history.years):
                    return _borrow(lent, lender, history).for_bins(edges)
        return propose(history).for_bins(edges)

    def _lenders(self, fit: Fit) -> Iterator[tuple[str, _Region]]:
        """Yield each region around a fit, from the nearest, with the words for it."""
        if isinstance(fit, Zone):
            of_entry = [zone for zone in self._zones if zone.entry == fit.entry]
            if fit.b_group is not None:
                yield "its group", tuple(zone.name for zone in of_entry if zone.b_group == fit.b_group)
            yield "all the zones", tuple(zone.name for zone in of_entry)
        yield "the whole catalog", None

    def _proposal_of(self, region: _Region, fit: Fit, own: MainshockHistory) -> Proposal | None:
        """Return a region's proposal for the magnitudes and years of a fit, or None if it has too few events."""
        selection = (fit.depth_range, str(fit.classes), fit.slab) if region is None else region
        key = (selection, tuple(own.edges), own.first_year, own.end_year, tuple(own.gaps), fit.n_star_b)
        if key not in self._lent:
            self._lent[key] = None
            history = history_of(self._mainshocks_of(region, fit), fit, own.first_year, own.end_year, self._convention)
            if region is None or len(history.years) >= _LEAST_EVENTS_TO_LEND:
                with suppress(InputError):
                    self._lent[key] = propose(history)
        return self._lent[key]

    def _mainshocks_of(self, region: _Region, fit: Fit) -> EventArrays:
        if region is None:
            return self._mainshocks.at_depths_of(fit).in_classes_of(fit)
        rows = np.concatenate([self._rows_by_zone[name] for name in region])
        return self._mainshocks[np.isin(self._mainshocks.row, rows)]

    @cached_property
    def _rows_by_zone(self) -> dict[str, Array]:
        each = self._mainshocks.by_fit(self._zones)
        return {zone.name: events.row for zone, events in zip(self._zones, each, strict=True)}


def _borrow(lent: Proposal, lender: str, history: MainshockHistory) -> Proposal:
    """Return a region's proposal, with any later start that the fit's own mainshocks give.

    A fit may be worse recorded than its region, as one offshore is. The region's years alone would then lose rate.
    """
    starts = [replace(start, note=f"borrowed from {lender}: {start.note}") for start in lent.starts]
    with suppress(InputError):  # Under ten events show nothing.
        own_starts = propose(history).starts
        starts = [_later_of(borrowed, own, lender) for borrowed, own in zip(starts, own_starts, strict=True)]
    return replace(lent, starts=starts, lender=lender)


def _later_of(borrowed: Start, own: Start, lender: str) -> Start:
    chosen = borrowed
    if own.year > borrowed.year:
        chosen = replace(own, note=f"later than the year borrowed from {lender}: {own.note}")
    return replace(chosen, earlier=max(borrowed.earlier, own.earlier), later=max(borrowed.later, own.later))
