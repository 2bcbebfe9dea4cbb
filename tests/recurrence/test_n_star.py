import numpy as np
import pytest

from recurrence.catalogs import a_fit, fit_row, steady_catalog
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.completeness.counting import touched_bins
from seisrate.recurrence.fitting.n_star import n_star
from seisrate.recurrence.fitting.weichert import share_above, weichert
from seisrate.recurrence.fitting.weights import CountedEvents, Member, weigh

TRUE_RATE_M5 = 0.1
TICKS_IN_A_YEAR = 365.2425 * 86400e6


@pytest.mark.parametrize(
    ("sigma", "published"), [(0.06, 0.991), (0.125, 0.959), (0.15, 0.942), (0.287, 0.804), (0.3, 0.788), (0.5, 0.515)]
)
def test_published_n_star(sigma, published):
    assert n_star(sigma).round(3) == published


def test_a_fitted_b_is_the_one_that_n_star_uses():
    fit = fit_row(steady_catalog(), a_fit(n_star_b="fitted"))
    assert fit.n_star_b == pytest.approx(fit.b_value, abs=1e-8)
    assert fit.n_star / fit["count"] == pytest.approx(n_star(0.2, fit.b_value))


def simulated_fits(convention, step, rounding, runs):
    """Fit simulated catalogs with b = 1, errors of 0.5, 0.28 and 0.2 by era, and magnitudes rounded to `step`."""
    rng = np.random.default_rng(3)
    fit = a_fit((2.95, 1985), (3.95, 1965), (4.95, 1850), m_max=9.45, rounding=rounding)
    bins = Bins(np.array(fit.edges()), np.array(fit.start_years()), end_year=2010.0)
    for _ in range(runs):
        count = rng.poisson(160 * TRUE_RATE_M5 / share_above(5, b_value=1, m_min=2, m_max=8))
        year = rng.uniform(1850, 2010, count)
        sigma = np.select([year < 1962, year < 1981], [0.5, 0.28], 0.2)
        magnitude = rng.normal(gutenberg_richter(rng, count, 1, 2, 8), sigma)
        if convention == "expected":
            magnitude -= np.log(10) * sigma**2
        magnitude = np.round(magnitude / step) * step
        steps = np.full(count, step)

        time = ((year - 1970) * TICKS_IN_A_YEAR).astype(np.int64)
        touches = touched_bins(time, magnitude, steps, bins, fit.is_spread)
        event = touches.event[touches.is_complete]
        counted = CountedEvents(touches.bin_number[touches.is_complete], magnitude[event], sigma[event], steps[event])
        (weights,) = weigh([Member(fit, bins, counted)], convention)
        yield weichert(bins.edges, bins.years, counted.bin_number, weights.n_star, event)


def mean_rate_over_truth(fits):
    return np.mean([fit.rate_above(5.0) / TRUE_RATE_M5 for fit in fits])


@pytest.mark.parametrize(
    ("convention", "step", "rounding"),
    [("observed", 0.001, "none"), ("expected", 0.001, "none"), ("observed", 0.5, "spread")],
)
def test_the_rate_is_unbiased_and_its_interval_honest(convention, step, rounding):
    fits = list(simulated_fits(convention, step, rounding, runs=600))
    ratio = mean_rate_over_truth(fits)
    intervals = [fit.interval(5.0) for fit in fits]
    covered = np.mean([low < TRUE_RATE_M5 < high for low, high in intervals])
    print(f"{convention}, {rounding}: {ratio:.3f} of the truth; covered in {covered:.1%}")
    assert ratio == pytest.approx(1, abs=0.03)
    assert 0.85 <= covered <= 0.95


def test_coarse_rounding_is_biased_without_spread():
    assert mean_rate_over_truth(simulated_fits("observed", step=0.5, rounding="none", runs=30)) > 1.4
