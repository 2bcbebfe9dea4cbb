"""What a fit counted, in the terms in which a model can be set against it.

A model is of true magnitudes, and a catalog's have errors. N* turns the catalog's counts into the model's. Here it is
used the other way, so that the observed counts stay counts of events: where a model has μ earthquakes in a bin, the
catalog should show μ / (the mean N* of that bin's events).

N* holds only under Gutenberg-Richter. Errors carry no more of a fault's earthquakes up than down, so those are instead
scattered among the bins, by the normal error that gives each bin's mean N*.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array, positions
from seisrate.earth.time_arrays import ticks
from seisrate.earth.times import microseconds
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, Bins, bin_of, bins_of_fits, rows_of_fits
from seisrate.recurrence.fitting.n_star import n_star
from seisrate.recurrence.fitting.weichert import LN10
from seisrate.study.catalog import Convention
from seisrate.study.resolved_fits import ResolvedFit

CATALOG_COLUMNS = ["event_id", "time", "longitude", "latitude", "magnitude", "sigma"]
"""What the evaluation reads of the table `declustered`."""

_TINY_SIGMA = 1e-6


@dataclass(frozen=True)
class CountedRows:
    """Rows of the table `n_star`: one for each event and bin in which it counts."""

    event: Array
    """Its row of the catalog."""
    cluster: Array
    """Events of one number are not independent. Among mainshocks each event has its own."""
    time: Array
    magnitude: Array
    m_low: Array
    share: Array
    """The part of the event that is in the bin. It is 1, except under `rounding: spread`."""
    n_star: Array
    """That share times the event's N*."""

    def __getitem__(self, chosen: Array | slice) -> "CountedRows":
        return CountedRows(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["CountedRows"]) -> "CountedRows":
        """Return the rows of several fits together."""
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


@dataclass(frozen=True)
class Observed:
    """One fit's bins and periods, or a part of them, with the events that it counts there."""

    fit: ResolvedFit
    bins: Bins
    rows: CountedRows
    usual_n_star: float = 1.0
    """The mean N* of the whole fit."""
    n_star_b: float = 1.0

    @cached_property
    def bin_number(self) -> Array:
        """Each row's bin."""
        return bin_of(self.rows.m_low, self.bins.edges)

    @cached_property
    def mean_n_star(self) -> Array:
        """Of each bin's events. An empty bin takes it from its neighbours."""
        counts = np.bincount(self.bin_number, self.rows.share, self.bins.count)
        sums = np.bincount(self.bin_number, self.rows.n_star, self.bins.count)
        with_events = np.flatnonzero(counts)
        if len(with_events) == 0:
            return np.full(self.bins.count, self.usual_n_star)
        return np.interp(np.arange(self.bins.count), with_events, sums[with_events] / counts[with_events])

    @property
    def events_per_rate(self) -> Array:
        """How many events the catalog should show in each bin, for a true rate of one a year: years / mean N*."""
        return self.bins.years / self.mean_n_star

    @property
    def sigma(self) -> Array:
        """The error of magnitude that gives each bin's mean N*, by |ln N*| = β²σ²/2."""
        return np.sqrt(2 * np.abs(np.log(self.mean_n_star))) / (self.n_star_b * LN10)

    def scatter(self, true_edges: Array, edges: Array) -> Array:
        """Return the probability that the catalog shows an earthquake of each true bin (row) in each bin (column).

        The last bin is open above. Under the convention `expected`, where N* is above 1, magnitudes are lower by βσ².
        """
        own_bin = bin_of(edges[:-1], self.bins.edges)
        sigma = self.sigma[own_bin].clip(min=_TINY_SIGMA)
        shift = self.n_star_b * LN10 * sigma**2 * (self.mean_n_star[own_bin] > 1)
        middle = (true_edges[:-1, None] + true_edges[1:, None]) / 2 - shift
        upper_edges = np.append(edges[1:-1], np.inf)
        return special.ndtr((middle - edges[:-1]) / sigma) - special.ndtr((middle - upper_edges) / sigma)

    def only(self, is_kept: Array) -> "Observed":
        """Return it with only some of its rows."""
        return replace(self, rows=self.rows[is_kept])

    def before(self, year: float) -> "Observed":
        """Return it with its periods ending at a year. A bin that starts later has no years."""
        end = min(year, self.bins.end_year)
        bins = replace(self.bins, start_years=np.minimum(self.bins.start_years, end), end_year=end)
        return replace(self, bins=bins, rows=self.rows[self.rows.time < microseconds(year)])

    def since(self, year: float) -> "Observed":
        """Return it with no period starting before a year."""
        bins = replace(self.bins, start_years=np.maximum(self.bins.start_years, min(year, self.bins.end_year)))
        return replace(self, bins=bins, rows=self.rows[self.rows.time >= microseconds(year)])

    def from_magnitude(self, magnitude: float) -> "Observed | None":
        """Return its bins that start at or above a magnitude, if it has any."""
        first = int(np.searchsorted(self.bins.edges, magnitude - EDGE_TOLERANCE))
        if first >= self.bins.count:
            return None
        bins = replace(self.bins, edges=self.bins.edges[first:], start_years=self.bins.start_years[first:])
        return replace(self, bins=bins, rows=self.rows[self.bin_number >= first])


def observed_by_fit(
    fits: Sequence[ResolvedFit],
    periods: pd.DataFrame,
    counted: pd.DataFrame,
    catalog: pd.DataFrame,
    convention: Convention,
) -> list[Observed]:
    """Return what each fit counts, from the tables `periods`, `n_star` and `declustered`."""
    event = positions(counted.event_id, among=catalog.event_id)
    cluster_code, _ = pd.factorize(counted.cluster_id)
    weight = counted.n_star.to_numpy()
    rows = CountedRows(
        event=event,
        cluster=np.where(cluster_code < 0, event, cluster_code),
        time=ticks(catalog.time)[event],
        magnitude=catalog.magnitude.to_numpy()[event],
        m_low=counted.m_low.to_numpy(),
        share=weight,
        n_star=weight,
    )
    sigma = catalog.sigma.to_numpy()[event]
    n_star_b = counted.n_star_b.to_numpy()

    observed = []
    for fit, bins, its_rows in zip(fits, bins_of_fits(fits, periods), rows_of_fits(fits, counted), strict=True):
        its_weight = weight[its_rows]
        if len(its_weight) == 0:
            observed.append(Observed(fit, bins, rows[its_rows]))
            continue
        its_b = n_star_b[its_rows][0]
        share = (its_weight / n_star(sigma[its_rows], its_b, convention)).round(12)
        with_shares = replace(rows[its_rows], share=share)[share > 0]
        observed.append(Observed(fit, bins, with_shares, its_weight.sum() / share.sum(), its_b))
    return observed
