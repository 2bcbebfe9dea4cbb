"""Turn the keywords and the events that a caller gives into a fit and a catalog, as a study would have them."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array, text
from seisrate.errors import InputError, InputWarning, located
from seisrate.interface.frames import numbers, utc_times
from seisrate.interface.keywords import When, parse_keywords
from seisrate.messages import Message
from seisrate.progress import keeping_warnings
from seisrate.recurrence.completeness.rounding import magnitude_step
from seisrate.study.base import Period
from seisrate.study.catalog import Convention, Magnitudes
from seisrate.study.completeness.files import read_completeness
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.study.zones import resolve_fit

RegionKeys = Mapping[str, object] | str | os.PathLike[str]
"""The keys of a region, or a GeoJSON file."""

Completeness = Mapping[float, When] | Sequence[Mapping[str, When]] | pd.DataFrame | str | os.PathLike[str]
"""A table, the path of one, or the word `estimate`."""


def parse_fit(keywords: Mapping[str, object]) -> ResolvedFit:
    """Return the fit that these keywords describe."""
    region = keywords.get("region")
    on_the_table: list[Message] = []
    with keeping_warnings(on_the_table):
        completeness = _completeness_rows(keywords.get("completeness"), keywords.get("end"))
    for message in on_the_table:
        warnings.warn(message, InputWarning, stacklevel=3)
    short_forms = {
        "name": "fit",
        "completeness": completeness,
        "region": {"geojson": region} if isinstance(region, str | os.PathLike) else region,
    }
    fit = parse_keywords(Fit, {**keywords, **short_forms})
    with about_the_fit(fit):
        return resolve_fit(fit, region_file)


def _completeness_rows(completeness: object, end: object) -> object:
    """Return a completeness table as a study writes it. A data frame has the columns `magnitude` and `start`."""
    if isinstance(completeness, Mapping | pd.Series):
        return [{"magnitude": magnitude, "start": start} for magnitude, start in completeness.items()]
    if isinstance(completeness, pd.DataFrame):
        return completeness.drop(columns=["start_low", "start_high", "note"], errors="ignore").to_dict("records")
    if isinstance(completeness, str | os.PathLike) and completeness != "estimate":
        period = parse_keywords(Period, {"end": end})
        with located(f"completeness: {completeness}"):
            return read_completeness(Path(completeness).expanduser(), "fit", period.end)
    return completeness


def region_file(name: str) -> Path:
    """Return the file of a region."""
    path = Path(name).expanduser()
    if not path.is_file():
        raise InputError("there is no such file. Check `region`.")
    return path


def as_catalog(events: pd.DataFrame, fit: Fit) -> pd.DataFrame:
    """Return the columns that a fit reads from a declustered catalog, with roles only if it counts all events."""
    if fit.selects_classes:
        raise InputError("`classes` and `slab` serve only a study. Here, pass only the rows that are to count.")
    catalog = pd.DataFrame({"time": utc_times(events), "magnitude": numbers(events, "magnitude")})
    if catalog.empty:
        raise InputError("events: has no rows.")
    catalog["sigma"] = numbers(events, "sigma", may_be_missing=True) if "sigma" in events.columns else np.nan
    catalog["rounding"] = numbers(events, "rounding") if fit.is_spread else magnitude_step(catalog.magnitude.to_numpy())
    for name in ("longitude", "latitude"):
        catalog[name] = numbers(events, name) if fit.region else np.nan
    has_depth_limit = fit.min_depth_km is not None or fit.max_depth_km is not None
    catalog["depth_km"] = numbers(events, "depth_km", may_be_missing=True) if has_depth_limit else np.nan
    catalog["event_id"] = text(catalog.index.astype("str"))
    catalog["source"] = "`events`"
    catalog["is_mainshock"] = True
    if fit.counts_all_events:
        catalog["is_mainshock"], catalog["cluster_id"] = _roles(events)
    return catalog


def _roles(events: pd.DataFrame) -> tuple[Array, pd.Series]:
    """Return whether each event is a mainshock, and its cluster, named by the first of its rows."""
    for name in ("is_mainshock", "cluster_id"):
        if name not in events.columns or events[name].isna().any():
            raise InputError(f"all_events: needs `{name}` for every event. Pass what `decluster` returns.")
    cluster_number, _ = pd.factorize(events["cluster_id"])
    _, first_rows = np.unique(cluster_number, return_index=True)
    return events["is_mainshock"].to_numpy(bool), text(first_rows[cluster_number].astype("str"))


def stated_convention(events: pd.DataFrame, convention: str | None) -> Convention | None:
    """Return the convention that the caller states, or else the one that the events brought from their study."""
    stated = convention or events.attrs.get("convention")
    if stated is None:
        return None
    return parse_keywords(Magnitudes, {"convention": stated}).convention


@contextmanager
def about_the_fit(fit: Fit) -> Iterator[None]:
    """Take the fit's place in a study out of the message of an InputError."""
    try:
        yield
    except InputError as error:
        subject = ["the fit" if place == fit.place else place for place in error.subject]
        raise InputError(error.cause, subject) from None
