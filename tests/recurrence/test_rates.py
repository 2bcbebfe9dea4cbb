import numpy as np
import pytest

from recurrence.catalogs import a_fit, fit_tables, steady_catalog
from seisrate.recurrence.fitting.rates import fits_with_rate_near_m5


def test_branches_keep_the_mean_and_the_covariance():
    tables = fit_tables(steady_catalog(), a_fit((3, 2000), (4, 1950)))
    fit = tables["fits"].iloc[0]
    branches = tables["rate_branches"]
    assert branches.weight.sum() == pytest.approx(1)
    assert branches.weight @ branches.b_value == pytest.approx(fit.b_value)

    covariance = np.cov(np.log(branches.annual_rate), branches.b_value, aweights=branches.weight, ddof=0)
    ln_rate_sigma, b_sigma = np.sqrt(np.diag(covariance))
    assert ln_rate_sigma == pytest.approx(fit.ln_rate_sigma)
    assert b_sigma == pytest.approx(fit.b_sigma_sandwich)
    assert covariance[0, 1] / (ln_rate_sigma * b_sigma) == pytest.approx(fit.correlation)


@pytest.mark.parametrize(("first_edge", "nearest"), [(3, 5.0), (5.25, 5.3)])
def test_a_fit_is_summarised_by_its_rate_nearest_m5(first_edge, nearest):
    tables = fit_tables(steady_catalog(), a_fit((first_edge, 1950), fixed_b=1))
    (summary,) = fits_with_rate_near_m5(tables["fits"], tables["rates"]).itertuples()
    rates = tables["rates"].set_index("magnitude").loc[nearest]
    assert summary.magnitude == nearest
    assert summary.annual_rate == rates.annual_rate
    assert summary.annual_rate_uncorrected == rates.annual_rate_uncorrected
