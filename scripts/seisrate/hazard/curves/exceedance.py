"""The probability that an earthquake's shaking exceeds each level, averaged over the places where it may lie."""

from functools import cache

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.hazard.gmm.scenarios import Shaking

_MEDIAN_STEP = 0.02
_SIGMA_STEP = 0.005
"""The spacing of the table of probabilities. It keeps the error under 0.5% out to four sigmas."""
_LN_MEDIANS = np.arange(-20, 6, _MEDIAN_STEP)


def exceedance_probability(ln_median: Array, sigma: Array | float, levels_g: Array, truncation: float | None) -> Array:
    """Return P(SA > a | M, R) for each level a, along a new last axis. σ is the model's aleatory variability.

        P = 1 − Φ(z),   with z = (ln a − ln median) / σ

    If the normal distribution is truncated at n sigmas, z is held within ±n, and P = (Φ(n) − Φ(z)) / (Φ(n) − Φ(−n)).

    >>> exceedance_probability(np.log([0.1]), 0.5, np.array([0.1, 0.3]), truncation=2).round(3)
    array([[0.5, 0. ]])
    """
    z = (np.log(levels_g) - ln_median[..., None]) / np.expand_dims(sigma, -1)
    if truncation is None:
        return special.ndtr(-z)
    tail = special.ndtr(-truncation)
    return (special.ndtr(-z.clip(-truncation, truncation)) - tail) / (1 - 2 * tail)


class Exceedance:
    """Averages `exceedance_probability` over places, for one set of rising levels."""

    def __init__(self, levels_g: Array, truncation: float | None):
        self._levels_g = levels_g
        self._truncation = truncation
        self._table = cache(self._probabilities_at_sigma)

    def mean_probability(self, shaking: Shaking) -> Array:
        """Return the mean probability over the places, by site and level."""
        if self._truncation == 0:
            return self._share_of_medians_above(shaking.ln_median)
        if len(shaking.ln_median) == 1:
            return exceedance_probability(shaking.ln_median, shaking.sigma, self._levels_g, self._truncation)[0]
        return self._from_the_table(shaking)

    def _share_of_medians_above(self, ln_median: Array) -> Array:
        """With no aleatory variability, a level is exceeded at just those places whose median is above it."""
        place_count, site_count = ln_median.shape
        levels_exceeded = np.searchsorted(np.log(self._levels_g), ln_median)
        counts = np.zeros((site_count, len(self._levels_g) + 1))
        np.add.at(counts, (np.arange(site_count), levels_exceeded), 1)
        return (place_count - counts.cumsum(axis=1)[:, :-1]) / place_count

    def _from_the_table(self, shaking: Shaking) -> Array:
        """Interpolate each place's probabilities in a table by ln median and sigma: far quicker than the formula.

        Each place shares its weight among the four nodes around it. A site's mean is then Σ weight × the node's
        probabilities.
        """
        place_count, site_count = shaking.ln_median.shape
        median_position = (shaking.ln_median.clip(_LN_MEDIANS[0], _LN_MEDIANS[-2]) - _LN_MEDIANS[0]) / _MEDIAN_STEP
        sigma_position = np.broadcast_to(shaking.sigma, shaking.ln_median.shape) / _SIGMA_STEP
        median_node = median_position.astype(int)
        sigma_node = sigma_position.astype(int)
        to_next_median = median_position - median_node
        to_next_sigma = sigma_position - sigma_node

        medians = range(median_node.min(), median_node.max() + 2)
        sigmas = range(sigma_node.min(), sigma_node.max() + 2)
        shape = (len(sigmas), site_count, len(medians))
        cell = np.ravel_multi_index((sigma_node - sigmas[0], np.arange(site_count), median_node - medians[0]), shape)
        weights = np.zeros(np.prod(shape))
        for sigma_step, sigma_share in ((0, 1 - to_next_sigma), (site_count * len(medians), to_next_sigma)):
            for median_step, median_share in ((0, 1 - to_next_median), (1, to_next_median)):
                np.add.at(weights, (cell + sigma_step + median_step).ravel(), (sigma_share * median_share).ravel())

        summed = np.zeros((site_count, len(self._levels_g)))
        for node, node_weights in zip(sigmas, weights.reshape(shape), strict=True):
            summed += node_weights @ self._table(node)[medians.start : medians.stop]
        return summed / place_count

    def _probabilities_at_sigma(self, node: int) -> Array:
        return exceedance_probability(_LN_MEDIANS, node * _SIGMA_STEP, self._levels_g, self._truncation)
