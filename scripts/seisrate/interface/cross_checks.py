"""`seisrate.estimate_m_max` and `seisrate.b_positive`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from seisrate.earth.time_arrays import in_period
from seisrate.errors import InputError, located
from seisrate.interface.fitting import RecurrenceFit
from seisrate.interface.frames import numbers, utc_times
from seisrate.interface.keywords import When, parse_keywords, warn
from seisrate.recurrence.checks.b_positive import LEAST_DIFFERENCE, BPositive, fit_b_positive
from seisrate.recurrence.checks.cross_checks import describe_excess, estimate_all, m_max_columns
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE
from seisrate.study.base import Period, key
from seisrate.study.recurrence import MaximumPrior
from seisrate.tables.frames import stack_columns


def estimate_m_max(fit: RecurrenceFit, *, m_max_prior: Mapping[str, float] | None = None) -> pd.DataFrame:
    """Estimate the maximum magnitude from a result of `fit_weichert`. `recurrence/checks/m_max.py` has the equations.

    There is a row for each `method`, with the columns of the table `m_max`. Where Kijko and Sellevoll's equation has
    no solution, which is common, `m_max` and `m_max_sigma` are NaN. `m_max_prior`, with a `mean` and a `sigma`, adds
    the EPRI posterior.
    """
    if not isinstance(fit, RecurrenceFit):
        raise InputError(f"fit: should be a result of `fit_weichert`, not a {type(fit).__name__}.")
    with located("m_max_prior"):
        if m_max_prior is not None and not isinstance(m_max_prior, Mapping):
            raise InputError("takes a dictionary, with the keys mean and sigma.")
        prior = None if m_max_prior is None else parse_keywords(MaximumPrior, m_max_prior)
    with located("the fit"):
        estimates = estimate_all(fit._largest_counted, prior)
    warn(check.message for check in describe_excess(estimates, fit._mainshocks))
    return stack_columns("m_max", [m_max_columns(fit._largest_counted, estimates)])


class _BPositiveKeys(Period):
    m_min: float | None = key(None, "The least magnitude.")
    step: float | None = key(None, "What the magnitudes are rounded to.", ge=1e-6, le=1)
    least_difference: float = key(LEAST_DIFFERENCE, "The least rise that counts.", gt=0)


def b_positive(
    events: pd.DataFrame,
    *,
    m_min: float | None = None,
    start: When | None = None,
    end: When | None = None,
    step: float | None = None,
    least_difference: float = LEAST_DIFFERENCE,
    **unknown: object,
) -> BPositive:
    """Return b by van der Elst's (2021) method, as `b_value`, with `b_sigma`, the `count` of rises, and the `step`.

    Pass dependent events too. `events` needs `time` and `magnitude`. Those of M ≥ `m_min` from `start` to `end` are
    used. `step` is what the magnitudes are rounded to, and by default is the one that they show.

    >>> magnitudes = [2.0, 2.5, 2.1, 2.2, 3.0, 2.3, 2.5, 2.0, 2.3, 2.9]
    >>> round(b_positive(pd.DataFrame({"time": pd.date_range("2020", periods=10), "magnitude": magnitudes})).b_value, 4)
    1.3263
    """
    keywords = {"m_min": m_min, "start": start, "end": end, "step": step, "least_difference": least_difference}
    keys = parse_keywords(_BPositiveKeys, keywords | unknown)
    time = utc_times(events).view(np.int64)
    magnitude = numbers(events, "magnitude")
    is_used = in_period(time, keys.start, keys.end)
    if keys.m_min is not None:
        is_used &= magnitude >= keys.m_min - EDGE_TOLERANCE

    in_time_order = magnitude[is_used][np.argsort(time[is_used], kind="stable")]
    fit = fit_b_positive(in_time_order, keys.step, keys.least_difference)
    if np.isnan(fit.b_value):
        raise InputError(
            f"events: b-positive needs two or more rises of at least {keys.least_difference:g} in magnitude, not all "
            f"of just that size, and there are {fit.count}. Give more events, or check `m_min`, `start` and `end`."
        )
    return fit
