"""Draw the ages of a long record's earthquakes, in order. Independent draws would seldom all be in order."""

import numpy as np
from scipy import special

from seisrate.arrays import Array

_SWEEPS = 300
_SEED = 0
_LEAST_PROBABILITY = 1e-12


def draw_ordered(years_ago: Array, sigma: Array, count: int) -> Array:
    """Return `count` histories (rows) in which normal ages keep their order and lie in the past.

    `years_ago` holds the means, latest first. This is Gibbs's method: each age is drawn in turn from its own normal
    distribution, cut off at the ages on each side of it, until the histories have forgotten their start. The draws
    are seeded, so a record always gives the same histories.

    Two earthquakes of one age and error lie, on average, 1 / √π sigmas to each side of it:

    >>> draw_ordered(np.array([1000.0, 1000.0]), np.array([100.0, 100.0]), count=4000).mean(axis=0).round(-1)
    array([ 940., 1060.])
    """
    rng = np.random.default_rng(_SEED)
    # The first and the last column are the present and the far past, which bound the others.
    ages = np.tile(np.concatenate([[0], np.maximum(years_ago, 0), [np.inf]]), (count, 1))
    for _ in range(_SWEEPS):
        for event in np.flatnonzero(sigma > 0):
            low, high = special.ndtr((ages[:, [event, event + 2]].T - years_ago[event]) / sigma[event])
            probability = (low + rng.random(count) * (high - low)).clip(_LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY)
            drawn = years_ago[event] + sigma[event] * special.ndtri(probability)
            ages[:, event + 1] = drawn.clip(ages[:, event], ages[:, event + 2])
    return ages[:, 1:-1]
