import numpy as np
import pytest
from pydantic import ValidationError
from scipy import optimize

from helpers import quakes
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.errors import InputError
from seisrate.recurrence.completeness import cut_short, mark_complete
from seisrate.recurrence.counting import Bins, bin_of, fit_counts, n_star, touched_bins, weigh
from seisrate.recurrence.diagnostics import diagnose, proposal_yaml
from seisrate.recurrence.rates import fit_recurrence, weigh_events
from seisrate.recurrence.sensitivity import vary_fits
from seisrate.recurrence.weichert import share_above, weichert
from seisrate.study import yaml_text
from seisrate.study.base import Region
from seisrate.study.catalog import Decluster
from seisrate.study.recurrence import Fit


def a_fit(*table, **keys):
    completeness = [{"magnitude": magnitude, "start": start} for magnitude, start in table or [(3, 2000)]]
    return Fit(**{"name": "zone", "bin_width": 0.5, "m_max": 7, "end": 2010, "completeness": completeness, **keys})


def fitted(events, fit, convention="observed"):
    periods, completeness, _ = mark_complete(events, [fit])
    return {"periods": periods} | fit_recurrence(periods, weigh_events(periods, completeness, [fit], convention), [fit])


def counted(counts):
    sizes = np.repeat(3.25 + 0.5 * np.arange(len(counts)), counts)
    return quakes(np.linspace(2000.1, 2009.9, len(sizes)), sizes)


def steady(seed=0, count=20_000, sigma=0.2):
    rng = np.random.default_rng(seed)
    sizes = rng.normal(gutenberg_richter(rng, count, 1, 2, 6.3), sigma).round(2)
    return quakes(
        rng.uniform(1950, 2010, count),
        sizes,
        sigma,
        longitude=rng.uniform(0, 90, count),
        latitude=rng.uniform(0, 60, count),
    )


@pytest.mark.parametrize(
    ("counts", "m_max", "b", "rate"), [([20, 9], 7, 1.2509, 2.9), ([30, 10, 3, 0, 0, 1], 6, 0.9725, 4.4)]
)
def test_empty_bins_count(counts, m_max, b, rate):
    fit = fitted(counted(counts), a_fit(m_max=m_max))["fits"].iloc[0]
    assert (fit.b_value, fit.annual_rate) == pytest.approx((b, rate), abs=5e-5)
    assert m_max == 7 or fit.b_sigma == pytest.approx(0.1593, abs=5e-5)


def test_against_a_plain_maximisation_with_a_narrow_last_bin():
    edges, years, counts = np.array([3, 3.7, 4.4, 5.1, 5.4]), np.array([10, 20, 50, 80.0]), np.array([90, 41, 17, 6])

    def cost(b):
        p = -np.diff(10 ** (-b * edges)) * years
        return -counts @ np.log(p / p.sum())

    b, fit = optimize.minimize_scalar(cost, (0.5, 1.5)).x, weichert(edges, years, np.repeat(range(4), counts))
    assert fit.b_value == pytest.approx(b, abs=1e-6)
    assert fit.b_sigma == pytest.approx(((cost(b + 1e-3) - 2 * cost(b) + cost(b - 1e-3)) / 1e-6) ** -0.5, rel=1e-4)


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_one_event_in_each_bin(kind):
    sizes = (np.arange(30, 71) / 10).astype(kind)
    assert (
        fitted(quakes(np.full(41, 2005), sizes), a_fit(bin_width=0.1, m_max=7.1, fixed_b=1))["bins"]["count"] == 1
    ).all()


@pytest.mark.parametrize(
    ("events", "message"),
    [
        (quakes([1990], [4]), "no mainshock inside"),
        (counted([9]), "all 9 of its events are in the first bin"),
        (quakes([2005], [7.2]), "above `m_max`"),
    ],
)
def test_impossible_fits(events, message):
    with pytest.raises(InputError, match=rf"recurrence\[zone\].*{message}"):
        fitted(events, a_fit())


def test_a_table_in_any_order_but_on_the_edges():
    assert a_fit((4, 1950), (3, 2000)) == a_fit((3, 2000), (4, 1950))
    with pytest.raises(ValidationError, match="not a bin edge"):
        a_fit((3, 2000), (4.2, 1950))


def test_published_n_star():
    assert n_star(np.array([0.06, 0.125, 0.15, 0.287, 0.3, 0.5])).round(3).tolist() == [
        0.991,
        0.959,
        0.942,
        0.804,
        0.788,
        0.515,
    ]


def test_a_fitted_b_is_the_one_that_n_star_uses():
    fit = fitted(steady(), a_fit(n_star_b="fitted"))["fits"].iloc[0]
    assert fit.n_star_b == pytest.approx(fit.b_value, abs=1e-8) and fit.n_star / fit["count"] == pytest.approx(
        n_star(0.2, fit.b_value)
    )


def test_a_fixed_b_and_a_prior():
    events = counted([20, 9])
    fixed, tight, loose = (
        fitted(events, a_fit(**keys))["fits"].iloc[0]
        for keys in (
            {"fixed_b": 0.9},
            {"b_prior": {"mean": 0.9, "sigma": 0.05}},
            {"b_prior": {"mean": 0.9, "sigma": 50}},
        )
    )
    assert (fixed.b_value, fixed.b_sigma, fixed.ln_rate_sigma) == pytest.approx((0.9, 0, 29**-0.5))
    assert 0.9 < tight.b_value < 0.95 and tight.b_sigma < 0.05 and loose.b_value == pytest.approx(1.2509, abs=1e-3)


def test_branches_keep_the_covariance():
    tables = fitted(steady(), a_fit((3, 2000), (4, 1950)))
    fit, branches = tables["fits"].iloc[0], tables["rate_branches"]
    (aa, ab), (_, bb) = np.cov(np.log(branches.annual_rate), branches.b_value, aweights=branches.weight, ddof=0)
    assert branches.weight.sum() == pytest.approx(1) and branches.weight @ branches.b_value == pytest.approx(
        fit.b_value
    )
    assert (aa**0.5, bb**0.5, ab / (aa * bb) ** 0.5) == pytest.approx(
        (fit.ln_rate_sigma, fit.b_sigma_sandwich, fit.correlation)
    )


def many_fits(convention, step, rounding, runs, rate=1.0):
    """Simulated: b = 1, with errors of 0.5, 0.28 and 0.2 by era."""
    rng, truth = np.random.default_rng(3), rate / 10
    fit = a_fit((2.95, 1985), (3.95, 1965), (4.95, 1850), m_max=9.45, rounding=rounding)
    bins = Bins(np.array(fit.edges()), np.array(fit.start_years()), 2010.0)
    for _ in range(runs):
        count = rng.poisson(160 * truth / share_above(5, 1, 2, 8))
        year = rng.uniform(1850, 2010, count)
        sigma = np.select([year < 1962, year < 1981], [0.5, 0.28], 0.2)
        seen = (
            rng.normal(gutenberg_richter(rng, count, 1, 2, 8), sigma)
            - (convention == "expected") * np.log(10) * sigma**2
        )
        seen, steps = np.round(seen / step) * step, np.full(count, step)
        touches = touched_bins(
            ((year - 1970) * 365.2425 * 86400e6).astype(np.int64), seen, steps, bins, rounding == "spread"
        )
        rows, touched = touches.event[touches.is_complete], touches.bin[touches.is_complete]
        found = fit_counts(
            fit, bins, touched, weigh(fit, bins, convention, touched, seen[rows], sigma[rows], steps[rows])[0], rows
        )
        yield found.rate_above(5.0) / truth, found.interval(5.0)[0] < truth < found.interval(5.0)[1]


@pytest.mark.parametrize(
    ("convention", "step", "rounding"),
    [("observed", 0.001, "none"), ("expected", 0.001, "none"), ("observed", 0.5, "spread")],
)
def test_the_rate_is_unbiased_and_its_interval_honest(convention, step, rounding):
    ratio, covered = np.mean(list(many_fits(convention, step, rounding, 600)), axis=0)
    print(f"{convention}, {rounding}: {ratio:.3f} of the truth; covered in {covered:.1%}")
    assert ratio == pytest.approx(1, abs=0.03) and 0.85 <= covered <= 0.95


def test_coarse_rounding_is_biased_without_spread():
    assert np.mean([ratio for ratio, _ in many_fits("observed", 0.5, "none", 30)]) > 1.4


def thinned(events, year, below):
    is_missed = (events.time.dt.year < year) & (events.magnitude < below) & (events.index % 5 > 0)
    return events[~is_missed].reset_index(drop=True)


def warnings_of(events, fit):
    tables = fitted(events, fit)
    checks = diagnose(events, tables["periods"], tables["bins"], [fit], 1950)
    return set(checks["diagnostics"].query("is_warning").kind), checks["proposed_completeness"]


def test_a_sound_catalog_raises_no_warning():
    assert warnings_of(steady(), a_fit((3, 1950)))[0] == set()


def test_a_table_that_starts_too_early_is_caught_and_the_proposal_is_a_table():
    events = thinned(steady(), 1980, 3.5)
    kinds, proposed = warnings_of(events, a_fit((3, 1950)))
    assert {"completeness", "steady_rate", "goodness_of_fit"} <= kinds
    pasted = a_fit(**yaml_text.parse(proposal_yaml(proposed))[0])
    assert pasted.start_years()[:2] == [1980, 1950] and warnings_of(events, pasted)[0] == set()
    assert (
        mark_complete(events, [a_fit(completeness="estimate", m_min=3)], 1950)[0].start_year.tolist()
        == pasted.start_years()
    )


def test_clustering_and_a_floor_are_caught():
    events = steady().query("magnitude >= 2.95").reset_index(drop=True)
    events.loc[events.index % 4 == 0, "time"] = events.time[np.arange(0, len(events), 4) % 80].to_numpy()
    assert {"poisson_in_time", "magnitude_floor"} <= warnings_of(events, a_fit((3, 1950)))[0]


def test_each_variant_is_what_that_study_would_give():
    events, fit = steady(), a_fit((3, 1990), (4, 1950), rounding="none")
    tables = fitted(events, fit)
    rows = vary_fits(events, tables["periods"], [fit], Decluster(method="none"), "observed").set_index("variant")
    assert len(rows) == 14 and rows.b_value["as in the study"] == pytest.approx(tables["fits"].b_value[0])
    assert rows.annual_rate_m5["without N*, rounding none"] == pytest.approx(
        tables["rates"].set_index("magnitude").annual_rate_uncorrected[5]
    )
    assert rows.b_value["first bin dropped"] == pytest.approx(
        fitted(events, a_fit((3.5, 1990), (4, 1950)))["fits"].b_value[0]
    )
    assert bin_of(np.array([2.99, 3, 7]), np.array(fit.edges())).tolist() == [-1, 0, 7]


def test_a_start_before_the_catalog_is_caught_in_a_sparse_bin():
    events, fit = steady(count=6000), a_fit((3, 1950), (4.5, 1800))
    assert (
        "completeness" in warnings_of(events, fit)[0]
        and "counting starts in 1800" in mark_complete(events, [fit])[2][0]
    )


def test_a_fit_that_reaches_beyond_its_catalog():
    fit = a_fit(region={"west": 0, "east": 90, "south": 0, "north": 60}, rounding="spread")
    counted = mark_complete(steady().assign(rounding=0.5), [fit])[1]
    outside, floor = cut_short([fit], counted, Region(west=0, east=45, south=0, north=60), 3.0)
    assert "50% of its region" in outside and "down to M 2.75" in floor
