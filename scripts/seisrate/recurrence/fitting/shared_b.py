"""One b for several zones, each with its own bins, periods and rate. `weichert.py` has the symbols.

The shared b maximises the sum of the zones' likelihoods,

    ln L = Σ over zones of Σ nₖ ln(Tₖ pₖ / Σ Tⱼ pⱼ),

and each zone's rate is then N Σ pₖ / Σ Tₖ pₖ, with its own N = Σ nₖ. The counts are never pooled, since the periods
differ. An empty zone adds nothing to ln L, and has a rate of 0.

The errors are sums of squares over the events, as in the sandwich formula. With σ from the curvature of ln L, an
event of weight w moves

    b by d = w σ² ∂ ln(Tₖ pₖ / Σ Tⱼ pⱼ) / ∂b, taken in its own zone and bin;
    ln of a zone's rate by s d, plus w / N if it lies in that zone, where s = ∂ ln(rate) / ∂b at fixed counts.

So the zones of a group err together, and their variances do not add. A group of under 10 events with no prior takes
the expected values of these sums instead: Σ d² = σ² Σ w² / Σ w, and Σ w d = 0.

Where dependent events count too, the cluster is the unit: the moves of its events are summed before they are squared,
even if they lie in several zones. As in `sandwich_covariance`, the largest cluster counts twice: the group's in the
error of b, and each zone's in that of its count.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.fitting.uncertainty import LEAST_EVENTS_FOR_SANDWICH, Covariance
from seisrate.recurrence.fitting.weichert import (
    LN10,
    Likelihood,
    Recurrence,
    bin_probabilities,
    most_likely_beta,
    rate_per_event,
    summed_slope_and_information,
    weichert,
)
from seisrate.recurrence.zones import UnconstrainedB
from seisrate.study.recurrence import Prior


@dataclass(frozen=True)
class Sample:
    """A zone's bins and its counted events. Three fields are as `bins`, `weights` and `events` in `weichert`."""

    bins: Bins
    bin_number: Array
    weights: Array
    events: Array
    """Each row's independent unit: its earthquake or, if there are `clusters`, its place among those."""
    clusters: Array | None = None
    """The number that each of its clusters has in the whole catalog."""

    @classmethod
    def of_clusters(cls, bins: Bins, bin_number: Array, weights: Array, cluster_of_row: Array) -> "Sample":
        """Return a sample of dependent events, in which only the clusters are independent of one another."""
        clusters, unit_of_row = np.unique(cluster_of_row, return_inverse=True)
        return cls(bins, bin_number, weights, unit_of_row, clusters)

    @classmethod
    def of(cls, bins: Bins, bin_number: Array, weights: Array | None = None) -> "Sample":
        """Return a sample in which each row is an event of its own, of weight 1 unless others are given."""
        row_count = len(bin_number)
        return cls(bins, bin_number, np.ones(row_count) if weights is None else weights, np.arange(row_count))

    @property
    def counts(self) -> Array:
        """Each bin's nₖ."""
        return np.bincount(self.bin_number, weights=self.weights, minlength=self.bins.count)


def fit_shared_b(
    samples: Sequence[Sample], fixed_b: float | None = None, prior: Prior | None = None
) -> list[Recurrence]:
    """Return the fit of each zone. One zone with events is Weichert's own fit. The prior counts once.

    If no zone has an event, b is the fixed one or the prior's, or else NaN.

    Both of these zones have a b of 1, although their pooled counts would not:

    >>> edges = np.array([3.0, 4, 5])
    >>> first = Sample.of(Bins(edges, np.array([2010.0, 1970]), 2020), np.repeat([0, 1], [100, 50]))
    >>> second = Sample.of(Bins(edges, np.array([2000.0, 2000]), 2020), np.repeat([0, 1], [40, 4]))
    >>> [(round(fit.b_value, 4), round(fit.annual_rate, 4)) for fit in fit_shared_b([first, second])]
    [(1.0, 11.0), (1.0, 2.2)]
    """
    if not any(len(sample.bin_number) for sample in samples):
        b_value = fixed_b or (np.nan if prior is None else prior.mean)
        b_sigma = 0.0 if prior is None else prior.sigma
        return [_empty(sample.bins, b_value, b_sigma, b_sigma**2) for sample in samples]
    if len(samples) == 1:
        (only,) = samples
        rows = (only.bin_number, only.weights, only.events)
        return [weichert(only.bins.edges, only.bins.years, *rows, fixed_b, prior, only.clusters is not None)]
    if prior is None and not any(sample.bin_number.any() for sample in samples):
        raise UnconstrainedB(
            "all of its events are in the first bin, and b needs at least 1 in another. Join it to another group, or "
            "set `b_prior`."
        )

    likelihoods = [
        Likelihood(sample.bins.edges, sample.bins.years, sample.counts, prior if sample is samples[0] else None)
        for sample in samples
    ]
    beta = most_likely_beta(likelihoods)
    _, information = summed_slope_and_information(likelihoods, beta)
    b_sigma = float(information**-0.5 / LN10)

    moves_of_b = [_moves_of_b(sample, beta, b_sigma) for sample in samples]
    b_variance = sum(float(moves @ moves) for moves in moves_of_b)
    weights = np.concatenate([np.bincount(sample.events, weights=sample.weights) for sample in samples])
    clusters = [sample.clusters for sample in samples if sample.clusters is not None]
    if clusters:
        move_by_cluster = np.bincount(np.concatenate(clusters), weights=np.concatenate(moves_of_b))
        weights = np.bincount(np.concatenate(clusters), weights=weights)
        times_counted = np.ones(len(weights))
        times_counted[weights.argmax()] = 2
        moves_of_b = [(times_counted * move_by_cluster)[of_zone] for of_zone in clusters]
        b_variance = float(times_counted @ move_by_cluster**2)
    if prior is not None:
        b_variance += (b_sigma**2 / prior.sigma) ** 2
    elif np.count_nonzero(weights) < LEAST_EVENTS_FOR_SANDWICH:
        b_variance = b_sigma**2 * (weights @ weights) / weights.sum()
        moves_of_b = [np.zeros(len(moves)) for moves in moves_of_b]
    return [
        _zone_fit(sample, float(beta), b_sigma, b_variance, moves)
        for sample, moves in zip(samples, moves_of_b, strict=True)
    ]


def _moves_of_b(sample: Sample, beta: float, b_sigma: float) -> Array:
    """Return d for each event of a zone."""
    p, ln_p_slope, _ = bin_probabilities(beta, sample.bins.edges)
    ln_share_slope = LN10 * (ln_p_slope - np.average(ln_p_slope, weights=sample.bins.years * p))
    return b_sigma**2 * np.bincount(sample.events, weights=sample.weights * ln_share_slope[sample.bin_number])


def _zone_fit(sample: Sample, beta: float, b_sigma: float, b_variance: float, moves_of_b: Array) -> Recurrence:
    bins = sample.bins
    total = sample.weights.sum()
    if len(sample.bin_number) == 0:
        return _empty(bins, beta / LN10, b_sigma, b_variance)

    p, ln_p_slope, _ = bin_probabilities(beta, bins.edges)
    s = LN10 * (np.average(ln_p_slope, weights=p) - np.average(ln_p_slope, weights=bins.years * p))
    own_moves = np.bincount(sample.events, weights=sample.weights) / total
    tied_to_b = own_moves @ moves_of_b
    count_variance = own_moves @ own_moves
    if sample.clusters is not None:
        count_variance += own_moves.max() ** 2
    covariance = Covariance(
        ln_rate_variance=s**2 * b_variance + 2 * s * tied_to_b + count_variance,
        b_variance=b_variance,
        cross=s * b_variance + tied_to_b,
    )
    return Recurrence(
        b_value=beta / LN10,
        b_sigma=b_sigma,
        annual_rate=float(total * rate_per_event(beta / LN10, bins.edges, bins.years)),
        m_min=bins.edges[0],
        m_max=bins.edges[-1],
        expected=total * bins.years * p / (bins.years @ p),
        covariance=covariance,
    )


def _empty(bins: Bins, b_value: float, b_sigma: float, b_variance: float) -> Recurrence:
    covariance = Covariance(ln_rate_variance=0.0, b_variance=b_variance, cross=0.0)
    return Recurrence(b_value, b_sigma, 0.0, bins.edges[0], bins.edges[-1], np.zeros(bins.count), covariance)
