"""A `rate`'s record of earthquakes, however it is written, to its five recurrence intervals."""

import json
import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.errors import InputError, located
from seisrate.faults.paleoseismic import bpt_means, poisson_rates
from seisrate.files.rows import read_rows
from seisrate.paths import Locate

Rate = dict[str, Any]
_SAMPLES = 512
_KEYS = (
    *("method", "events", "years", "years_sigma", "intervals_years", "elapsed_years", "open_before_years"),
    *("dated_events", "age_datum", "present_year", "aperiodicity", "max_mean_years"),
)


@dataclass(frozen=True)
class FivePoints:
    rates: Array
    """Lowest first."""
    elapsed_years: float
    basis: str


@dataclass(frozen=True)
class _History:
    """One row for each equally likely version of it."""

    closed: Array
    elapsed: Array
    before: Array


def read_dated_events(name: str, locate: Locate = Path) -> list[dict[str, float]]:
    fields = {"age": ["age", "age_years", "age_bp"], "two_sigma": ["uncertainty", "two_sigma", "2sigma"]}
    events = []
    with located(name):
        for row in read_rows(locate(name), fields, list(fields)):
            with located(f"line {row.line}"):
                age, two_sigma = row.number("age"), row.number("two_sigma")
                if age is None or two_sigma is None or two_sigma < 0:
                    raise InputError("needs an age, and an uncertainty of 0 or more.")
            events.append({"age": age, "two_sigma": two_sigma})
        if not events:
            raise InputError("holds no earthquake.")
    return events


def _uniform(dimensions: int) -> Array:
    """Points spread evenly through a unit cube: each coordinate takes every midpoint once, in its own order."""
    primes = [n for n in range(2, 20 * dimensions + 3) if all(n % k for k in range(2, math.isqrt(n) + 1))]
    scattered = np.outer(np.arange(1, _SAMPLES + 1), np.sqrt(primes[:dimensions])) % 1
    return (scattered.argsort(axis=0).argsort(axis=0) + 0.5) / _SAMPLES


def _need(rate: Rate, *keys: str) -> None:
    for key in keys:
        if key not in rate:
            raise InputError(f"rate.{key}: is missing, and `{rate['method']}` needs it here. Add it.")


def _from_ages(rate: Rate) -> tuple[Array, Array]:
    _need(rate, "present_year")
    age, sigma = np.array(sorted((event["age"], event["two_sigma"] / 2) for event in rate["dated_events"])).T
    ages = age + sigma * special.ndtri(_uniform(len(age))) if sigma.any() else age[None]
    ago = ages + rate["present_year"] - rate.get("age_datum", 1950)
    ago = ago[(np.diff(ago, axis=1) > 0).all(axis=1) & (ago[:, 0] >= 0)]
    if len(ago) < len(ages) / 20:
        raise InputError(
            "rate: the dated events overlap too much to put in order, or lie after `present_year`. Check them."
        )
    return np.diff(ago, axis=1), ago[:, 0]


def _from_intervals(rate: Rate) -> tuple[Array, Array]:
    _need(rate, "elapsed_years")
    bounds = [
        (item["min"], item["max"]) if isinstance(item, dict) else (item, item) for item in rate["intervals_years"]
    ]
    low, high = np.array(bounds, float).reshape(-1, 2).T
    if (low > high).any():
        raise InputError("rate.intervals_years: `min` is above `max`. Swap them.")
    closed = low + (high - low) * _uniform(len(low)) if (high > low).any() else low[None]
    return closed, np.full(len(closed), rate["elapsed_years"])


def _history(rate: Rate) -> _History:
    if "dated_events" in rate and ("intervals_years" in rate or "elapsed_years" in rate):
        raise InputError("rate: has both dated events and intervals. Keep one.")
    closed, elapsed = _from_ages(rate) if "dated_events" in rate else _from_intervals(rate)
    if rate.get("events", closed.shape[1] + 1) != closed.shape[1] + 1:
        raise InputError(f"rate.events: is {rate['events']}, but the record holds {closed.shape[1] + 1}. Remove it.")
    before = np.full(len(closed), rate.get("open_before_years", 0.0))
    if "years" in rate:
        if "open_before_years" in rate:
            raise InputError("rate: `years` already sets the open interval before the first event. Remove one of them.")
        before = rate["years"] - closed.sum(axis=1) - elapsed
        if (before < -0.5).mean() > 0.95:
            raise InputError(f"rate.years: {rate['years']:g} is shorter than the record itself. Raise it.")
    fits = before >= -0.5
    return _History(closed[fits], elapsed[fits], np.maximum(before[fits], 0))


def _poisson(rate: Rate) -> FivePoints:
    if "dated_events" in rate or "intervals_years" in rate:
        past = _history(rate)
        events, years = past.closed.shape[1] + 1, past.closed.sum(axis=1) + past.elapsed + past.before
    else:
        _need(rate, "events", "years")
        events, years = rate["events"], np.array([rate["years"]])
    is_count, sigma = rate["method"] == "poisson_count", rate.get("years_sigma", 0)
    if events < 1 and not is_count:
        raise InputError("rate.events: is 0, and `poisson_intervals` needs at least 1. Use `poisson_count`.")
    if years.min() <= 3.2 * sigma:
        raise InputError("rate: the time span must be above 0, and over 3.2 times `years_sigma`. Check both.")
    if sigma:
        years = np.resize(years, _SAMPLES) + sigma * special.ndtri((np.arange(_SAMPLES) + 0.5) / _SAMPLES)
    spread = f" ± {years.std():,.0f}" if years.std() >= 0.5 else ""
    basis = f"Approach {1 if is_count else 2} with N = {events} and T = {years.mean():,.0f}{spread} years"
    return FivePoints(poisson_rates(events + is_count, years), np.nan, basis)


def _bpt(rate: Rate) -> FivePoints:
    _need(rate, "aperiodicity", *([] if "dated_events" in rate else ["intervals_years"]))
    past = _history(rate)
    if not past.closed.shape[1]:
        raise InputError("rate: has 1 earthquake, and `bpt` needs at least 2. Use `poisson_count`.")
    open_, alpha = np.column_stack([past.elapsed, past.before]), rate["aperiodicity"]
    means = bpt_means(past.closed, open_, alpha, rate.get("max_mean_years", math.inf))
    basis = f"Aperiodicity {alpha:g}, {past.closed.shape[1] + 1} events, {past.elapsed.mean():,.0f} years elapsed"
    return FivePoints(1 / means[::-1], float(past.elapsed.mean()), basis)


@lru_cache(maxsize=4096)
def _five_points(written: str) -> FivePoints:
    rate = json.loads(written)
    return _bpt(rate) if rate["method"] == "bpt" else _poisson(rate)


def five_points(rate: Rate, locate: Locate = Path) -> FivePoints:
    own = {key: rate[key] for key in _KEYS if key in rate}
    if "events_file" in rate:
        if "dated_events" in rate:
            raise InputError("rate: has both `events_file` and `dated_events`. Keep one.")
        own["dated_events"] = read_dated_events(rate["events_file"], locate)
    return _five_points(json.dumps(own))
