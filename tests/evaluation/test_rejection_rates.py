"""Quick versions of tests/benchmarks/evaluation.py, whose rates docs/evaluation.md gives."""

import numpy as np
import pytest
from scipy import stats

from evaluation.simulated import END, SPLIT, ClusteredWorld, World, fitted, many_tests, rejected
from recurrence.catalogs import a_fit
from seisrate.evaluation.findings import failure_warnings
from seisrate.evaluation.tables import evaluate
from seisrate.study.resolved_fits import Zone
from seisrate.study.study import Evaluation


def assert_about_one_in_twenty(tests, may_be_rarer=False):
    """Each count of failures must lie within the central 99.8% of its binomial distribution."""
    for name, results in tests.groupby(["kind", "period", "test"]).result:
        least, most = stats.binom.interval(0.998, len(results), 0.05)
        assert least * (not may_be_rarer) <= (results == "failed").sum() <= most, name


def test_true_zones_with_magnitude_errors_fail_as_often_as_the_level_says_and_do_not_warn():
    tables = World(rate_m3=600, has_errors=True, zone_count=150).tables(np.random.default_rng(0))
    assert_about_one_in_twenty(tables["model_tests"].query("result != 'not_tested'"))
    assert not tables["model_tests"].is_warning.any()

    zones = tables["moment_rates"].query("kind == 'zone'")
    is_outside = ~zones.catalog_moment_rate.between(zones.simulated_low, zones.simulated_high)
    least, most = stats.binom.interval(0.998, len(zones), 0.1)
    assert least <= is_outside.sum() <= most
    assert (zones.catalog_moment_rate < zones.moment_rate).mean() > 0.8


def test_the_error_of_a_learned_rate_is_allowed_for():
    """Twice as many years are held out as are learned from. Poisson's test would reject a quarter of these zones."""
    world = World(rate_m3=480, zone_count=120)
    fits = [Zone(**dict(zone) | {"b_group": None}) for zone in world.fits()]
    results = fitted(world.catalog(np.random.default_rng(1)), fits)
    tests = evaluate(fits, results, "observed", Evaluation(learn_end=1987))["model_tests"]
    later = tests.query("period == 'held_out' and kind == 'zone'")
    assert_about_one_in_twenty(later)
    numbers = later[later.test == "number"]
    tail = np.minimum(
        *(f(numbers.observed - k, numbers.expected) for f, k in ((stats.poisson.cdf, 0), (stats.poisson.sf, 1)))
    )
    assert (tail < 0.025).mean() > 0.2


def test_a_grid_that_is_learned_from_an_even_truth_is_seldom_rejected():
    assert_about_one_in_twenty(many_tests(World(has_grid=True), runs=8))


def test_clusters_do_not_make_a_true_model_fail():
    tests = many_tests(ClusteredWorld(), runs=12)
    assert set(tests.events) == {"all"}
    assert_about_one_in_twenty(tests, may_be_rarer=True)


def test_twice_the_rate_is_rejected_with_one_warning():
    tests = many_tests(World(too_high=2, has_errors=True, zone_count=4), runs=2)
    assert rejected(tests)["zones", "held_out", "number"] == 1
    (warning,) = failure_warnings(tests[tests.run == 0])
    assert warning.kind == "later_rate_differs"
    assert f"zones of zone fails the number test from {SPLIT} on" in warning and "the rate is too high" in warning


@pytest.mark.parametrize(
    ("world", "failing"),
    [
        (World(rate_m3=40, later_b=0.7), ("fit", "magnitude")),
        (World(zone_count=4, belt_degrees=0.6, later_shift_degrees=0.8), ("zones", "spatial")),
        (World(has_grid=True, belt_degrees=0.6, later_shift_degrees=0.8), ("grid", "spatial")),
    ],
)
def test_a_change_of_b_or_of_place_fails_its_own_test_and_warns(world, failing):
    tests = many_tests(world, runs=1).query("kind != 'zone'")
    assert set(zip(tests.kind[tests.is_warning], tests.test[tests.is_warning], strict=True)) == {failing}


def test_the_default_split_leaves_a_third_and_the_refit_is_that_of_a_study_that_ends_there():
    events = World(has_errors=True).catalog(np.random.default_rng(2))
    keys = {"m_max": 8, "rounding": "spread", "gaps": [{"start": 1985, "end": 1988}, {"start": 2003, "end": 2004}]}
    fits = [a_fit((3, 1980), end=END, **keys)]
    tables = evaluate(fits, fitted(events, fits), "observed", Evaluation())
    later = tables["model_counts"].query("period == 'held_out'")
    assert set(later.learn_end) == {2000}  # Of 26 years, 8.7 come after 2000.3.

    earlier = fitted(events, [a_fit((3, 1980), end=2000, **keys)])["bins"]
    since = fitted(events, [a_fit((3, 2000), end=END, **keys)])["bins"]
    due = earlier.expected / earlier.years * since.years
    has_events = (since.n_star > 0).to_numpy()
    assert (later.observed / later.expected)[has_events].tolist() == pytest.approx((since.n_star / due)[has_events])
