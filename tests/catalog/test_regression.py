"""The regressions and their errors, against plain versions, on simulated pairs."""

import numpy as np
import pytest

from seisrate.catalog.magnitudes.regression import fit_orthogonal, regress


def simulated_pairs():
    rng = np.random.default_rng(0)
    true = rng.uniform(3, 6, 30)
    return rng.normal(true, 0.2), rng.normal(0.9 * true + 0.3, 0.1)


@pytest.mark.parametrize("error_ratio", [0.25, 1, 3])
def test_the_orthogonal_line_is_the_principal_axis_once_the_errors_are_equal(error_ratio):
    x, y = simulated_pairs()
    _, axes = np.linalg.eigh(np.cov(x, y / error_ratio**0.5))
    slope = axes[1, -1] / axes[0, -1] * error_ratio**0.5

    line = fit_orthogonal(x, y, error_ratio)

    assert (line.slope, line.intercept) == pytest.approx((slope, y.mean() - slope * x.mean()))


@pytest.mark.parametrize(
    ("method", "free_coefficients"), [("offset", 1), ("orthogonal", 2), ("least_squares", 2), ("felt_area", 3)]
)
def test_the_residual_sigma_allows_for_the_free_coefficients(method, free_coefficients):
    fit = regress(*simulated_pairs(), method)
    assert fit.residual_sigma == pytest.approx(np.sqrt((fit.residuals**2).sum() / (30 - free_coefficients)))


def test_the_jackknife_error_of_an_offset_is_the_standard_error_of_the_mean():
    x, y = simulated_pairs()
    assert regress(x, y, "offset").errors.intercept == pytest.approx((y - x).std(ddof=1) / 30**0.5)
