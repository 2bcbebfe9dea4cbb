"""The proposed years of completeness, on simulated catalogs and on Italy. The benchmarks make more runs."""

import numpy as np
import pytest

import seisrate
from helpers import quakes, run, shared, table
from recurrence.catalogs import a_fit, fit_tables, rate_m5_and_interval, steady_catalog
from recurrence.gradual import CATALOGS
from seisrate.errors import InputError
from seisrate.recurrence.completeness.detection import fit_detection_curve
from seisrate.recurrence.completeness.history import history_of
from seisrate.recurrence.events import EventArrays

FIRST = 1900
END = 2010


def simulated_years(rng, rate, start, share_before=0):
    """The years of all the events from `start` on, and of a share of those before."""
    years = rng.uniform(FIRST, END, rng.poisson(rate * (END - FIRST)))
    is_recorded = (years >= start) | (rng.random(len(years)) < share_before)
    return years[is_recorded]


def starts_of(*years_by_bin, **keywords):
    magnitude = np.repeat(3.43 + np.arange(len(years_by_bin)), [len(years) for years in years_by_bin])
    events = quakes(np.concatenate(years_by_bin), magnitude)
    bins = {"m_min": 3, "bin_width": 1, "m_max": 3 + len(years_by_bin)}
    return seisrate.estimate_completeness(events, start=FIRST, end=END, **bins, **keywords).start.tolist()


def test_the_rate_of_a_gradual_catalog_is_unbiased_and_its_interval_holds():
    catalog = CATALOGS["long and larger"]
    rng = np.random.default_rng(0)
    runs = [rate_m5_and_interval(catalog.simulate(rng), catalog.fit(), catalog.first_year) for _ in range(200)]
    rate, low, high = np.transpose(runs) / catalog.true_rate_m5
    assert rate.mean() == pytest.approx(1, abs=0.03)
    assert np.mean((low <= 1) & (high >= 1)) >= 0.85


def test_the_curve_is_that_which_was_simulated():
    catalog = CATALOGS["long and larger"]
    rng = np.random.default_rng(0)
    events = quakes(*np.hstack([_years_and_magnitudes(catalog.simulate(rng)) for _ in range(20)]))
    curve = fit_detection_curve(
        history_of(EventArrays.from_table(events), catalog.fit(), 1000, 2020, "observed"), np.arange(10)
    )
    assert (curve.b_value, curve.spread) == pytest.approx((1.0, 0.3), abs=0.03)
    assert np.interp([1400, 1700, 1800], curve.knot_years, curve.knot_magnitudes) == pytest.approx(
        [6.2, 5.4, 4.8], abs=0.1
    )


def _years_and_magnitudes(events):
    return [events.time.dt.year + events.time.dt.day_of_year / 367, events.magnitude]


@pytest.mark.parametrize(("rate", "start", "share_before"), [(4, 1985, 0), (20, 2005, 0.3), (50, 1970, 0.1)])
def test_a_sharp_step_is_found_within_three_years(rate, start, share_before):
    rng = np.random.default_rng(0)
    years = [starts_of(simulated_years(rng, rate, start, share_before))[0] for _ in range(50)]
    assert np.mean(np.abs(np.array(years) - start) <= 3) >= 0.9


def test_no_bin_takes_an_early_start_that_its_counts_refute_and_smaller_ones_wait_for_it():
    rng = np.random.default_rng(1)
    two_rises = np.append(simulated_years(rng, 20, 1940), simulated_years(rng, 40, 1980))
    starts = starts_of(two_rises, simulated_years(rng, 10, 1995), simulated_years(rng, 5, 1930))
    assert starts == pytest.approx([1995, 1995, 1930], abs=1)


def test_a_gap_comes_out_of_the_years_and_does_not_mislead_the_proposal():
    events = steady_catalog().query("not '1985' <= time < '1995'")
    gaps = [{"start": 1985, "end": 1992}, {"start": "1990-01-01", "end": 1995}]
    tables = fit_tables(events, a_fit(completeness="estimate", m_min=3, gaps=gaps), start=1950)
    assert set(zip(tables["periods"].start_year, tables["periods"].years, strict=True)) == {(1950, 50)}
    # 20,000 events of M ≥ 2 in 60 years are 33.3 a year of M ≥ 3. The count's own error is 2.3%.
    assert tables["fits"].annual_rate[0] == pytest.approx(33.3, rel=0.05)
    without_the_key = fit_tables(events, a_fit(completeness="estimate", m_min=3), start=1950)
    assert without_the_key["periods"].start_year[0] == 1995


def test_too_few_events():
    with pytest.raises(InputError, match="has 3 mainshocks, and 10 are needed"):
        starts_of([2000.0, 2001, 2002])


def test_italy(tmp_path):
    run(tmp_path, "run", shared("studies/italy.yaml"), "recurrence")
    assert 0.145 < table(tmp_path / "results/italy", "rates").set_index("magnitude").annual_rate[5] < 0.20
