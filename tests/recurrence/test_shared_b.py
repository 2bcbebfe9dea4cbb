import numpy as np
import pytest
from scipy import optimize

from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.fitting.shared_b import Sample, fit_shared_b
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.study.recurrence import Prior

TRUE_B = 1.05
ZONES = [  # The bins, and the true annual rate of M ≥ 5.
    (Bins(np.arange(3.0, 7.6, 0.5), np.repeat([1990.0, 1950, 1880], 3), 2020), 0.05),
    (Bins(np.arange(3.5, 7.1, 0.25), np.repeat([1975.0, 1900], 7), 2020), 0.02),
    (Bins(np.arange(4.0, 8.1, 0.1), np.full(40, 1960.0), 2020), 0.025),
]


def simulated(rng, weight=1.0):
    """Simulated counts. An event of weight w stands for w earthquakes, so there are 1 / w times as many."""
    samples = []
    for bins, rate_m5 in ZONES:
        in_bins = -np.diff(rate_m5 * share_above(bins.edges, TRUE_B, 5, bins.edges[-1]))
        bin_number = np.repeat(np.arange(bins.count), rng.poisson(in_bins * bins.years / weight))
        samples.append(Sample.of(bins, bin_number, np.full(len(bin_number), weight)))
    return samples


@pytest.mark.parametrize("prior", [None, Prior(mean=0.8, sigma=0.05)])
def test_against_a_plain_search_of_the_summed_likelihood(prior):
    samples = simulated(np.random.default_rng(0))

    def minus_log_likelihood(b_value):
        total = 0 if prior is None else ((b_value - prior.mean) / prior.sigma) ** 2 / 2
        for sample in samples:
            due = -np.diff(10 ** (-b_value * sample.bins.edges)) * sample.bins.years
            total -= sample.counts @ np.log(due / due.sum())
        return total

    best = optimize.minimize_scalar(minus_log_likelihood, bounds=(0.5, 2), options={"xatol": 1e-8}).x
    curvature = np.diff([minus_log_likelihood(best + step) for step in (-1e-3, 0, 1e-3)], 2)[0] / 1e-6

    for fit in fit_shared_b(samples, prior=prior):
        assert (fit.b_value, fit.b_sigma) == pytest.approx((best, curvature**-0.5), rel=1e-5)


@pytest.mark.parametrize("weight", [1, 0.6])
def test_b_is_unbiased_and_the_intervals_cover(weight):
    rng = np.random.default_rng(1)
    runs = [fit_shared_b(simulated(rng, weight)) for _ in range(1000)]

    mean_b = np.mean([fits[0].b_value for fits in runs])
    limits = np.array([[fit.interval(5.0) for fit in fits] for fits in runs])
    truth = np.array([rate for _, rate in ZONES])
    coverage = ((limits[..., 0] < truth) & (truth < limits[..., 1])).mean(axis=0)
    print(mean_b, coverage)
    assert mean_b == pytest.approx(TRUE_B, abs=0.01)
    assert ((coverage > 0.85) & (coverage < 0.95)).all()


@pytest.mark.parametrize("zone_count", [1, 2])
def test_one_event_still_gives_b_an_error(zone_count):
    bins = ZONES[0][0]
    samples = [Sample.of(bins, np.array([3])), Sample.of(bins, np.zeros(0, int))]
    fit = fit_shared_b(samples[:zone_count])[0]
    assert fit.covariance.b_sigma == pytest.approx(fit.b_sigma) and fit.covariance.ln_rate_variance >= 1


@pytest.mark.parametrize("zone_count", [1, 2])
def test_the_intervals_of_five_events_cover(zone_count):
    rng = np.random.default_rng(2)
    bins = Bins(np.arange(3, 7.05, 0.1), np.repeat([1980.0, 1950], [10, 30]), 2020)
    in_bins = -np.diff(10**-bins.edges)
    in_bins *= 5 / zone_count / (in_bins @ bins.years)
    covers = []
    for _ in range(600):
        numbers = [np.repeat(np.arange(bins.count), rng.poisson(in_bins * bins.years)) for _ in range(zone_count)]
        if len(numbers[0]) and 0.7 < np.concatenate(numbers).mean() < 15:  # Others give no b.
            low, high = fit_shared_b([Sample.of(bins, each) for each in numbers])[0].interval(5.5)
            covers.append(low < in_bins[25:].sum() < high)
    assert 0.85 < np.mean(covers) < 0.97
