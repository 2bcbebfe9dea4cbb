"""Maximum magnitudes and b-positive, against the values of an independent calculation."""

import numpy as np
import pytest

import seisrate
from helpers import quakes, table
from recurrence.catalogs import steady_catalog
from seisrate.recurrence.checks.m_max import Largest, epri, kijko_sellevoll, kijko_sellevoll_bayes
from seisrate.study.recurrence import MaximumPrior

BY_HAND = Largest(5.8, sigma=0.2, count=100, m_min=4, b_value=1, b_sigma=0.1)
COMPOSITE = {"mean": 7.2, "sigma": 0.64}
UTAH = {
    "completeness": {2.85: 1986, 3.55: 1978, 4.25: 1958, 4.95: 1900, 5.65: 1880, 6.35: 1850},
    "end": 2012.75,
    "bin_width": 0.7,
    "m_max": 7.75,
}
FIVE_POINTS = [f"m_max_{place}" for place in range(1, 6)]


def test_the_case_by_hand():
    for estimator, expected in ((kijko_sellevoll, (6.0975, 0.3585)), (kijko_sellevoll_bayes, (6.0810, 0.3449))):
        estimate = estimator(BY_HAND)
        assert (estimate.m_max, estimate.sigma) == pytest.approx(expected, abs=1e-4)
    points = epri(BY_HAND, MaximumPrior(**COMPOSITE)).five_points
    assert points == pytest.approx([5.940, 6.492, 7.050, 7.564, 8.060], abs=1e-3)


@pytest.mark.parametrize(("estimator", "limit"), [(kijko_sellevoll, 5.982), (kijko_sellevoll_bayes, 6.02)])
def test_there_is_a_solution_only_below_the_limit(estimator, limit):
    below, above = (estimator(Largest(limit + step, 0.3, 1255.26, 2.85, 1.0695, 0.0585)) for step in (-0.01, 0.01))
    assert below.m_max > limit + 1 and np.isnan([above.m_max, above.sigma]).all()


def test_the_epri_posterior_refuses_a_great_earthquake():
    with pytest.raises(seisrate.InputError, match="stable continents"):
        epri(Largest(8.3, 0.1, 100, 5, 1, 0.1), MaximumPrior(**COMPOSITE))


def test_the_tables_of_the_utah_study(built):
    results = built("utah-published")
    m_max = table(results, "m_max").set_index("fit")
    assert m_max.loc["wasatch_front", ["m_max", "m_max_sigma"]].isna().all(axis=None)
    assert m_max.largest_of["wasatch_front"].tolist() == pytest.approx([1255.26] * 2, abs=0.01)
    assert any("no solution for wasatch_front" in line for line in repr(seisrate.open_results(results)).splitlines())
    positive = table(results, "b_positive").set_index("fit").loc["wasatch_front"]
    assert (positive.difference_count, round(positive.b_positive, 4), round(positive.b_positive_sigma, 4)) == (
        98,
        1.2165,
        0.1144,
    )


@pytest.mark.filterwarnings("ignore::seisrate.InputWarning")
def test_utah_from_python(built):
    events = seisrate.open_results(built("utah-published")).table("declustered")
    mainshocks = events[events.is_mainshock]
    east = seisrate.estimate_m_max(seisrate.fit_weichert(mainshocks[mainshocks.longitude >= -110.75], **UTAH))
    assert east[["m_max", "m_max_sigma"]].to_numpy().ravel() == pytest.approx(
        [5.5841, 0.3475, 5.5677, 0.3342], abs=1e-4
    )
    extended = seisrate.estimate_m_max(seisrate.fit_weichert(mainshocks, **UTAH))
    assert extended[["m_max", "m_max_sigma"]].to_numpy().ravel() == pytest.approx([8.92, 2.31, 8.39, 1.79], abs=0.005)

    front = mainshocks[mainshocks.longitude.between(-113.25, -110.75) & mainshocks.latitude.between(39, 42.5)]
    posterior = seisrate.estimate_m_max(seisrate.fit_weichert(front, **UTAH), m_max_prior=COMPOSITE).iloc[-1]
    assert posterior[FIVE_POINTS].tolist() == pytest.approx([6.651, 6.913, 7.282, 7.694, 8.106], abs=1e-3)
    positive = seisrate.b_positive(front, m_min=2.85, start=1986, end=2012.75)
    assert (positive.count, round(positive.b_value, 4), round(positive.b_sigma, 4)) == (68, 1.1573, 0.1271)


@pytest.mark.parametrize("step", [0.01, 0.1, 0.5])
def test_b_positive_finds_the_step_and_the_simulated_b(step):
    magnitude = 2 + step * np.floor(np.random.default_rng(0).exponential(1 / np.log(10), 20_000) / step)
    positive = seisrate.b_positive(quakes(np.linspace(1950, 2010, 20_000), magnitude))
    assert positive.step == step and positive.b_value == pytest.approx(1, abs=0.03)


def test_an_uncounted_earthquake_above_the_estimate_is_a_warning():
    events = steady_catalog().query("magnitude < 5").reset_index(drop=True)
    events.loc[events.time.idxmin(), "magnitude"] = 6.5
    with pytest.warns(seisrate.InputWarning, match="Gutenberg-Richter"):
        fit = seisrate.fit_weichert(events, completeness={3: 1960}, end=2010, bin_width=0.5, m_max=7)
    with pytest.warns(seisrate.InputWarning, match="has M 6.5, above the estimated maximum"):
        seisrate.estimate_m_max(fit)
