"""Weichert's fit, N*, maximum magnitudes and b-positive, against published values and hand calculations."""

import numpy as np
import pytest
from scipy import integrate, stats

from seisrate.errors import InputError
from seisrate.recurrence.checks.b_positive import fit_b_positive
from seisrate.recurrence.checks.m_max import Largest, epri
from seisrate.recurrence.completeness.rounding import rounding_shares
from seisrate.recurrence.fitting.n_star import n_star
from seisrate.recurrence.fitting.weichert import weichert
from seisrate.study.recurrence import MaximumPrior

LN10 = np.log(10)
COMPOSITE = MaximumPrior(mean=7.2, sigma=0.64)  # CEUS-SSC (2012), at second hand.


@pytest.mark.parametrize(
    ("counts", "b_value", "annual_rate", "rate_m5"),
    [
        ([171.811, 37.684, 9.530, 3.220, 1.933, 0.788, 0], 1.0695, 7.713, 0.03867),
        ([183, 39, 10, 4, 2, 1, 0], 1.064, 8.185, 0.04215),
    ],
    ids=["with N*", "without"],
)
def test_the_wasatch_front_from_its_bins(counts, b_value, annual_rate, rate_m5):
    """The bins and periods are Arabasz's (WGUEP, 2013). The counts and the fits are an independent calculation's."""
    years = 2012.75 - np.array([1986, 1978, 1958, 1900, 1880, 1850, 1850])
    fit = weichert(2.85 + 0.7 * np.arange(8), years, np.arange(7), np.array(counts, float))
    assert (fit.b_value, fit.annual_rate, fit.rate_above(5)) == pytest.approx((b_value, annual_rate, rate_m5), rel=5e-4)


@pytest.mark.parametrize(("convention", "sign"), [("observed", -1), ("expected", 1)])
def test_n_star_at_another_b(convention, sign):
    """Tinti and Mulargia (1985), at second hand."""
    assert n_star(0.3, 0.8, convention) == pytest.approx(np.exp(sign * (0.8 * LN10 * 0.3) ** 2 / 2))


def test_a_rounded_magnitude_is_shared_by_gutenberg_richter():
    """An M 4 that was rounded to a whole unit lay between 3.5 and 4.5."""
    shares = rounding_shares(np.full(2, 4.0), np.ones(2), np.array([0, 1]), np.array([3, 3.8, 5]), b_value=0.8)
    parts = -np.diff(10 ** (-0.8 * np.array([3.5, 3.8, 4.5])))
    assert shares == pytest.approx(parts / parts.sum())


@pytest.mark.parametrize(("largest", "lowest"), [(5.0, 5.5), (6.2, 6.2)])
def test_the_epri_posterior_starts_at_5_5_or_the_largest_event_and_ends_at_8_25(largest, lowest):
    """As in CEUS-SSC (2012), at second hand."""
    maximum = np.linspace(lowest, 8.25, 2001)
    density = stats.norm.pdf(maximum, 7.2, 0.64) * (1 - 10 ** (-0.9 * (maximum - 4))) ** -30
    density /= integrate.simpson(density, x=maximum)
    mean = integrate.simpson(maximum * density, x=maximum)
    variance = integrate.simpson((maximum - mean) ** 2 * density, x=maximum)

    estimate = epri(Largest(largest, sigma=0.2, count=30, m_min=4, b_value=0.9, b_sigma=0.1), COMPOSITE)

    assert (estimate.m_max, estimate.sigma) == pytest.approx((mean, variance**0.5))


def test_the_epri_posterior_takes_an_event_just_below_its_end():
    assert 8.24 < epri(Largest(8.24, 0.2, 30, 4, 0.9, 0.1), COMPOSITE).m_max < 8.25
    with pytest.raises(InputError):
        epri(Largest(8.26, 0.2, 30, 4, 0.9, 0.1), COMPOSITE)


def test_b_positive_keeps_the_rises_of_at_least_0_2():
    """Van der Elst (2021), at second hand. The rises are 0.19, 0.2, 0.5 and 0.8."""
    fit = fit_b_positive(np.array([2, 2.19, 2, 2.2, 2, 2.5, 2, 2.8]), step=0.01)
    b_value = np.log(1 + 0.01 / (0.5 - 0.2)) / (0.01 * LN10)

    assert fit.count == 3
    assert fit.b_value == pytest.approx(b_value)
    assert fit.b_sigma == pytest.approx(LN10 * b_value**2 * np.std([0.2, 0.5, 0.8]) / np.sqrt(2))
