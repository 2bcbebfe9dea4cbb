"""The prior on b, the sandwich errors and the branches, against hand calculations and plain numerical versions."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.fitting.alternatives import mixture_fractile
from seisrate.recurrence.fitting.shared_b import Sample, fit_shared_b
from seisrate.recurrence.fitting.totals import total_rate
from seisrate.recurrence.fitting.uncertainty import Covariance, interval_factor, rate_branches
from seisrate.recurrence.fitting.weichert import weichert
from seisrate.recurrence.five_points import LEVELS, WEIGHTS
from seisrate.study.recurrence import Prior

LN10 = np.log(10)
FIRST = Bins(np.array([3, 3.7, 4.4, 5.1, 5.4]), np.array([2010, 2000, 1970, 1940.0]), 2020)
SECOND = Bins(np.array([3.5, 4, 5, 6.0]), np.array([1990, 1960, 1900.0]), 2020)
PRIOR = Prior(mean=0.8, sigma=0.1)


def sample_of(bins, counts):
    """Simulated events, whose N* run from 0.5 to 1."""
    bin_number = np.repeat(np.arange(bins.count), counts)
    return Sample.of(bins, bin_number, np.linspace(1, 0.5, len(bin_number)))


def expected_counts(bins, annual_rate, b_value):
    probability = -np.diff(10 ** (-b_value * bins.edges))
    return annual_rate * bins.years * probability / probability.sum()


def test_a_prior_by_hand():
    """Two bins one unit wide, with equal periods, hold 100 and 10 events. Alone they give b = 1.

    The counts are binomial, so the precision of b is 110 × (10/11) × (1/11) × (ln 10)². The prior adds 1 / 0.1².
    """
    bin_number = np.repeat([0, 1], [100, 10])
    fit = weichert(np.array([3.0, 4, 5]), np.full(2, 10.0), bin_number, prior=Prior(mean=1, sigma=0.1))
    sigma = (100 / 11 * LN10**2 + 100) ** -0.5

    assert (fit.b_value, fit.b_sigma) == pytest.approx((1, sigma))
    # Every event counts 1 and the fit is exact, so the sandwich error is that of the curvature.
    assert fit.covariance.b_sigma == pytest.approx(sigma)


def test_a_prior_against_a_plain_search_of_the_posterior():
    sample = sample_of(FIRST, [40, 14, 6, 1])

    def minus_log_posterior(b_value):
        expected = expected_counts(FIRST, 1, b_value)
        return -sample.counts @ np.log(expected / expected.sum()) - stats.norm.logpdf(b_value, 0.8, 0.1)

    best = optimize.minimize_scalar(minus_log_posterior, bounds=(0.5, 2), options={"xatol": 1e-9}).x
    curvature = np.diff([minus_log_posterior(best + step) for step in (-1e-3, 0, 1e-3)], 2)[0] / 1e-6

    (fit,) = fit_shared_b([sample], prior=PRIOR)

    assert (fit.b_value, fit.b_sigma) == pytest.approx((best, curvature**-0.5), rel=1e-5)


@pytest.mark.parametrize("prior", [None, PRIOR])
def test_the_sandwich_against_numerical_gradients(prior):
    sample = sample_of(FIRST, [40, 14, 6, 1])
    (fit,) = fit_shared_b([sample], prior=prior)
    lower, expected, higher = (expected_counts(FIRST, fit.annual_rate, fit.b_value + step) for step in (-1e-5, 0, 1e-5))
    gradients = np.column_stack([np.ones(4), np.log(higher / lower) / 2e-5])
    precision = np.diag([0, 0 if prior is None else 1 / 0.1**2])
    bread = precision + sum(expected[k] * np.outer(gradients[k], gradients[k]) for k in range(4))
    scores = sample.weights[:, None] * gradients[sample.bin_number]
    meat = precision + sum(np.outer(score, score) for score in scores)
    matrix = np.linalg.inv(bread) @ meat @ np.linalg.inv(bread)

    assert fit.covariance.ln_rate_variance == pytest.approx(matrix[0, 0])
    assert fit.covariance.b_variance == pytest.approx(matrix[1, 1])
    assert fit.covariance.cross == pytest.approx(matrix[0, 1])


@pytest.mark.parametrize("prior", [None, PRIOR])
def test_a_groups_errors_against_refitting_with_each_event_nudged(prior):
    """A variance is the sum of the squares of what each event moves. A prior moves the fit as one more datum does."""
    samples = [sample_of(FIRST, [12, 5, 2, 1]), sample_of(SECOND, [9, 4, 1])]
    step = 1e-6

    def ln_rate_and_b(samples, prior):
        fit = fit_shared_b(samples, prior=prior)[0]
        return np.array([np.log(fit.annual_rate), fit.b_value])

    nudged = []
    for zone, sample in enumerate(samples):
        for event in sample.events:
            changed = list(samples)
            changed[zone] = Sample.of(
                sample.bins, sample.bin_number, sample.weights * (1 + step * (sample.events == event))
            )
            nudged.append(ln_rate_and_b(changed, prior))
    if prior is not None:
        nudged.append(ln_rate_and_b(samples, Prior(mean=prior.mean + step * prior.sigma, sigma=prior.sigma)))
    moves = (np.array(nudged) - ln_rate_and_b(samples, prior)) / step
    matrix = moves.T @ moves

    found = fit_shared_b(samples, prior=prior)[0].covariance

    assert found.ln_rate_variance == pytest.approx(matrix[0, 0], rel=1e-3)
    assert found.b_variance == pytest.approx(matrix[1, 1], rel=1e-3)
    assert found.cross == pytest.approx(matrix[0, 1], rel=1e-3)


def test_an_interval_holds_90_percent_and_the_error_of_b():
    """The variance is 0.04 + 2 × (−2) × 0.005 + (−2)² × 0.01 = 0.06."""
    covariance = Covariance(ln_rate_variance=0.04, b_variance=0.01, cross=0.005)
    assert interval_factor(covariance, slope_in_b=-2) == pytest.approx(np.exp(stats.norm.ppf(0.95) * 0.06**0.5))


def test_the_branches_are_three_point_gauss_hermite_quadrature():
    """With σ(b) 0.1, σ(ln rate) 0.5 and a correlation of 0.6, ln rate moves 0.3 with b and 0.4 by itself."""
    branches = rate_branches(2.0, 1.0, Covariance(ln_rate_variance=0.25, b_variance=0.01, cross=0.03))
    z_b = np.sqrt(3) * np.array([-1, -1, -1, 0, 0, 0, 1, 1, 1])
    z_rate = np.sqrt(3) * np.array([-1, 0, 1, -1, 0, 1, -1, 0, 1])

    assert branches.weight == pytest.approx(np.array([1, 4, 1, 4, 16, 4, 1, 4, 1]) / 36)
    assert branches.b_value == pytest.approx(1 + 0.1 * z_b)
    assert branches.annual_rate == pytest.approx(2 * np.exp(0.3 * z_b + 0.4 * z_rate))


def test_a_fixed_b_has_three_branches():
    branches = rate_branches(2.0, 1.0, Covariance(ln_rate_variance=0.25, b_variance=0, cross=0))
    assert branches.weight == pytest.approx([1 / 6, 2 / 3, 1 / 6])
    assert branches.b_value.tolist() == [1, 1, 1]
    assert branches.annual_rate == pytest.approx(2 * np.exp(0.5 * np.sqrt(3) * np.array([-1, 0, 1])))


@pytest.mark.parametrize(("b_group", "tied_share"), [(None, 1 / 2), ("shared", 1)])
def test_the_zones_of_a_group_err_together(b_group, tied_share):
    """Two like zones. Far below the maximum, the rate two units above the first edge has the slope −2 ln 10 in b."""
    errors = {"ln_rate_sigma": 0.5, "b_sigma_sandwich": 0.1, "correlation": 0.6}
    fits = pd.DataFrame({"fit": ["a", "b"], "annual_rate": 1.0, "b_value": 1.0, "m_min": 3.0, "m_max": 20.0} | errors)
    tied_to_b = 0.3 - 2 * LN10 * 0.1

    rate, ln_sigma = total_rate(fits.assign(b_group=b_group), [5])

    assert rate == pytest.approx([0.02])
    assert ln_sigma == pytest.approx([np.sqrt(0.4**2 / 2 + tied_share * tied_to_b**2)])


@pytest.mark.parametrize("level", [0.05, 0.95])
def test_a_fractile_of_weighted_lognormal_rates(level):
    rate = mixture_fractile(level, np.array([0.3, 0.7]), np.array([[1.0], [2.0]]), np.array([[0.2], [0.4]]))
    reached = 0.3 * stats.lognorm.cdf(rate, 0.2, scale=1) + 0.7 * stats.lognorm.cdf(rate, 0.4, scale=2)
    assert reached == pytest.approx([level])


def test_miller_and_rices_five_points():
    """Miller and Rice (1983), at second hand from Luco's talk to the WGUEP."""
    assert LEVELS.tolist() == [0.034893, 0.211702, 0.5, 0.788298, 0.965107]
    assert WEIGHTS.tolist() == [0.101, 0.244, 0.310, 0.244, 0.101]
