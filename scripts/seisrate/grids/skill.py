"""How well a grid of earlier earthquakes foretells where later ones fall (Helmstetter and others, 2007)."""

from typing import NamedTuple

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.grids.rates import GridRates


class Score(NamedTuple):
    """What `score` returns."""

    log_likelihood: float
    gain_per_event: float


def score(grid: GridRates, longitude: Array, latitude: Array) -> Score:
    """Return the score on N events of the grid's region, of which nⱼ are nearest to node j.

        L = Σ (nⱼ ln μⱼ − μⱼ − ln nⱼ!),   with μⱼ = N × rateⱼ / Σ rate
        gain = exp((L − L₀) / N),   where L₀ has μⱼ = N Aⱼ / Σ A

    The gain grows with the empty area of the region, so only scores on one grid can be compared.
    """
    grid_nodes = grid.grid_nodes
    counts = np.zeros(grid_nodes.shape)
    np.add.at(counts, grid_nodes.nearest_inside(*grid_nodes.nearest(longitude, latitude)), 1)
    has_events = counts > 0
    event_count = len(longitude)

    def log_likelihood(rate: Array) -> float:
        expected = event_count * rate[has_events] / rate.sum()
        observed = counts[has_events]
        return float((special.xlogy(observed, expected) - special.gammaln(observed + 1)).sum() - event_count)

    of_grid = log_likelihood(grid.annual_rate)
    return Score(of_grid, float(np.exp((of_grid - log_likelihood(grid_nodes.area_km2)) / event_count)))
