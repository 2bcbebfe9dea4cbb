"""The number, magnitude and spatial tests of CSEP, the Collaboratory for the Study of Earthquake Predictability.

The number test is that of Schorlemmer and others (2007), with the negative binomial of Werner and others (2011). The
magnitude and spatial tests are those of Zechar, Gerstenberger and Rhoades (2010). All three papers are known at second
hand, through pyCSEP.

A count need not be whole, since `rounding: spread` shares an event among bins. The gamma and beta functions carry the
equations over to such counts.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.grids.nodes import GridNodes

_LEAST_EXCESS = 1e-7
"""A variance that exceeds the mean by less than this share is taken for Poisson's."""
_LEAST_SIMULATIONS = 200
_USUAL_SIMULATIONS = 1000
_MOST_SIMULATIONS = 20_000
_ENOUGH_AS_BAD = 20
_MOST_NUMBERS_IN_A_BATCH = 2_000_000
_MOST_NUMBERS = 5_000_000
_LEAST_P_VALUE = 1e-6
_TIE = 1e-9
_CELL_ERROR = 1e-6


class NumberTails(NamedTuple):
    """What `number_test` returns."""

    at_least: float
    """CSEP's δ₁: the probability of as many events as were observed, or more."""
    at_most: float
    """Its δ₂: that of as many, or fewer."""

    @property
    def p_value(self) -> float:
        """Twice the smaller of the two."""
        return min(2 * min(self.at_least, self.at_most), 1.0)


class LikelihoodResult(NamedTuple):
    """What `likelihood_test` returns."""

    log_likelihood: float
    p_value: float
    """The share of simulated catalogs that are no more likely: CSEP's κ for magnitudes, and its ζ for cells."""
    ratio: float
    """How many times as likely each observed event is as a simulated one."""


@dataclass(frozen=True)
class CountDistribution:
    """How many events a model predicts, for each of some counts.

    Each row is a negative binomial distribution, or a Poisson one if its variance is its mean. Several rows are
    equally likely, as the paths through a logic tree are. There is a column for each count.
    """

    mean: Array
    variance: Array

    def at_most(self, count: Array | float) -> Array:
        """Return P(X ≤ count).

        With ν = mean / variance and τ = mean² / (variance − mean), it is the beta function I_ν(τ, count + 1).

        >>> CountDistribution(mean=np.array([[1, 1]]), variance=np.array([[1, 2]])).at_most(0).round(4)
        array([0.3679, 0.5   ])
        """
        count, mean, variance = np.broadcast_arrays(count, self.mean, self.variance)
        is_wider = (variance > mean * (1 + _LEAST_EXCESS)) & (mean > 0)
        probability = np.empty(mean.shape)
        probability[~is_wider] = special.gammaincc(count[~is_wider] + 1, mean[~is_wider])
        success = mean[is_wider] / variance[is_wider]
        shape = mean[is_wider] * success / (1 - success)
        probability[is_wider] = special.betainc(shape, count[is_wider] + 1, success)
        return probability.mean(axis=0)

    def fractile(self, level: float) -> Array:
        """Return the least whole count whose `at_most` reaches the level. It is found by halving.

        >>> means = np.array([[0, 1, 100]])
        >>> CountDistribution(means, means).fractile(0.95)
        array([  0.,   3., 117.])
        """
        # Chebyshev's inequality puts the fractile within this reach of the mean.
        reach = np.sqrt((self.variance.mean(axis=0) + self.mean.var(axis=0)) / min(level, 1 - level))
        too_few = np.maximum(np.floor(self.mean.mean(axis=0) - reach), 0) - 1
        enough = np.ceil(self.mean.mean(axis=0) + reach)
        while (enough - too_few > 1).any():
            middle = np.ceil((too_few + enough) / 2)
            is_enough = self.at_most(middle) >= level
            enough = np.where(is_enough, middle, enough)
            too_few = np.where(is_enough, too_few, middle)
        return enough + 0.0  # Adding 0 turns -0 into 0.


def number_test(observed: float, predicted: CountDistribution) -> NumberTails:
    """Return how likely so many events are, and so few. The distribution's first count is the total.

    >>> np.round(number_test(3, CountDistribution(mean=np.ones((1, 1)), variance=np.ones((1, 1)))), 4)
    array([0.0803, 0.981 ])
    """
    at_least = 1.0 if observed <= _TIE else 1 - float(predicted.at_most(observed - 1)[0])
    return NumberTails(at_least, float(predicted.at_most(observed)[0]))


def log_likelihood(observed: Array, expected: Array) -> Array:
    """Return L = Σ (n ln μ − μ − ln n!) along the last axis, with the μ scaled to sum to Σ n.

    >>> print(log_likelihood(np.array([1, 1]), np.array([5, 5])))
    -2.0
    """
    total = observed.sum(axis=-1, keepdims=True)
    scaled = expected * (total / expected.sum())
    return (special.xlogy(observed, scaled) - scaled - special.gammaln(observed + 1)).sum(axis=-1)


def likelihood_test(
    observed: Array,
    expected: Array,
    rng: np.random.Generator,
    versions: Array | None = None,
    allowance: Callable[[Array], Array] | None = None,
) -> LikelihoodResult:
    """Test how the events divide among bins or cells, whatever their number. This is the M test, and the S test.

    Catalogs of as many events are simulated from `expected`. The model fails if few of them have as low an L as the
    observed one. An event where nothing is expected makes L −∞, and the p-value 0.

    Two arguments allow for the error of a model that was learned. Each row of `versions` is what `expected` might
    truly be: the catalogs are then simulated from those, and still scored by `expected`. `allowance` turns the
    simulated L into those that they would have had if they had been simulated so.
    """
    if observed[expected == 0].any():
        return LikelihoodResult(-np.inf, 0.0, 0.0)
    has_rate = expected > 0
    observed = observed[has_rate]
    expected = expected[has_rate]
    event_count = max(round(float(observed.sum())), 1)
    shares = np.atleast_2d(expected) if versions is None else versions[:, has_rate]
    shares = shares / shares.sum(axis=1, keepdims=True)
    has_many_cells = versions is None and len(expected) > event_count

    def simulate(count: int) -> Array:
        if has_many_cells:
            simulated = _simulate_by_event(shares[0], event_count, count, rng)
        else:
            catalogs = rng.multinomial(event_count, shares[np.arange(count) % len(shares)])
            simulated = log_likelihood(catalogs, expected)
        return simulated if allowance is None else allowance(simulated)

    # Shares of events need not add up to a whole number, as a simulated catalog does.
    of_observed = float(log_likelihood(observed * (event_count / observed.sum()), expected))
    p_value, usual = share_as_low(of_observed, simulate, numbers_each=event_count if has_many_cells else len(expected))
    return LikelihoodResult(of_observed, p_value, float(np.exp((of_observed - usual) / event_count)))


def _simulate_by_event(shares: Array, event_count: int, count: int, rng: np.random.Generator) -> Array:
    """Return L for `count` catalogs, without visiting the empty cells.

    The k-th event of a cell adds ln μ − ln k to L, and the μ of all the cells take N from it.
    """
    cumulative = shares.cumsum()
    levels = np.sort(rng.random((count, event_count)), axis=1) * cumulative[-1]
    cell = np.searchsorted(cumulative, levels, side="right").clip(max=len(shares) - 1)
    place = np.arange(event_count)
    is_first_of_cell = np.diff(cell, axis=1, prepend=-1) > 0
    k = place - np.maximum.accumulate(place * is_first_of_cell, axis=1) + 1
    return np.log(event_count * shares[cell] / k).sum(axis=1) - event_count


def share_as_low(statistic: float, simulate: Callable[[int], Array], numbers_each: int) -> tuple[float, float]:
    """Return the share of simulated statistics that are no higher than the observed one, and their mean.

    The observed catalog counts as one of them. There are 1,000, or as few as 200 if each is large. More are made, up
    to 20,000, until 20 are as low (Besag and Clifford, 1991, at second hand). If none ever is, the p-value is the
    tail of a normal distribution, where that is smaller, but never below one in a million.
    """
    batch = int(np.clip(_MOST_NUMBERS_IN_A_BATCH / numbers_each, _LEAST_SIMULATIONS, _USUAL_SIMULATIONS))
    most = min(_MOST_SIMULATIONS, _MOST_NUMBERS / numbers_each)
    limit = statistic + _TIE * (1 + abs(statistic))
    simulated = simulate(batch)
    while (simulated <= limit).sum() < _ENOUGH_AS_BAD and len(simulated) + batch <= most:
        simulated = np.append(simulated, simulate(batch))

    as_low = int((simulated <= limit).sum())
    p_value = (as_low + 1) / (len(simulated) + 1)
    if as_low == 0 and simulated.std() > 0:
        normal_tail = float(special.ndtr((statistic - simulated.mean()) / simulated.std()))
        p_value = min(p_value, max(normal_tail, _LEAST_P_VALUE))
    return p_value, float(simulated.mean())


def cell_of(grid_nodes: GridNodes, longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Return the row and the column of the cell that holds each point. A cell holds its west and south edges.

    That is pyCSEP's rule. Smoothing has another: it moves an event that is half way between two nodes to the south.

    >>> import shapely
    >>> grid_nodes = GridNodes.of(shapely.box(20, 40, 21, 41), spacing=0.25)
    >>> cell_of(grid_nodes, np.array([20.125]), np.array([40.125]))
    (array([1]), array([1]))
    """
    _, column = grid_nodes.nearest(longitude, latitude)
    row = np.floor((latitude - grid_nodes.latitudes[0]) / grid_nodes.spacing + 0.5 + _CELL_ERROR).astype(int)
    return row.clip(0, len(grid_nodes.latitudes) - 1), column
