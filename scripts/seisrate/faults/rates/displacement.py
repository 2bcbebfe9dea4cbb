"""The mean displacement of an earthquake, from measurements in trenches."""

import math
from collections.abc import Sequence

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.faults.stated import Rate, TrenchSite

_POWERS = np.arange(1, 10) / 10
_POWER_FOR_ONE_SITE = np.array([0.5])
_SAME_HEIGHT = 1e-9


def _mean_of_fitted_curve(position: Array, displacement_m: Array) -> float:
    """Fit h sinⁿ(πx) to one earthquake's displacements, and return the curve's mean from x = 0 to 1."""
    sine = np.sin(np.pi * position)
    can_fit_power = np.ptp(sine) > _SAME_HEIGHT
    powers = _POWERS if can_fit_power else _POWER_FOR_ONE_SITE
    shapes = sine ** powers[:, None]
    heights = shapes @ displacement_m / (shapes**2).sum(axis=1)
    misfits = ((heights[:, None] * shapes - displacement_m) ** 2).sum(axis=1)
    best = misfits.argmin()
    power = powers[best]
    return heights[best] * math.gamma((power + 1) / 2) / math.gamma(power / 2 + 1) / math.sqrt(math.pi)


def mean_displacement(sites: Sequence[TrenchSite]) -> float:
    """Return the displacement in m, averaged along the rupture and then over the earthquakes.

    Each earthquake's displacements are fitted by least squares with h sinⁿ(πx), where x runs from 0 to 1 along the
    rupture. The power n is the best of 0.1, 0.2 ... 0.9, or 0.5 where one site cannot settle it. The curve's mean is

        h Γ((n + 1) / 2) / (√π Γ(n / 2 + 1))

    It assumes that displacement peaks at the middle of the rupture and dies out at its ends. Olig's talk to the WGUEP
    does not state its method; this one gives her three means within 1%.

    >>> round(mean_displacement([TrenchSite("P1", position=0.5, displacement_m=1.0)]), 3)
    0.763
    """
    sites_by_event: dict[str, list[TrenchSite]] = {}
    for site in sites:
        sites_by_event.setdefault(site.event, []).append(site)
    means = []
    for event_sites in sites_by_event.values():
        measurements = np.array([(site.position, site.displacement_m) for site in event_sites])
        means.append(_mean_of_fitted_curve(position=measurements[:, 0], displacement_m=measurements[:, 1]))
    return float(np.mean(means))


def stated_displacement(rate: Rate) -> float:
    """Return the mean displacement in m that a `rate` gives, outright or by its trench sites, or else NaN."""
    if rate.trench_sites is None:
        return math.nan if rate.displacement_m is None else rate.displacement_m
    if rate.displacement_m is not None:
        raise InputError("rate: has both `displacement_m` and `trench_sites`. Keep one.")
    return mean_displacement(rate.trench_sites)
