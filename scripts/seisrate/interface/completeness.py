"""`seisrate.estimate_completeness`."""

from collections.abc import Mapping, Sequence

import pandas as pd

from seisrate.errors import InputError, located
from seisrate.interface.fit_keywords import (
    RegionKeys,
    as_catalog,
    parse_fit,
    stated_convention,
)
from seisrate.interface.input_warnings import warnings_about_convention, warnings_about_events
from seisrate.interface.keywords import When, parse_keywords, warn
from seisrate.recurrence.checks.coverage import CatalogSpan
from seisrate.recurrence.completeness.history import history_of
from seisrate.recurrence.completeness.proposal import propose
from seisrate.recurrence.events import EventArrays
from seisrate.study.base import Period
from seisrate.study.catalog import Convention


def estimate_completeness(
    events: pd.DataFrame,
    *,
    m_min: float,
    bin_width: float,
    m_max: float,
    start: When | None = None,
    end: When | None = None,
    gaps: Sequence[Mapping[str, When]] | None = None,
    region: RegionKeys | None = None,
    min_depth_km: float | None = None,
    max_depth_km: float | None = None,
    n_star_b: float = 1.0,
    convention: Convention | None = None,
    **unknown: object,
) -> pd.DataFrame:
    """Propose the year from which each bin is complete. `recurrence/completeness/proposal.py` has the method.

    Pass mainshocks. The events and the keywords are as for `fit_weichert`, which takes the result as its
    `completeness`. That has a row for each bin, with its lower edge `magnitude`, its `start`, a `note` on what the
    start rests on, and the 90% range of the last rise in the bin's rate, `start_low` to `start_high`, if it has one.

    Small events since 1980, and larger ones since 1900:

    >>> small = pd.DataFrame({"time": pd.date_range("1980-02", "2019-12", periods=400), "magnitude": 3.43})
    >>> large = pd.DataFrame({"time": pd.date_range("1900-06", "2019-06", periods=120), "magnitude": 4.43})
    >>> table = estimate_completeness(pd.concat([small, large]), m_min=3, bin_width=1, m_max=5, start=1900, end=2020)
    >>> table.start.tolist()
    [1980.0, 1900.0]
    """
    keywords = {
        "completeness": "estimate",
        "m_min": m_min,
        "bin_width": bin_width,
        "m_max": m_max,
        "end": end,
        "gaps": gaps,
        "region": region,
        "min_depth_km": min_depth_km,
        "max_depth_km": max_depth_km,
        "n_star_b": n_star_b,
    }
    fit = parse_fit(unknown | keywords)
    period = parse_keywords(Period, {"start": start, "end": end})
    catalog = as_catalog(events, fit)
    convention = stated_convention(events, convention)

    catalog_arrays = EventArrays.from_table(catalog)
    span = CatalogSpan.from_times(catalog_arrays.time)
    first_year = span.start_year(period.start)
    end_year = span.end_year(period.end)
    if first_year >= end_year:
        raise InputError(f"events: there are none between {first_year:g} and {end_year:g}. Check `start` and `end`.")
    with located("events"):
        proposal = propose(history_of(catalog_arrays.of_fit(fit), fit, first_year, end_year, convention or "observed"))

    warn(warnings_about_events(events, catalog, catalog.sigma, fit) + warnings_about_convention(events, convention))
    return pd.DataFrame(
        {
            "magnitude": fit.edges()[:-1],
            "start": proposal.start_years,
            "start_low": [proposed.low for proposed in proposal.starts],
            "start_high": [proposed.high for proposed in proposal.starts],
            "note": [proposed.note for proposed in proposal.starts],
        }
    )
