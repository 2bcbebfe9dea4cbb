"""From a record of past earthquakes, however it is written, to the five rates of its method."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.faults.histories import HISTORY_COUNT, list_histories, missing_key_error
from seisrate.faults.paleoseismic import bpt_means, poisson_rates
from seisrate.faults.stated import Record

_WIDEST_SIGMAS = 3.2
"""The sample of an uncertain time span reaches nearly this many standard deviations from its mean."""


@dataclass(frozen=True)
class RecordFit:
    """What a paleoseismic method makes of a record."""

    rates: Array
    """The annual rates at the five `five_points.LEVELS`, lowest first."""
    basis: str
    """What they rest on, in words, for the rate table."""
    aperiodicity: float = math.nan
    elapsed_years: float = math.nan
    """The mean time since the last earthquake. Only a renewal model has this and an aperiodicity."""


def _count_and_spans(record: Record, method: str) -> tuple[int, Array]:
    """Return the number of earthquakes N, and equally likely values of the time T that they span."""
    if record.dated_events is not None or record.intervals_years is not None:
        histories = list_histories(record, method)
        return histories.event_count, histories.span_years
    if record.events is None:
        raise missing_key_error("events", method)
    if record.years is None:
        raise missing_key_error("years", method)
    return record.events, np.array([record.years])


def _fit_poisson(record: Record, method: str) -> RecordFit:
    event_count, spans = _count_and_spans(record, method)
    if method == "poisson_count":
        approach = 1
        shape = event_count + 1
    else:
        approach = 2
        shape = event_count
    if shape < 1:
        raise InputError("rate.events: is 0, and `poisson_intervals` needs at least 1. Use `poisson_count`.")

    if spans.min() <= _WIDEST_SIGMAS * record.years_sigma:
        raise InputError("rate: the time span must be above 0, and over 3.2 times `years_sigma`. Check both.")
    if record.years_sigma > 0:
        normal_deviates = special.ndtri((np.arange(HISTORY_COUNT) + 0.5) / HISTORY_COUNT)
        spans = np.resize(spans, HISTORY_COUNT) + record.years_sigma * normal_deviates

    span_in_words = f"{spans.mean():,.0f}"
    if spans.std() >= 0.5:
        span_in_words += f" ± {spans.std():,.0f}"
    basis = f"Approach {approach} with N = {event_count} and T = {span_in_words} years"
    return RecordFit(poisson_rates(shape, spans), basis)


def _fit_bpt(record: Record) -> RecordFit:
    if record.aperiodicity is None:
        raise missing_key_error("aperiodicity", "bpt")
    histories = list_histories(record, "bpt")
    if histories.event_count < 2:
        raise InputError("rate: has 1 earthquake, and `bpt` needs at least 2. Use `poisson_count`.")
    open_years = np.column_stack([histories.elapsed_years, histories.before_years])
    means = bpt_means(histories.closed_years, open_years, record.aperiodicity, record.max_mean_years)
    elapsed_years = float(histories.elapsed_years.mean())
    basis = f"Aperiodicity {record.aperiodicity:g}, {histories.event_count} events, {elapsed_years:,.0f} years elapsed"
    return RecordFit(1 / means[::-1], basis, record.aperiodicity, elapsed_years)


@lru_cache(maxsize=4096)
def fit_record(record: Record, method: str) -> RecordFit:
    """Return the five rates that `poisson_count`, `poisson_intervals` or `bpt` gives for a record.

    The equations are in `paleoseismic`. Fits are remembered, since many branches share a record.

    >>> fit = fit_record(Record(events=3, years=9959.0), "poisson_intervals")
    >>> fit.basis, round(1 / fit.rates[2])
    ('Approach 2 with N = 3 and T = 9,959 years', 3724)
    """
    if record.events_file is not None:
        if record.dated_events is not None:
            raise InputError("rate: has both `events_file` and `dated_events`. Keep one.")
        return fit_record(replace(record, dated_events=record.events_file.get(), events_file=None), method)
    if method == "bpt":
        return _fit_bpt(record)
    return _fit_poisson(record, method)
