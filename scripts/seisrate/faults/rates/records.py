"""From a record of past earthquakes, however it is written, to the five rates of its method."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.faults.rates.histories import HISTORY_COUNT, list_histories, missing_key_error
from seisrate.faults.rates.paleoseismic import bpt_means, poisson_rates
from seisrate.faults.rates.renewal import bpt_log_density
from seisrate.faults.stated import Record

_WIDEST_SIGMAS = 3.2
"""The sample of an uncertain time span reaches nearly this many standard deviations from its mean."""
_ELAPSED_STEPS = 32
_TELLING_INTERVALS = 3
"""Only this many of the latest intervals say anything of the last earthquake's date."""

Spread = list[tuple[float, float]]


@dataclass(frozen=True)
class RecordFit:
    """What a paleoseismic method makes of a record."""

    rates: Array
    """The annual rates at the five `five_points.LEVELS`, lowest first. There are none if the mean is given."""
    basis: str
    """What they rest on, in words, for the rate table."""
    aperiodicity: float = math.nan
    elapsed_years: float = math.nan
    """The mean time since the last earthquake. Only a renewal model has this and an aperiodicity."""
    elapsed_spreads: tuple[Spread, ...] = ()
    """If that time is uncertain, its values and their weights: for each of the rates, or once for a given mean."""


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
        raise InputError(
            "rate: has 1 earthquake, and `bpt` needs at least 2. Give `recurrence_years`, or use `poisson_count`."
        )
    open_years = np.column_stack([histories.elapsed_years, histories.before_years])
    means = bpt_means(histories.closed_years, open_years, record.aperiodicity, record.max_mean_years)
    elapsed_years = float(histories.elapsed_years.mean())
    basis = f"Aperiodicity {record.aperiodicity:g}, {histories.event_count} events, {elapsed_years:,.0f} years elapsed"
    spreads = []
    if np.ptp(histories.elapsed_years) > 0:
        for mean in means[::-1]:
            # A date for the last earthquake is the likelier, the better the intervals that it leaves suit this mean.
            latest_intervals = histories.closed_years[:, :_TELLING_INTERVALS]
            ln_weights = bpt_log_density(latest_intervals, mean, record.aperiodicity).sum(axis=1)
            spreads.append(_spread(histories.elapsed_years, special.softmax(ln_weights)))
    return RecordFit(1 / means[::-1], basis, record.aperiodicity, elapsed_years, tuple(spreads))


def _renewal_from_given_mean(record: Record) -> RecordFit:
    if record.aperiodicity is None:
        raise missing_key_error("aperiodicity", "bpt")
    if record.dated_events is None:
        record = replace(record, intervals_years=())
    elapsed = list_histories(record, "bpt").elapsed_years
    basis = f"Aperiodicity {record.aperiodicity:g}, a given mean, {elapsed.mean():,.0f} years elapsed"
    spreads = (_spread(elapsed, np.ones(len(elapsed))),) if np.ptp(elapsed) > 0 else ()
    return RecordFit(np.zeros(0), basis, record.aperiodicity or math.nan, float(elapsed.mean()), spreads)


def _spread(elapsed_years: Array, weights: Array) -> Spread:
    """Return the histories' elapsed times, gathered into equal steps: the mean of each step, and its weight."""
    step_weights, edges = np.histogram(elapsed_years, _ELAPSED_STEPS, weights=weights / weights.sum())
    sums, _ = np.histogram(elapsed_years, edges, weights=elapsed_years * weights / weights.sum())
    is_kept = step_weights >= 1e-6
    means = sums[is_kept] / step_weights[is_kept]
    return list(zip(means.round(2).tolist(), step_weights[is_kept].round(6).tolist(), strict=True))


@lru_cache(maxsize=4096)
def fit_record(record: Record, method: str, has_given_mean: bool = False) -> RecordFit:
    """Return the five rates that `poisson_count`, `poisson_intervals` or `bpt` gives for a record.

    The equations are in `paleoseismic`. Fits are remembered, since many branches share a record.
    If `bpt` has its mean given, the record says only how long ago the last earthquake was.

    >>> fit = fit_record(Record(events=3, years=9959.0), "poisson_intervals")
    >>> fit.basis, round(1 / fit.rates[2])
    ('Approach 2 with N = 3 and T = 9,959 years', 3724)
    """
    if record.events_file is not None:
        if record.dated_events is not None:
            raise InputError("rate: has both `events_file` and `dated_events`. Keep one.")
        return fit_record(
            replace(record, dated_events=record.events_file.get(), events_file=None), method, has_given_mean
        )
    if has_given_mean:
        return _renewal_from_given_mean(record)
    if method == "bpt":
        return _fit_bpt(record)
    return _fit_poisson(record, method)
