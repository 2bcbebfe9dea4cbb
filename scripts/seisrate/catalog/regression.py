"""Straight lines and the felt-area curve, with the errors of their coefficients."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError

LEAST_PAIRS = 10
_JACKKNIFE_GROUPS = 200


@dataclass(frozen=True)
class Regression:
    coefficients: Array
    """Intercept, slope, and the coefficient of the square root."""
    errors: Array
    residuals: Array
    residual_sigma: float


def _orthogonal(x: Array, y: Array, ratio: float) -> list[float]:
    (xx, xy), (_, yy) = np.cov(x, y)
    slope = (yy - ratio * xx + np.sqrt((yy - ratio * xx) ** 2 + 4 * ratio * xy**2)) / (2 * xy)
    return [y.mean() - slope * x.mean(), slope, 0]


def _least_squares(x: Array, y: Array, _: float) -> list[float]:
    (xx, xy), _ = np.cov(x, y)
    return [y.mean() - xy / xx * x.mean(), xy / xx, 0]


def _terms(x: Array, method: str) -> Array:
    return np.column_stack([x**0, np.log(x), np.sqrt(x)] if method == "felt_area" else [x**0, x, 0 * x])


_METHODS: dict[str, tuple[int, Callable[[Array, Array, float], list[float]]]] = {
    "offset": (1, lambda x, y, _: [(y - x).mean(), 1, 0]),
    "orthogonal": (2, _orthogonal),
    "least_squares": (2, _least_squares),
    "felt_area": (3, lambda x, y, _: list(np.linalg.lstsq(_terms(x, "felt_area"), y)[0])),
}


def regress(x: Array, y: Array, method: str = "orthogonal", error_ratio: float = 1.0) -> Regression:
    """Fit y to x. The errors are the jackknife's, so they assume no distribution.

    `orthogonal` is general orthogonal regression, with `error_ratio` = var(error of y) / var(error
    of x). It estimates the line between the true values, which least squares flattens when x has
    errors. `felt_area` is y = a + b ln x + c √x by least squares.

    >>> x = np.arange(12.0)
    >>> regress(x, 1 + 2 * x).coefficients.round(6).tolist()
    [1.0, 2.0, 0.0]
    """
    free, solve = _METHODS[method]
    if len(x) < LEAST_PAIRS:
        raise InputError(f"has {len(x)} pairs, and {LEAST_PAIRS} are needed. Widen its range, agencies or period.")
    for name, values in (("x", x), ("y", y)):
        if free > 1 and (distinct := len(np.unique(values))) < 3:
            raise InputError(
                f"its {len(x)} pairs have no spread: {name} takes {distinct} value(s), and 3 are needed. "
                "Widen the range, or use `method: offset`."
            )
    if free > 1 and np.corrcoef(x, y)[0, 1] <= 0:
        raise InputError(f"in its {len(x)} pairs y does not grow with x. Check the columns and missing-value codes.")
    if method == "felt_area" and x.min() <= 0:
        raise InputError(f"a felt area must be above 0, not {x.min():g}. Set `min`.")
    coefficients = np.array(solve(x, y, error_ratio), float)
    groups = min(len(x), _JACKKNIFE_GROUPS)
    group = np.arange(len(x)) % groups
    trials = np.array([solve(x[group != left], y[group != left], error_ratio) for left in range(groups)], float)
    residuals = y - _terms(x, method) @ coefficients
    sigma = float(np.sqrt((residuals**2).sum() / (len(x) - free)))
    return Regression(coefficients, np.sqrt((groups - 1) * trials.var(axis=0)), residuals, sigma)
