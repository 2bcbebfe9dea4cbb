"""Expected counts beside observed ones, in a fit's bins and over its periods.

    expected count of a bin = annual rate × years / mean N*
    variance of a count = dispersion × expected + (expected × the relative error of the model's rate)²

The count is taken to be negative binomial, with that mean and variance (Werner and others, 2011, at second hand). The
dispersion is 1 for independent events of one weight. Otherwise it is Σ s² / Σ s, where s is the weight of an event or,
where dependent events count, of a whole cluster.

A logic tree of faults may have a few very different rates, which a mean and a variance do not describe. There each
version of the model has its own distribution, with no error of its rate, and the count follows their mixture.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisrate.arrays import Array
from seisrate.evaluation.csep import CountDistribution
from seisrate.evaluation.forecasts import Forecast
from seisrate.evaluation.observed import CountedRows, Observed
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, bin_of


@dataclass(frozen=True)
class CountComparison:
    """The last bin is open above: it expects every earthquake that the model has from its lower edge up."""

    edges: Array
    expected: Array
    on_faults: Array
    """The part of `expected` that is on faults."""
    versions: Array
    """What each version of the model expects, with a row for each."""
    rows: CountedRows
    weights: Array
    """Each row's N* over the mean of its bin."""

    @classmethod
    def of(cls, observed: Observed, forecast: Forecast) -> "CountComparison":
        """Return the comparison for one fit."""
        edges = observed.bins.edges
        to_counts = _into_bins(forecast.edges, edges) * observed.events_per_rate
        if forecast.uncapped_rates is not None:
            # Errors carry earthquakes across the cap. Far below it, this leaves the counts as they are.
            scatter = observed.scatter(forecast.edges, edges)
            scattered = forecast.uncapped_rates @ scatter
            by_n_star = forecast.uncapped_rates @ to_counts
            to_counts = scatter * np.divide(by_n_star, scattered, out=np.zeros(len(scattered)), where=scattered > 0)
        expected = forecast.rates @ to_counts
        versions = forecast.versions @ to_counts

        on_faults = np.zeros(len(expected))
        if forecast.faults is not None:
            to_counts = observed.scatter(forecast.edges, edges) * observed.bins.years
            on_faults = forecast.faults.rates @ to_counts
            versions += forecast.faults.versions @ to_counts
        weights = observed.rows.n_star / observed.mean_n_star[observed.bin_number]
        return cls(edges, expected + on_faults, on_faults, versions, observed.rows, weights)

    @classmethod
    def pooled(cls, zones: Sequence["CountComparison"]) -> "CountComparison":
        """Return the sum over zones, each with its own periods. It keeps the edges that cut no zone's bin."""
        edges = np.unique(np.concatenate([zone.edges for zone in zones]))
        for zone in zones:
            is_own = np.abs(edges[:, None] - zone.edges).min(axis=1) < EDGE_TOLERANCE
            edges = edges[is_own | (edges < zone.edges[0]) | (edges > zone.edges[-1])]
        into = [_into_bins(zone.edges, edges) for zone in zones]
        return cls(
            edges=edges,
            expected=np.sum([zone.expected @ its for zone, its in zip(zones, into, strict=True)], axis=0),
            on_faults=np.sum([zone.on_faults @ its for zone, its in zip(zones, into, strict=True)], axis=0),
            versions=np.sum([zone.versions @ its for zone, its in zip(zones, into, strict=True)], axis=0),
            rows=CountedRows.joined([zone.rows for zone in zones]),
            weights=np.concatenate([zone.weights for zone in zones]),
        )

    @cached_property
    def bin_number(self) -> Array:
        """Each row's bin."""
        return bin_of(self.rows.m_low, self.edges)

    @cached_property
    def observed(self) -> Array:
        """The events in each bin."""
        return np.bincount(self.bin_number, self.rows.share, len(self.expected))

    @cached_property
    def dispersions(self) -> tuple[Array, Array]:
        """That of each bin's count, and that of the count at or above each bin. Neither is below 1."""
        bin_count = len(self.expected)
        clusters, cluster = np.unique(self.rows.cluster, return_inverse=True)
        sizes = np.bincount(cluster * bin_count + self.bin_number, self.weights, len(clusters) * bin_count)
        sizes = sizes.reshape(len(clusters), bin_count)
        return _dispersion(sizes), _dispersion(from_the_top(sizes))


def from_the_top(counts: Array) -> Array:
    """Return the counts at or above each bin, along the last axis.

    >>> from_the_top(np.array([10, 3, 1]))
    array([14,  4,  1])
    """
    return counts[..., ::-1].cumsum(axis=-1)[..., ::-1]


def predicted_counts(expected: Array, versions: Array, dispersion: Array, has_faults: bool) -> CountDistribution:
    """Return the distribution at the top of this module."""
    if has_faults:
        return CountDistribution(versions, dispersion * versions)
    mean = versions.mean(axis=0)
    relative_error = np.divide(versions.std(axis=0), mean, out=np.zeros(len(mean)), where=mean > 0)
    variance = dispersion * expected + (expected * relative_error) ** 2
    return CountDistribution(expected[None], variance[None])


def _dispersion(sizes: Array) -> Array:
    total = sizes.sum(axis=0)
    return np.divide((sizes**2).sum(axis=0), total, out=np.ones(len(total)), where=total > 0).clip(min=1)


def _into_bins(narrow_edges: Array, edges: Array) -> Array:
    """Return the matrix that adds narrow bins up into wide ones."""
    return np.eye(len(edges) - 1)[bin_of(narrow_edges[:-1], edges)]
