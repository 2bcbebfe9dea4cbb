"""A catalog as bare arrays. Taking hundreds of regions from these is far faster than from a data frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions
from seisrate.catalog.classes.selection import is_selected, labels_of
from seisrate.earth.regions import Shape, contains
from seisrate.earth.time_arrays import ticks
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit, Zone

EVENT_COLUMNS = ["time", "longitude", "latitude", "depth_km", "magnitude", "sigma", "rounding"]
"""The columns that `EventArrays.from_table` needs."""

_MAGNITUDE_MARGIN = 1e-5
"""Wider than the tolerance of a bin's edge, so that no event on an edge is dropped."""


@dataclass(frozen=True)
class EventArrays:
    """The columns that a fit needs, for some or all of the events of a table."""

    row: Array
    """Each event's place in that table."""
    time: Array
    """In ticks: microseconds since 1970."""
    longitude: Array
    latitude: Array
    depth_km: Array
    magnitude: Array
    sigma: Array
    rounding: Array
    tectonic_class: pd.Categorical
    slab: pd.Categorical
    """Both are empty in a study without slabs."""

    @classmethod
    def from_table(cls, events: pd.DataFrame) -> "EventArrays":
        """Return all the events of a table that has the `EVENT_COLUMNS`."""
        return cls(
            row=np.arange(len(events)),
            time=ticks(events.time),
            longitude=events.longitude.to_numpy(),
            latitude=events.latitude.to_numpy(),
            depth_km=events.depth_km.to_numpy(),
            magnitude=events.magnitude.to_numpy(),
            sigma=events.sigma.to_numpy(),
            rounding=events.rounding.to_numpy(),
            tectonic_class=labels_of(events, "tectonic_class"),
            slab=labels_of(events, "slab"),
        )

    def __getitem__(self, chosen: Array) -> "EventArrays":
        """Return the events that a mask or an array of positions chooses."""
        return EventArrays(
            row=self.row[chosen],
            time=self.time[chosen],
            longitude=self.longitude[chosen],
            latitude=self.latitude[chosen],
            depth_km=self.depth_km[chosen],
            magnitude=self.magnitude[chosen],
            sigma=self.sigma[chosen],
            rounding=self.rounding[chosen],
            tectonic_class=self.tectonic_class[chosen],
            slab=self.slab[chosen],
        )

    def large_enough_for(self, fits: Sequence[Fit]) -> "EventArrays":
        """Return the events whose rounding interval reaches the lowest bin of any of the fits."""
        lowest_edge = min(fit.first_edge for fit in fits)
        return self[self.magnitude + self.rounding / 2 >= lowest_edge - _MAGNITUDE_MARGIN]

    def within(self, outline: Shape | None) -> "EventArrays":
        """Return the events in the outline or on its edge. No outline means everywhere."""
        if outline is None:
            return self
        return self[contains(outline, self.longitude, self.latitude)]

    def at_depths_of(self, fit: Fit) -> "EventArrays":
        """Return the events at the depths that a fit counts. One without a depth is taken to be at the surface."""
        if fit.min_depth_km is None and fit.max_depth_km is None:
            return self
        top, bottom = fit.depth_range
        depth_km = np.nan_to_num(self.depth_km)
        return self[(depth_km >= top) & (depth_km < bottom)]

    def in_classes_of(self, fit: Fit) -> "EventArrays":
        """Return the events of the tectonic classes, and of the slab, that a fit counts."""
        if not fit.selects_classes:
            return self
        return self[is_selected(self.tectonic_class, self.slab, fit.classes, fit.slab)]

    def of_fit(self, fit: ResolvedFit) -> "EventArrays":
        """Return the events in a fit's outline, at its depths and of its classes."""
        return self.within(fit.outline).at_depths_of(fit).in_classes_of(fit)

    def of_kind(self, fit: Fit, is_mainshock: Array) -> "EventArrays":
        """Return the mainshocks, or all for a fit that counts all. `is_mainshock` is a column of the whole table."""
        if fit.counts_all_events:
            return self
        return self[is_mainshock[self.row]]

    def by_fit(self, fits: Sequence[ResolvedFit]) -> Iterator["EventArrays"]:
        """Yield the events of each fit. An event belongs only to the first zone of an entry that holds it."""
        is_taken: dict[str, Array] = {}
        for fit in fits:
            events = self.of_fit(fit)
            if isinstance(fit, Zone):
                if fit.entry not in is_taken:
                    is_taken[fit.entry] = np.zeros(self.row.max(initial=0) + 1, bool)
                events = events[~is_taken[fit.entry][events.row]]
                is_taken[fit.entry][events.row] = True
            yield events


def role_columns(fits: Sequence[Fit]) -> list[str]:
    """Return the columns of the declustering that some fits need. The clusters are long, and seldom needed."""
    if any(fit.counts_all_events for fit in fits):
        return ["is_mainshock", "cluster_id"]
    return ["is_mainshock"]


def share_counted_within(outline: Shape, counted_ids: pd.Series, catalog: pd.DataFrame) -> float:
    """Return the share of some counted events that lie in an outline. An event that is listed twice counts once."""
    events = catalog[["longitude", "latitude"]][positions(catalog.event_id, among=counted_ids) >= 0]
    return float(contains(outline, events.longitude.to_numpy(), events.latitude.to_numpy()).mean())
