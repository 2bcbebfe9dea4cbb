"""Hazard curves: the annual rate at which each level of shaking is exceeded, and what is read from them.

The last axis of every array of curves runs over the levels.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from seisrate.arrays import Array

LEVELS_G = np.geomspace(1e-4, 10**1.5, 166)
"""The accelerations at which curves are computed: thirty to a decade, from 0.0001 g to 32 g."""
FINE_LEVELS_G = np.geomspace(1e-4, 10**1.5, 1651)
"""Ten times as many, for the steps in a curve that has little or no aleatory variability."""

# These stand for 0 where a logarithm is taken.
_TINY_RATE = 1e-300
_TINY_LEVEL_G = 1e-30


def poisson_rate(probability: float, years: float) -> float:
    """Return the annual rate of a Poisson process that has this probability of one event or more in `years`.

    rate = -ln(1 - probability) / years

    >>> round(1 / poisson_rate(0.02, years=50))
    2475
    """
    return float(-np.log1p(-probability) / years)


def level_at(curves: Array, curve_levels_g: Array, annual_rate: float) -> Array:
    """Return the acceleration in g that is exceeded at `annual_rate` on each curve.

    Both rate and level are interpolated in logarithms. A curve that lies wholly below the rate gives 0.

    >>> curves = np.array([1e-4 / LEVELS_G, 1e-9 / LEVELS_G])
    >>> level_at(curves, LEVELS_G, annual_rate=4e-4).round(6)
    array([0.25, 0.  ])
    """
    # np.interp needs rising values, and ln of the return period rises with the level.
    ln_return_periods = -np.log(np.maximum(curves, _TINY_RATE))
    wanted = -np.log(annual_rate)
    levels = []
    for curve in ln_return_periods.reshape(-1, len(curve_levels_g)):
        ln_level = np.interp(wanted, curve, np.log(curve_levels_g), left=-np.inf)
        levels.append(np.exp(ln_level))
    return np.reshape(levels, curves.shape[:-1])


def source_shares(curves: Sequence[Array], curve_levels_g: Array, levels_g: Array) -> Array:
    """Return each source's share of the rate of exceeding each site's level, by source and site.

    share = the source's rate at that level / the sum of all the sources' rates at it

    `curves` has an array for each source, by site and level. A site whose level is 0 gets NaN.

    >>> source_shares([np.array([1 / LEVELS_G]), np.array([3 / LEVELS_G])], LEVELS_G, levels_g=np.array([0.5])).round(6)
    array([[0.25],
           [0.75]])
    """
    ln_rates = np.empty((len(curves), len(levels_g)))
    for source, site in np.ndindex(ln_rates.shape):
        ln_level = np.log(max(levels_g[site], _TINY_LEVEL_G))
        ln_curve = np.log(curves[source][site] + _TINY_RATE)
        ln_rates[source, site] = np.interp(ln_level, np.log(curve_levels_g), ln_curve)
    shares = special.softmax(ln_rates, axis=0)  # This is exp(x) / Σ exp(x).
    return np.where(levels_g > 0, shares, np.nan)
