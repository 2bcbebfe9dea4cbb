import numpy as np
import pytest
from scipy import integrate, stats

from helpers import rated, shared
from seisrate.faults.rates.displacement import mean_displacement
from seisrate.faults.rates.renewal import bpt_probability
from seisrate.faults.stated import TrenchSite
from seisrate.recurrence.five_points import LEVELS, WEIGHTS

FREMONT = {"method": "bpt", "elapsed_years": 3211, "intervals_years": [3262, 5015]}
UNCERTAIN = FREMONT | {"intervals_years": [3262, {"min": 1000, "max": 5015}], "years": 11488}
MERCUR = [(f"P{n}", 0.625, displacement) for n, displacement in enumerate([1, 2, 1.75, 2.05, 2.95], 1)]


def years(rate):
    return rated({"name": "F", "magnitude": 7, "rate": rate})["branches"].recurrence_years.to_numpy()


@pytest.mark.parametrize(
    ("method", "events", "span", "published"),
    [
        ("poisson_count", 7, 89011, [24106, 15704, 11606, 8817, 6441]),
        ("poisson_count", 6, 89011, [29405, 18475, 13346, 9949, 7130]),
        ("poisson_count", 5, 89011, [37291, 22366, 15698, 11433, 8004]),
        ("poisson_intervals", 3, 9959, [14103, 6300, 3724, 2377, 1468]),
        ("poisson_intervals", 3, 11488, [16269, 7267, 4296, 2742, 1694]),
        ("poisson_intervals", 2, 30971, [106538, 36153, 18453, 10613, 5983]),
    ],
)
def test_published_poisson_tables(method, events, span, published):
    assert years({"method": method, "events": events, "years": span}).round().tolist() == published


def test_an_uncertain_time_span():
    rate = {"method": "poisson_count", "events": 7, "years": 89011, "years_sigma": 4270}
    assert years(rate) == pytest.approx([24197, 15728, 11597, 8785, 6390], abs=1)
    assert 1 / (WEIGHTS @ (1 / years(rate))) == pytest.approx(11100, rel=0.002)


@pytest.mark.parametrize(
    ("alpha", "fixed", "uncertain"),
    [
        (0.3, [3275, 3957, 4609, 5379, 6550], [2742, 3401, 4028, 4764, 5882]),
        (0.5, [3186, 4330, 5517, 6975, 8934], [2659, 3696, 4793, 6197, 8521]),
        (0.7, [3188, 4757, 6382, 8130, 9618], [2784, 4274, 5984, 8318, 12395]),
    ],
)
def test_published_bpt_tables(alpha, fixed, uncertain):
    assert years(FREMONT | {"aperiodicity": alpha, "max_mean_years": 10000})[::-1] == pytest.approx(fixed, abs=2)
    assert years(UNCERTAIN | {"aperiodicity": alpha})[::-1] == pytest.approx(uncertain, rel=0.08)


def test_bpt_without_a_cut_off():
    assert years(FREMONT | {"aperiodicity": 0.7})[::-1] == pytest.approx([3316, 5063, 7052, 9729, 14313], abs=1)


def test_uncertain_dates_against_plain_integration():
    mean, second = np.linspace(1000, 15000, 2801), np.linspace(1000, 5015, 401)[:, None]
    model = stats.invgauss(0.09, scale=mean / 0.09)
    likelihood = (
        model.pdf(3262) * model.sf(3211) * integrate.simpson(model.pdf(second) * model.sf(5015 - second), axis=0)
    )
    reached = integrate.cumulative_trapezoid(likelihood, initial=0)
    assert years(UNCERTAIN | {"aperiodicity": 0.3})[::-1] == pytest.approx(
        np.interp(LEVELS * reached[-1], reached, mean), abs=0.5
    )


def test_bpt_probability_is_never_nan():
    assert bpt_probability(np.array([1000, 100]), np.array([0.5, 0.2]), np.array([1000, 5000]), 50) == pytest.approx(
        [0.094670, 0.998093], abs=5e-7
    )
    assert np.isfinite(bpt_probability(1000, np.array([[0.05], [2]]), np.array([0, 1, 1e3, 1e7]), 50)).all()


def test_dated_events_are_intervals():
    dated = {
        "method": "bpt",
        "aperiodicity": 0.5,
        "present_year": 2011,
        "dated_events": [{"age": age, "two_sigma": 0} for age in (11427, 3150, 6412)],
    }
    assert years(dated) == pytest.approx(years(FREMONT | {"aperiodicity": 0.5}))
    assert years(dated | {"method": "poisson_intervals"}).round().tolist() == [16269, 7267, 4296, 2742, 1694]


@pytest.mark.parametrize(("name", "mean_interval"), [("brigham-city", 1279), ("nephi", 1140), ("weber", 1325)])
def test_the_wasatch_files(name, mean_interval):
    rate = {
        "method": "bpt",
        "aperiodicity": 0.5,
        "present_year": 2014,
        "events_file": str(shared(f"data/faults/wasatch-{name}.txt")),
    }
    recurrence = rated({"name": name, "magnitude": 7, "rate": rate})["branches"].recurrence_years
    assert recurrence.min() < mean_interval < recurrence[2] < 1.4 * mean_interval


@pytest.mark.parametrize(
    ("sites", "published"),
    [
        (MERCUR, 1.56),
        ([("P1", 0.301176, 2.7), ("P2", 0.301176, 2.3), ("P1", 0.21042, 2.2)], 2.075),
        (
            [
                ("P1", 0.147006, 2.7),
                ("P2", 0.147006, 2.3),
                ("P1", 0.102707, 2.2),
                ("P1", 0.808368, 1),
                ("P2", 0.808368, 2),
            ],
            2.055,
        ),
    ],
)
def test_mean_displacement(sites, published):
    assert mean_displacement([TrenchSite(*site) for site in sites]) == pytest.approx(published, rel=0.02)


def test_recurrence_from_displacement_and_slip_rate():
    sites = [dict(zip(("event", "position", "displacement_m"), site, strict=True)) for site in MERCUR]
    tables = rated({"name": "SO", "rate": {"method": "displacement", "trench_sites": sites, "vertical_mm_yr": 0.2}})
    found = [tables["branches"].recurrence_years[0], tables["rate_table"].value[0]]
    assert found == pytest.approx([1547 / 0.2] * 2, abs=3)
