import numpy as np
import pytest
from scipy import optimize

from helpers import quakes
from recurrence.catalogs import a_fit, catalog_with_counts, fit_row
from seisrate.errors import InputError
from seisrate.recurrence.fitting.weichert import weichert


def test_empty_bins_at_the_top_count():
    fit = fit_row(catalog_with_counts([20, 9]), a_fit(m_max=7))
    assert (fit.b_value, fit.annual_rate) == pytest.approx((1.2509, 2.9), abs=5e-5)


def test_empty_bins_in_the_middle_count():
    fit = fit_row(catalog_with_counts([30, 10, 3, 0, 0, 1]), a_fit(m_max=6))
    assert (fit.b_value, fit.b_sigma, fit.annual_rate) == pytest.approx((0.9725, 0.1593, 4.4), abs=5e-5)


def test_against_a_plain_maximisation_with_a_narrow_last_bin():
    edges = np.array([3, 3.7, 4.4, 5.1, 5.4])
    years = np.array([10, 20, 50, 80.0])
    counts = np.array([90, 41, 17, 6])

    def minus_log_likelihood(b):
        probability = -np.diff(10 ** (-b * edges)) * years
        return -counts @ np.log(probability / probability.sum())

    b = optimize.minimize_scalar(minus_log_likelihood, (0.5, 1.5)).x
    step = 1e-3
    below, at, above = (minus_log_likelihood(b + shift) for shift in (-step, 0, step))
    curvature = (above - 2 * at + below) / step**2

    fit = weichert(edges, years, np.repeat(range(4), counts))
    assert fit.b_value == pytest.approx(b, abs=1e-6)
    assert fit.b_sigma == pytest.approx(curvature**-0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        (quakes([1990], [4]), "no mainshock inside"),
        (catalog_with_counts([9]), "all 9 of its events are in the first bin"),
        (catalog_with_counts([0, 0, 0, 0, 0, 0, 0, 9]), "no b between 0.01 and 5 fits the counts"),
        (quakes([2005], [7.2]), "above `m_max`"),
    ],
)
def test_impossible_fits(events, message):
    with pytest.raises(InputError, match=rf"recurrence\[zone\].*{message}"):
        fit_row(events, a_fit())


def test_a_fixed_b_leaves_only_the_poisson_error_of_the_rate():
    fit = fit_row(catalog_with_counts([20, 9]), a_fit(fixed_b=0.9))
    assert (fit.b_value, fit.b_sigma, fit.ln_rate_sigma) == pytest.approx((0.9, 0, 29**-0.5))


def test_a_tight_prior_holds_b_and_a_loose_one_does_not():
    events = catalog_with_counts([20, 9])
    tight = fit_row(events, a_fit(b_prior={"mean": 0.9, "sigma": 0.05}))
    assert 0.9 < tight.b_value < 0.95
    assert tight.b_sigma < 0.05
    loose = fit_row(events, a_fit(b_prior={"mean": 0.9, "sigma": 50}))
    assert loose.b_value == pytest.approx(1.2509, abs=1e-3)
