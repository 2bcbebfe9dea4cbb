"""The tests themselves: against pyCSEP's values, and against plain slow versions."""

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import stats

import seisrate
from evaluation.forecast_case import VARIANCE, forecast_and_counts
from seisrate.evaluation.csep import CountDistribution, likelihood_test, log_likelihood
from seisrate.evaluation.grid_tests import cells_verdict
from seisrate.evaluation.observed import CountedRows
from seisrate.grids.nodes import GridNodes


def test_the_values_are_those_that_pycsep_gave():
    """From pyCSEP 0.8.0, with 20,000 simulations, in tests/peers/test_csep_tests.py."""
    _, _, expected, observed = forecast_and_counts()
    tests = seisrate.csep_tests(expected, observed)
    assert tests.p_value["number"] == pytest.approx(2 * 0.042390934965)
    assert seisrate.csep_tests(expected, observed, variance=VARIANCE).p_value["number"] == pytest.approx(2 * 0.15284664)
    assert tests.log_likelihood[1:].tolist() == pytest.approx([-13.2767555367, -104.5390294311])
    assert tests.p_value[1:].tolist() == pytest.approx([0.0597, 0.06625], abs=3 * np.sqrt(0.06 * 0.94 / 1000))


@pytest.mark.parametrize("level", [0.05, 0.95])
def test_the_ranges_are_scipys_fractiles(level):
    mean = np.array([0.001, 0.06, 2.5, 40, 30_000])
    assert (CountDistribution(mean[None], mean[None]).fractile(level) == stats.poisson.ppf(level, mean)).all()
    wider = CountDistribution(mean[None], 4 * mean[None])
    assert (wider.fractile(level) == stats.nbinom.ppf(level, mean / 3, 1 / 4)).all()
    branches = np.array([[1.0], [100.0]])
    of_one_branch = stats.poisson.ppf(0.1, 1) if level < 0.5 else stats.poisson.ppf(0.9, 100)
    assert CountDistribution(branches, branches).fractile(level) == of_one_branch


def test_simulating_event_by_event_gives_the_p_value_of_whole_catalogs():
    expected = 0.9 ** np.arange(40)
    observed = np.bincount([0, 0, 0, 1, 3, 3, 8, 12, 12, 20, 31], minlength=40)
    rng = np.random.default_rng(0)
    slow = log_likelihood(rng.multinomial(11, expected / expected.sum(), 20_000), expected)
    result = likelihood_test(observed, expected, rng)
    assert result.p_value == pytest.approx((slow <= result.log_likelihood).mean(), abs=0.045)


def verdict_on(places, cell_with_rate):
    grid_nodes = GridNodes.of(shapely.box(20, 40, 21, 41), spacing=0.25)
    expected = np.zeros(grid_nodes.shape)
    expected[cell_with_rate] = 1
    catalog = pd.DataFrame(places, columns=["event_id", "longitude", "latitude"]).assign(magnitude=5.0)
    event, ones = np.arange(len(places)), np.ones(len(places))
    rows = CountedRows(event, event, event, 5 * ones, 5 * ones, ones, ones)
    return cells_verdict(grid_nodes, np.ones(25, bool), expected.ravel(), rows, catalog, np.random.default_rng(0))


def test_an_event_on_a_corner_counts_to_the_north_east_and_not_where_smoothing_moves_it():
    corner = [("corner", 20.125, 40.125)]
    assert verdict_on(corner, cell_with_rate=(1, 1)).p_value == 1  # 20.25° E, 40.25° N
    assert verdict_on(corner, cell_with_rate=(0, 1)).p_value == 0  # 20.25° E, 40.0° N


def test_an_event_in_a_cell_with_no_rate_fails_the_test_and_is_named():
    verdict = verdict_on([("corner", 20.125, 40.125), ("stray", 20.8, 40.8)], cell_with_rate=(1, 1))
    assert (verdict.p_value, verdict.log_likelihood, verdict.events_without_rate) == (0, -np.inf, "stray (M 5)")
    assert verdict.detail.startswith("1 event came in a cell that has no rate: stray (M 5)")


@pytest.mark.parametrize(
    ("expected", "observed", "variance", "words"),
    [
        ([1, 2], [1, 2, 3], None, "observed: has the shape"),
        ([1, -2], [1, 2], None, "expected: should be counts of 0 or more, not -2"),
        ([1, 2], [1, np.nan], None, "observed: should be counts"),
        ([1, 2], [1, 1e30], None, "observed: sums to"),
        (pd.Series({"a": 1, "b": 9}), pd.Series({"b": 9, "a": 1}), None, "observed: has other labels"),
        ([0, 0], [1, 2], None, "no forecast"),
        ([1, 2], "many", None, "observed: should be numbers"),
        ([1, 2], [1, 2], 2, "variance: should be a number no less than the expected total, 3"),
    ],
)
def test_bad_counts_get_one_message(expected, observed, variance, words):
    with pytest.raises(seisrate.InputError, match=words):
        seisrate.csep_tests(expected, observed, variance=variance)
