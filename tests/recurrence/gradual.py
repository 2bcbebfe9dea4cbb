"""Simulated catalogs whose detection grows with time, as a real one's does, and whose true rate is known."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from helpers import quakes
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.study.recurrence import Fit
from seisrate.study.zones import resolve_fit

LONG_DETECTION = {1000: 7.0, 1400: 6.2, 1700: 5.4, 1800: 4.8, 1880: 4.0, 1980: 3.3}


@dataclass(frozen=True)
class Catalog:
    first_year: int
    end_year: int
    bin_width: float
    m_min: float
    m_max: float
    b_value: float
    annual_rate: float
    """Of M ≥ `m_min`."""
    half_detected: dict
    """The magnitude that is detected half of the time, by year. It is straight in between."""
    spread: float

    @property
    def true_rate_m5(self):
        return self.annual_rate * share_above(5.0, self.b_value, self.m_min, self.m_max)

    def fit(self, **keys):
        defaults = {"name": "zone", "completeness": "estimate", "end": self.end_year, "n_star_b": self.b_value}
        return resolve_fit(
            Fit(**defaults | {"bin_width": self.bin_width, "m_min": self.m_min, "m_max": self.m_max} | keys)
        )

    def simulate(self, rng, has_errors=False):
        """With errors, sigma falls from 0.4 before 1900 to 0.25, and to 0.15 from 1970. They come before detection."""
        lowest = self.m_min - 1.2 if has_errors else self.m_min
        rate = self.annual_rate * share_above(lowest, self.b_value, self.m_min, self.m_max)
        count = rng.poisson(rate * (self.end_year - self.first_year))
        years = np.sort(rng.uniform(self.first_year, self.end_year, count))
        sigma = has_errors * np.select([years < 1900, years < 1970], [0.4, 0.25], 0.15)
        magnitude = rng.normal(gutenberg_richter(rng, count, self.b_value, lowest, self.m_max), sigma)
        magnitude = np.minimum(magnitude, self.m_max)
        mu = np.interp(years, list(self.half_detected), list(self.half_detected.values()))
        is_detected = rng.random(count) < special.ndtr((magnitude - mu) / self.spread)
        is_kept = is_detected & (magnitude > self.m_min - 0.6)
        return quakes(years[is_kept], magnitude[is_kept], sigma[is_kept])


CATALOGS = {
    "long": Catalog(1000, 2020, 0.3, 4.45, 7.45, 0.9, 0.5, LONG_DETECTION, 0.3),
    "long and larger": Catalog(1000, 2020, 0.3, 4.45, 7.45, 1.0, 5, LONG_DETECTION, 0.3),
    "since 1850": Catalog(
        1850,
        2013,
        0.7,
        2.85,
        7.75,
        1.05,
        8,
        {1850: 6, 1880: 5.2, 1910: 4.6, 1950: 4, 1965: 3.2, 1980: 2.4, 1990: 2},
        0.25,
    ),
    "sharp steps": Catalog(
        1850,
        2013,
        0.5,
        2.95,
        7.45,
        1.0,
        10,
        {1899.99: 5.45, 1900: 4.45, 1962.99: 4.45, 1963: 3.45, 1980.99: 3.45, 1981: 2.5},
        0.02,
    ),
}
"""The four on which the method was chosen."""

FURTHER_CATALOGS = {
    "narrow bins": Catalog(
        1100, 2020, 0.1, 4.25, 7.55, 1.0, 1.5, {1100: 6.9, 1600: 5.9, 1850: 4.7, 1950: 3.7, 2000: 3}, 0.35
    ),
    "slow growth": Catalog(1400, 2015, 0.4, 3.95, 7.15, 0.8, 1.2, {1400: 6.4, 1900: 4.6, 2015: 2.6}, 0.5),
}
"""Two that had no part in that choice."""
