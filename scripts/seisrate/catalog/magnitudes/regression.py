"""Fit one size measure y to another, x: straight lines and the felt-area curve, with their standard errors."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.wording import counted

LEAST_PAIRS = 10

_LEAST_DISTINCT_VALUES = 3
_JACKKNIFE_GROUPS = 200
_FREE_COEFFICIENTS = {"offset": 1, "orthogonal": 2, "least_squares": 2, "felt_area": 3}


class Coefficients(NamedTuple):
    """y = intercept + slope × x for a line, and y = intercept + slope × ln x + sqrt_slope × √x for a felt area."""

    intercept: float
    slope: float
    sqrt_slope: float = 0.0


@dataclass(frozen=True)
class Regression:
    """A fitted relation, and how well it is known."""

    coefficients: Coefficients
    errors: Coefficients
    """The standard error of each coefficient."""
    residuals: Array
    """Each y, less the relation's value."""
    residual_sigma: float
    """√(Σ residual² / (pairs − free coefficients)). The error of y is still in it."""


def fit_orthogonal(x: Array, y: Array, error_ratio: float) -> Coefficients:
    """Return the line of general orthogonal regression, which passes through the means of x and y.

    slope = (s_yy − η s_xx + √((s_yy − η s_xx)² + 4 η s_xy²)) / (2 s_xy)

    The s are the sample variances and covariance, and η = `error_ratio` = var(error of y) / var(error of x). The line
    estimates the relation between the true values. It assumes that the two errors are independent, and that η is right.
    Arabasz (WGUEP, 2013) uses it for most of his relations.

    At equal errors, points that spread alike in x and in y give a slope of 1, where least squares gives 0.6:

    >>> x, y = np.array([1.0, 2.0, 3.0, 4.0]), np.array([2.0, 1.0, 4.0, 3.0])
    >>> round(fit_orthogonal(x, y, error_ratio=1).slope, 6), round(fit_least_squares(x, y).slope, 6)
    (1.0, 0.6)
    """
    (s_xx, s_xy), (_, s_yy) = np.cov(x, y)
    excess = s_yy - error_ratio * s_xx
    slope = (excess + np.sqrt(excess**2 + 4 * error_ratio * s_xy**2)) / (2 * s_xy)
    return Coefficients(intercept=float(y.mean() - slope * x.mean()), slope=float(slope))


def fit_least_squares(x: Array, y: Array) -> Coefficients:
    """Return the line of ordinary least squares: slope = s_xy / s_xx, through the means.

    It estimates the mean of y at a given x, so errors in x flatten it. It assumes that the pairs were not chosen by y.
    """
    (s_xx, s_xy), _ = np.cov(x, y)
    slope = s_xy / s_xx
    return Coefficients(intercept=float(y.mean() - slope * x.mean()), slope=float(slope))


def fit_offset(x: Array, y: Array) -> Coefficients:
    """Return the line y = x + mean(y − x). It assumes that the two scales differ only by a constant."""
    return Coefficients(intercept=float((y - x).mean()), slope=1.0)


def fit_felt_area(area: Array, y: Array) -> Coefficients:
    """Return the curve y = a + b ln(area) + c √area by least squares. It is the form of Arabasz's relation CR-12."""
    solution = np.linalg.lstsq(_terms(area, "felt_area"), y)[0]
    return Coefficients(*solution.tolist())


def regress(x: Array, y: Array, method: str = "orthogonal", error_ratio: float = 1.0) -> Regression:
    """Fit y to x by `orthogonal`, `least_squares`, `offset` or `felt_area`. Refuse pairs that cannot support the fit.

    >>> x = np.arange(12.0)
    >>> np.round(regress(x, 1 + 2 * x).coefficients, 6)
    array([1., 2., 0.])
    """
    _check_pairs(x, y, method)
    coefficients = _fit(x, y, method, error_ratio)
    residuals = y - _terms(x, method) @ np.array(coefficients)
    degrees_of_freedom = len(x) - _FREE_COEFFICIENTS[method]
    residual_sigma = float(np.sqrt((residuals**2).sum() / degrees_of_freedom))
    return Regression(coefficients, _jackknife_errors(x, y, method, error_ratio), residuals, residual_sigma)


def _fit(x: Array, y: Array, method: str, error_ratio: float) -> Coefficients:
    if method == "orthogonal":
        return fit_orthogonal(x, y, error_ratio)
    if method == "least_squares":
        return fit_least_squares(x, y)
    if method == "offset":
        return fit_offset(x, y)
    return fit_felt_area(x, y)


def _terms(x: Array, method: str) -> Array:
    """Return what each of the three coefficients multiplies, as columns."""
    if method == "felt_area":
        return np.column_stack([np.ones(len(x)), np.log(x), np.sqrt(x)])
    return np.column_stack([np.ones(len(x)), x, np.zeros(len(x))])


def _jackknife_errors(x: Array, y: Array, method: str, error_ratio: float) -> Coefficients:
    """Return the coefficients' standard errors by the jackknife, which assumes no distribution of the errors.

    The pairs are dealt into G groups, and the fit is repeated with each group left out. Then
    error² = (G − 1) / G × Σ (coefficient without group g − their mean)².
    """
    group_count = min(len(x), _JACKKNIFE_GROUPS)
    group = np.arange(len(x)) % group_count
    refits = []
    for left_out in range(group_count):
        is_kept = group != left_out
        refits.append(_fit(x[is_kept], y[is_kept], method, error_ratio))
    errors = np.sqrt((group_count - 1) * np.array(refits).var(axis=0))
    return Coefficients(*errors.tolist())


def _check_pairs(x: Array, y: Array, method: str) -> None:
    if len(x) < LEAST_PAIRS:
        raise InputError(
            f"has {counted(len(x), 'pair')}, and {LEAST_PAIRS} are needed. Widen its range, agencies or period."
        )
    if method == "offset":
        return
    for name, values in (("x", x), ("y", y)):
        distinct_count = len(np.unique(values))
        if distinct_count < _LEAST_DISTINCT_VALUES:
            raise InputError(
                f"its {len(x)} pairs have no spread: {name} takes {counted(distinct_count, 'value')}, and "
                f"{_LEAST_DISTINCT_VALUES} are needed. Widen the range, or use `method: offset`."
            )
    if np.corrcoef(x, y)[0, 1] <= 0:
        raise InputError(f"in its {len(x)} pairs y does not grow with x. Check the columns and missing-value codes.")
    if method == "felt_area" and x.min() <= 0:
        raise InputError(f"a felt area must be above 0, not {x.min():g}. Set `min`.")
