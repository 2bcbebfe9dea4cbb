"""The background's branches and the renewal model, against hand calculations and SciPy's inverse Gaussian."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from seisrate.faults.probabilities.equations import background_ln_none
from seisrate.faults.rates.renewal import bpt_log_density, bpt_probability


@pytest.mark.parametrize(
    ("deviates", "b_value", "ln_factor"),
    [((0, 0), 1.0, 0), ((1, 0), 1.1, 0.3), ((0, 1), 1.0, 0.4), ((-2, 0.5), 0.8, -0.4)],
)
def test_the_backgrounds_rate_moves_with_b_by_their_correlation(deviates, b_value, ln_factor):
    """With σ(ln rate) 0.5 and a correlation of 0.6, ln rate moves 0.3 for each sigma of b, and 0.4 by itself."""
    errors = {"ln_rate_sigma": 0.5, "b_sigma_sandwich": 0.1, "correlation": 0.6}
    fit = pd.Series({"annual_rate": 2.0, "b_value": 1.0, "m_min": 3.0, "m_max": 7.5} | errors)
    share_from_m5_to_the_cap = (10 ** (-2 * b_value) - 10 ** (-3.5 * b_value)) / (1 - 10 ** (-4.5 * b_value))
    annual_rate = 2 * np.exp(ln_factor) * share_from_m5_to_the_cap

    ln_none = background_ln_none(fit, 6.5, np.array([deviates]), np.array([50.0]), np.array([5.0, 7.0]))

    assert ln_none.ravel() == pytest.approx([-50 * annual_rate, 0])


@pytest.mark.parametrize("aperiodicity", [0.3, 0.7])
def test_brownian_passage_time_is_the_inverse_gaussian(aperiodicity):
    intervals = stats.invgauss(aperiodicity**2, scale=1000 / aperiodicity**2)
    years = np.array([300, 1000, 2500.0])

    assert bpt_log_density(years, 1000, aperiodicity) == pytest.approx(intervals.logpdf(years))
    assert bpt_probability(1000, aperiodicity, years, 50) == pytest.approx(
        1 - intervals.sf(years + 50) / intervals.sf(years)
    )
