"""Fits with no events, with a b far from 1, or with a b that is hardly known. The catalogs are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

from recurrence.catalogs import a_fit, catalog_with_counts, fit_tables
from seisrate.recurrence.checks.m_max import Largest, kijko_sellevoll_bayes
from seisrate.recurrence.fitting.alternatives import combine_choices
from seisrate.recurrence.fitting.rates import fit_recurrence, n_star_b_warnings
from seisrate.recurrence.fitting.weichert import weichert
from seisrate.study.choices import Choice


@pytest.mark.parametrize("b_value", [0.05, 0.3, 2.5, 4.5])
@pytest.mark.parametrize("years", [[10, 10, 10], [1, 1000, 1000]])
def test_exact_counts_give_back_a_b_far_from_1(b_value, years):
    edges = np.array([3, 4, 5, 6.0])
    counts = 50 * np.array(years) * -np.diff(10 ** (-b_value * (edges - 3)))
    assert weichert(edges, np.array(years, float), np.arange(3), counts).b_value == pytest.approx(b_value)


def test_an_empty_fit_is_bounded_by_the_rate_of_three_events():
    """A Poisson count that expects 3.0 is 0 with a probability of 5%. The fits cover ten years."""
    fits = [a_fit(name="full"), a_fit(name="empty", fixed_b=1)]
    tables = fit_tables(catalog_with_counts([20, 9]), fits[0])
    periods = pd.concat([tables["periods"].assign(fit=fit.name) for fit in fits], ignore_index=True)
    counted = pd.DataFrame(
        {"fit": "full", "event_id": ["a", "b"], "m_low": [3, 3.5], "is_own_bin": True, "n_star": 1.0, "n_star_b": 1.0}
    ).assign(cluster_id=None)

    rates = fit_recurrence(periods, counted, fits)["rates"].query("fit == 'empty' and magnitude == 5")

    assert (rates.annual_rate_low.item(), rates.annual_rate.item()) == (0, 0)
    assert rates.annual_rate_high.item() == pytest.approx(3 / 10 * (1e-2 - 1e-4) / (1 - 1e-4))


def test_choices_that_agree_keep_the_rate_and_its_90_percent_interval():
    tables = fit_tables(catalog_with_counts([30, 10, 3, 1]), a_fit())
    choices = [Choice(name="own", weight=0.6), Choice(name="other", weight=0.4)]
    columns = ["magnitude", "annual_rate", "annual_rate_low", "annual_rate_high"]

    combined = combine_choices(choices, [tables["fits"]] * 2, [tables["rates"]] * 2)["combined_rates"]

    assert combined[columns].to_numpy() == pytest.approx(tables["rates"][columns].to_numpy())


@pytest.mark.parametrize(
    ("b_value", "b_sigma", "warning_count"), [(1.19, 0.05, 0), (1.21, 0.05, 1), (0.79, 0.05, 1), (1.29, 0.15, 0)]
)
def test_the_b_in_n_star_may_be_off_by_0_2_or_two_sigmas(b_value, b_sigma, warning_count):
    fits = pd.DataFrame(
        [{"fit": "f", "count": 100, "n_star": 90, "n_star_b": 1, "b_value": b_value, "b_sigma": b_sigma}]
    )
    assert len(n_star_b_warnings(fits.assign(events="mainshocks"))) == warning_count


@pytest.mark.parametrize("b_sigma", [0.3, 1.2, 2])
def test_the_bayesian_maximum_solves_its_equation_however_uncertain_b_is(b_sigma):
    """Kijko (2004), at second hand. Where σ(b) exceeds b there is always a solution."""
    q = 1 / b_sigma**2
    p = q / np.log(10)

    def distribution(x):
        return 1 - (p / (p + x)) ** q

    m_max = kijko_sellevoll_bayes(Largest(7, sigma=0.2, count=1000, m_min=4, b_value=1, b_sigma=b_sigma)).m_max

    integral, _ = integrate.quad(lambda x: (distribution(x) / distribution(m_max - 4)) ** 1000, 0, m_max - 4)
    assert m_max - 7 == pytest.approx(integral, rel=1e-5)
