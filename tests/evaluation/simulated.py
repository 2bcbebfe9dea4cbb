"""Simulated catalogs of a known model, and how often the tests reject it.

The fitted years are tested against the true model, put in place of the fit. The held-out years are tested as in any
study: against a fit of the earlier years.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy import special

from helpers import quakes
from recurrence import clustered
from recurrence.catalogs import a_fit
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.evaluation.tables import GridModels, evaluate
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.fitting.rates import fit_recurrence
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.study.grids import Grid
from seisrate.study.resolved_fits import Zone
from seisrate.study.study import Evaluation

START, SPLIT, END = 1930, 2000, 2010
TABLE = (3, 1980), (4, 1960), (5, START)
LOWEST, M_MAX = 1.5, 8
SIDE, SPACING = 4, 0.2
SQUARE = shapely.box(0, 0, SIDE, SIDE)
GRID = Grid(
    name="grid",
    fit="zone",
    smoothing={"kernel": "fixed", "distance_km": 30},
    floor=0.01,
    spacing_degrees=SPACING,
    region={"west": 0, "east": SIDE, "south": 0, "north": SIDE},
)


@dataclass(frozen=True)
class World:
    """Earthquakes with b = 1 in a square, and the study of them."""

    rate_m3: float = 15
    has_errors: bool = False
    """Of 0.3 before 1990 and 0.15 since, in magnitudes that are then rounded to 0.1 and spread."""
    zone_count: int = 0
    has_grid: bool = False
    belt_degrees: float | None = None
    """The sigma of a belt that runs north. Without it the square is even."""
    too_high: float = 1
    """The factor by which the given model, and the earlier years' rate, exceed the rate of the years tested."""
    later_b: float = 1
    later_shift_degrees: float = 0

    def catalog(self, rng):
        lowest = LOWEST if self.has_errors else 3
        years = rng.uniform(START, END, rng.poisson(self.rate_m3 * 10 ** (3 - lowest) * (END - START)))
        years = years[(years < SPLIT) | (rng.random(len(years)) < 1 / self.too_high)]
        is_later = years >= SPLIT
        magnitude = gutenberg_richter(rng, len(years), 1, lowest, M_MAX)
        magnitude[is_later] = gutenberg_richter(rng, is_later.sum(), self.later_b, lowest, M_MAX)
        sigma = np.where(years < 1990, 0.3, 0.15) * self.has_errors
        if self.has_errors:
            magnitude = rng.normal(magnitude, sigma).round(1)
        kept = (magnitude > 2.9) & (magnitude < M_MAX)
        years, magnitude, sigma = years[kept], magnitude[kept], sigma[kept]

        longitude, latitude = rng.uniform(0, SIDE, (2, len(years)))
        if self.belt_degrees:
            middle = SIDE / 2 + self.later_shift_degrees * (years >= SPLIT)
            longitude = rng.normal(middle, self.belt_degrees).clip(0, SIDE)
        return quakes(years, magnitude, sigma, 0.1 * self.has_errors, longitude, latitude)

    def share_between(self, west, east):
        if self.belt_degrees is None:
            return (np.minimum(east, SIDE) - np.maximum(west, 0)) / SIDE
        west, east = np.where(west <= 0, -np.inf, west), np.where(east >= SIDE, np.inf, east)
        return special.ndtr((east - SIDE / 2) / self.belt_degrees) - special.ndtr((west - SIDE / 2) / self.belt_degrees)

    def fits(self):
        fit = a_fit(*TABLE, end=END, m_max=M_MAX, rounding="spread" if self.has_errors else None)
        if not self.zone_count:
            return [fit]
        borders = np.linspace(0, SIDE, self.zone_count + 1)
        keys = dict(fit) | {"b_group": "one"}
        return [
            Zone(**keys | {"name": f"zone/{n}", "zone": str(n), "outline": shapely.box(*strip)})
            for n, strip in enumerate((west, 0, east, SIDE) for west, east in zip(borders, borders[1:], strict=False))
        ]

    def true_cells(self):
        longitude, latitude = (each.ravel() for each in np.meshgrid(*[np.arange(0, SIDE + 0.01, SPACING)] * 2))
        share = self.share_between(longitude - SPACING / 2, longitude + SPACING / 2)
        share *= World().share_between(latitude - SPACING / 2, latitude + SPACING / 2)
        laws = {"grid": "grid", "events": "mainshocks", "m_min": 3.0, "m_max": float(M_MAX), "b_value": 1.0}
        return pd.DataFrame({"longitude": longitude, "latitude": latitude, "annual_rate": self.rate_m3 * share, **laws})

    def tables(self, rng):
        fits = self.fits()
        results = fitted(self.catalog(rng), fits)
        shares = [self.share_between(*fit.outline.bounds[::2]) if fit.outline else 1 for fit in fits]
        results["fits"] = as_known(results["fits"], self.rate_m3 * np.array(shares))
        grids = GridModels([GRID], {"grid": SQUARE}, self.true_cells()) if self.has_grid else None
        return evaluate(fits, results, "observed", Evaluation(learn_end=SPLIT), grids)


class ClusteredWorld:
    """Half of the events are aftershocks, and the fit counts them all. Its fitted years are tested against the fit."""

    def __init__(self, too_high=1):
        self.too_high = too_high

    def tables(self, rng):
        events = clustered.declustered_catalog(rng)
        is_lost = rng.random(len(events))[pd.factorize(events.cluster_id)[0]] > 1 / self.too_high
        events = events[~(is_lost & (events.time >= "2000"))].reset_index(drop=True)
        fits = [a_fit((3, clustered.START), end=clustered.END, events="all")]
        return evaluate(fits, fitted(events, fits), "observed", Evaluation(learn_end=2000))


def fitted(events, fits):
    periods, completeness, _, _ = mark_complete(events, fits)
    n_star = weigh_events(periods, completeness, fits, "observed")
    return {"declustered": events, "periods": periods, "n_star": n_star} | fit_recurrence(periods, n_star, fits)


def as_known(fits, annual_rate):
    return fits.assign(annual_rate=annual_rate, b_value=1.0, b_sigma_sandwich=0.0, ln_rate_sigma=0.0, correlation=0.0)


def many_tests(world, runs, seed=0):
    """The tables `model_tests` of many catalogs, less the rows that have no result."""
    rng = np.random.default_rng(seed)
    tests = pd.concat([world.tables(rng)["model_tests"].assign(run=run) for run in range(runs)])
    return tests[tests.result != "not_tested"]


def rejected(tests):
    """The share of the tests that failed, by kind of model, period and test."""
    return (tests.result == "failed").groupby([tests.kind, tests.period, tests.test]).mean()
