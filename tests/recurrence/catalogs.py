"""Simulated catalogs for the recurrence tests, and short ways to fit them."""

import numpy as np

from helpers import quakes
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.recurrence.checks.diagnostics import diagnose
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.fitting.rates import fit_recurrence, n_star_b_warnings
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.study.recurrence import Fit
from seisrate.study.zones import resolve_fit


def a_fit(*table, **keys):
    """A fit in bins of 0.5 up to M 7, until 2010. `table` holds (magnitude, start); by default M 3 from 2000."""
    rows = table or [(3, 2000)]
    completeness = [{"magnitude": magnitude, "start": start} for magnitude, start in rows]
    defaults = {"name": "zone", "bin_width": 0.5, "m_max": 7, "end": 2010, "completeness": completeness}
    return resolve_fit(Fit(**(defaults | keys)))


def fit_tables(events, fit, convention="observed", start=None):
    """The table `periods`, and those of `fit_recurrence`."""
    periods, completeness, _, _ = mark_complete(events, [fit], start)
    n_star = weigh_events(periods, completeness, [fit], convention)
    return {"periods": periods} | fit_recurrence(periods, n_star, [fit])


def fit_row(events, fit):
    """The fit's row of the table `fits`."""
    return fit_tables(events, fit)["fits"].iloc[0]


def rate_m5_and_interval(events, fit, start):
    rates = fit_tables(events, fit, start=start)["rates"]
    return rates.loc[rates.magnitude == 5, ["annual_rate", "annual_rate_low", "annual_rate_high"]].to_numpy()[0]


def kinds_of_all_warnings(events, fit, start):
    periods, completeness, warnings, _ = mark_complete(events, [fit], start)
    tables = fit_recurrence(periods, weigh_events(periods, completeness, [fit], "observed"), [fit])
    warnings += n_star_b_warnings(tables["fits"])
    tests = diagnose(events, periods, tables["bins"], [fit], start, source_bottoms_km={fit.name: 15})["diagnostics"]
    return {*tests.kind[tests.is_warning], *(warning.kind for warning in warnings)}


def catalog_with_counts(counts):
    """This many events in the middle of each bin of `a_fit`, from 2000 to 2010."""
    magnitude = np.repeat(3.25 + 0.5 * np.arange(len(counts)), counts)
    return quakes(np.linspace(2000.1, 2009.9, len(magnitude)), magnitude)


def steady_catalog(count=20_000, sigma=0.2):
    """A complete Poisson catalog from 1950 to 2010, with b = 1 from M 2, and errors in its magnitudes."""
    rng = np.random.default_rng(0)
    magnitude = rng.normal(gutenberg_richter(rng, count, 1, 2, 6.3), sigma).round(2)
    years = rng.uniform(1950, 2010, count)
    longitude = rng.uniform(0, 90, count)
    latitude = rng.uniform(0, 60, count)
    return quakes(years, magnitude, sigma, longitude=longitude, latitude=latitude)
