"""`seisrate.csep_tests`."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.evaluation.csep import CountDistribution, likelihood_test, number_test

_MOST_EVENTS = 1e9


def csep_tests(expected: ArrayLike, observed: ArrayLike, *, variance: float | None = None) -> pd.DataFrame:
    """Return CSEP's number, magnitude and spatial tests of a forecast (`evaluation/csep.py`), a row for each.

    `expected` and `observed` are counts of events, with a row for each cell or zone and a column for each magnitude
    bin. A flat list is taken for the bins of one place, and gets no spatial test. `variance` is that of the total, if
    it is wider than Poisson's: the number test is then negative binomial. The forecast is otherwise taken for exact.

    The number test's `p_value` is two-sided. The other two are one-sided, and come from seeded simulations.

    >>> csep_tests(expected=[20, 6, 2], observed=[41, 12, 4]).p_value.round(2).to_dict()
    {'number': 0.0, 'magnitude': 1.0}
    """
    are_labelled = all(isinstance(each, pd.Series | pd.DataFrame) for each in (expected, observed))
    if are_labelled and not all(map(pd.Index.equals, expected.axes, observed.axes)):  # type: ignore[union-attr]
        raise InputError("observed: has other labels than `expected`, or another order. Use `reindex_like`.")
    expected = _counts("expected", expected)
    observed = _counts("observed", observed)
    if expected.shape != observed.shape:
        raise InputError(f"observed: has the shape {observed.shape}, and `expected` {expected.shape}. Make them agree.")
    mean = expected.sum()
    if mean == 0:
        raise InputError("expected: is 0 everywhere, so there is no forecast to test.")
    if variance is not None and not (isinstance(variance, int | float | np.number) and mean <= variance < np.inf):
        raise InputError(f"variance: should be a number no less than the expected total, {mean:g}, not {variance!r}.")

    predicted = CountDistribution(np.array([[mean]]), np.array([[variance or mean]], float))
    rows = {"number": (number_test(observed.sum(), predicted).p_value, np.nan)}
    for test, axis in (("magnitude", 0), ("spatial", 1)):
        if expected.shape[1 - axis] == 1:
            continue
        rows[test] = (np.nan, np.nan)
        if observed.any():
            result = likelihood_test(observed.sum(axis), expected.sum(axis), np.random.default_rng(0))
            rows[test] = (result.p_value, result.log_likelihood)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["p_value", "log_likelihood"]).rename_axis("test")


def _counts(name: str, values: ArrayLike) -> Array:
    try:
        counts = np.atleast_2d(np.asarray(values, float))
    except (TypeError, ValueError):
        raise InputError(f"{name}: should be numbers, in rows of one length.") from None
    if counts.ndim > 2 or counts.size == 0:
        raise InputError(f"{name}: should have a row for each cell and a column for each bin.")
    wrong = counts[~(np.isfinite(counts) & (counts >= 0))]
    if len(wrong):
        raise InputError(f"{name}: should be counts of 0 or more, not {wrong[0]:g}.")
    if counts.sum() > _MOST_EVENTS:
        raise InputError(f"{name}: sums to {counts.sum():g}, which is no count of earthquakes. Check its unit.")
    return counts
