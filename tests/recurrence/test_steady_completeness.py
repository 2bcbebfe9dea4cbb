"""Estimated years are in order, take no account of the bins, may be borrowed, and add their error to the rates."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seisrate
from helpers import quakes
from recurrence.catalogs import a_fit, fit_tables
from recurrence.gradual import CATALOGS
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.errors import InputWarning
from seisrate.publish.model.area_rates import AreaRates
from seisrate.recurrence.completeness.bins import bins_of_fits
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.fitting.rates import fit_recurrence
from seisrate.recurrence.fitting.totals import total_rate
from seisrate.recurrence.fitting.uncertainty import Z_95
from seisrate.recurrence.fitting.weights import weigh_events

GRADUAL = CATALOGS["since 1850"]
TABLES = ["earlier_start_year", "start_year", "later_start_year"]
BINS = {"m_min": 3, "bin_width": 0.5, "m_max": 7, "start": 1900, "end": 2010}


def box(longitude):
    return {"west": longitude - 1, "east": longitude + 1, "south": -1, "north": 1}


def recorded_since(rng, year, count, longitude=0.0, m_min=3):
    magnitude = gutenberg_richter(rng, count, 1, m_min, 7)
    return quakes(rng.uniform(year, 2010, count), magnitude, longitude=longitude, latitude=0.0)


def joined(*catalogs):
    events = pd.concat(catalogs).sort_values("time", ignore_index=True)
    return events.assign(event_id=events.index.astype("str"))


def rate_m5(tables):
    return tables["rates"].query("magnitude == 5").iloc[0]


@settings(max_examples=40)
@given(
    seed=st.integers(0, 1000),
    sources=st.lists(
        st.tuples(st.integers(1900, 2008), st.integers(5, 300), st.sampled_from([3, 3.7, 4.4, 5.5])), max_size=4
    ),
    bin_width=st.sampled_from([0.05, 0.1, 0.25, 0.7]),
)
def test_no_table_starts_a_larger_magnitude_later_whatever_the_sources(seed, sources, bin_width):
    rng = np.random.default_rng(seed)
    parts = [recorded_since(rng, year, count, m_min=m_min) for year, count, m_min in sources]
    events = joined(recorded_since(rng, 1950, 60), recorded_since(rng, 1980, 25, longitude=10), *parts)
    keys = {"completeness": "estimate", "m_min": 3, "bin_width": bin_width}
    periods = mark_complete(events, [a_fit(**keys), a_fit(name="small", region=box(10), **keys)], start=1900).periods
    for _, rows in periods.groupby("fit"):
        assert (np.diff(rows[TABLES], axis=0) <= 0).all()
        assert (np.diff(rows[TABLES], axis=1) >= 0).all()


def test_a_magnitude_has_the_same_start_in_bins_of_any_width():
    events = GRADUAL.simulate(np.random.default_rng(0))
    narrow, wide = (
        mark_complete(events, [GRADUAL.fit(bin_width=width)], start=1850).periods.set_index("m_low").start_year
        for width in (0.1, 0.7)
    )
    assert wide.nunique() > 3
    assert wide.tolist() == narrow[wide.index].tolist()


def test_a_late_run_of_a_few_large_events_does_not_cost_the_small_ones_their_years():
    rng = np.random.default_rng(0)
    large = quakes(np.append(np.linspace(1905, 1995, 7), np.linspace(2001, 2009, 6)), 6.23)
    events = joined(recorded_since(rng, 1900, 500).query("magnitude < 5"), large)
    table = seisrate.estimate_completeness(events, **BINS)
    assert table.start_low.max() > 1950
    assert set(table.start) == {1900}


def test_large_events_are_not_counted_from_a_year_that_one_window_happens_to_allow():
    """Nothing was recorded before 1930 but some events of M 5.2, which make the rate there look steady."""
    rng = np.random.default_rng(0)
    recorded = recorded_since(rng, 1930, 300, m_min=4.5)
    in_the_window = recorded.magnitude.between(5.2, 5.8).sum()
    early = quakes(np.linspace(1901, 1929, round(in_the_window * 30 / 80)), 5.23)
    table = seisrate.estimate_completeness(joined(recorded, early), **BINS | {"m_min": 4.5, "bin_width": 0.1})
    assert table.start[table.magnitude.between(5.25, 5.55)].min() >= 1928


def test_a_small_region_borrows_the_whole_catalogs_years_and_says_so():
    rng = np.random.default_rng(0)
    events = joined(recorded_since(rng, 1960, 2000), recorded_since(rng, 1960, 8, longitude=10))

    table = seisrate.estimate_completeness(events, region=box(10), **BINS)

    assert table.start.tolist() == seisrate.estimate_completeness(events, **BINS).start.tolist()
    assert table.start[0] == 1960
    assert table.note.str.startswith("borrowed from the whole catalog").all()
    with pytest.warns(InputWarning) as warned:
        seisrate.fit_weichert(events, completeness="estimate", region=box(10), fixed_b=1, **BINS)
    assert any("borrows the completeness" in str(warning.message) for warning in warned)


def test_a_small_region_that_was_recorded_later_keeps_its_own_start():
    rng = np.random.default_rng(0)
    events = joined(recorded_since(rng, 1930, 2000), recorded_since(rng, 1990, 40, longitude=10))
    first = seisrate.estimate_completeness(events, region=box(10), **BINS).iloc[0]
    assert 1988 <= first.start <= 1998
    assert first.note.startswith("later than the year borrowed")


def test_a_small_region_borrows_only_from_its_own_depths():
    rng = np.random.default_rng(0)
    shallow = recorded_since(rng, 1930, 3000).assign(depth_km=5.0)
    deep = joined(recorded_since(rng, 1980, 200), recorded_since(rng, 1980, 5, longitude=10)).assign(depth_km=90.0)
    table = seisrate.estimate_completeness(joined(shallow, deep), region=box(10), min_depth_km=50, **BINS)
    assert table.start[0] == 1980


@pytest.fixture(scope="module")
def gradual():
    """A simulated catalog, and its tables with estimated years."""
    events = GRADUAL.simulate(np.random.default_rng(0), has_errors=True)
    return events, fit_tables(events, GRADUAL.fit(), start=1850)


def test_the_variance_is_that_of_the_counts_and_of_fits_to_the_three_tables(gradual):
    events, estimated = gradual
    periods = estimated["periods"]
    with_given = []
    for name in TABLES:
        table = [{"magnitude": low, "start": year} for low, year in zip(periods.m_low, periods[name], strict=True)]
        with_given.append(fit_tables(events, GRADUAL.fit(completeness=table)))
    rates = np.array([rate_m5(tables).annual_rate for tables in with_given])
    of_tables = np.mean(np.log(rates / rates[1]) ** 2)
    of_counts = (np.log(rate_m5(with_given[1]).annual_rate_high / rates[1]) / Z_95) ** 2

    assert rate_m5(estimated).annual_rate == rates[1]
    assert of_tables > 0.05 * of_counts
    variance = (np.log(rate_m5(estimated).annual_rate_high / rates[1]) / Z_95) ** 2
    assert variance - of_counts == pytest.approx(of_tables, rel=0.01)
    assert estimated["fits"].completeness_share[0] == pytest.approx(of_tables / variance, rel=0.01)
    assert np.isnan(with_given[1]["fits"].completeness_share[0])


def test_the_total_the_branches_and_the_logic_tree_have_the_fits_error(gradual):
    _, tables = gradual
    fit = tables["fits"].iloc[0]
    ln_sigma = np.log(rate_m5(tables).annual_rate_high / rate_m5(tables).annual_rate) / Z_95

    assert total_rate(tables["fits"], [5])[1][0] == pytest.approx(ln_sigma, rel=1e-4)

    branches = tables["rate_branches"]
    of_branches = np.cov(np.log(branches.annual_rate_m5), aweights=branches.weight, ddof=0)
    assert np.sqrt(of_branches) == pytest.approx(ln_sigma, rel=0.01)

    # In the tree, ln rate moves with b as their covariance has it. What is left is the rate's own node.
    (bins,) = bins_of_fits([GRADUAL.fit()], tables["periods"])
    rates = AreaRates.of(fit, bins, [(GRADUAL.m_max, 1.0)], None, np.inf)
    with_b = np.log(rates.at_b(0.1)[1] / rates.at_b(-0.1)[1]) / 0.2
    assert with_b == pytest.approx(fit.correlation * fit.ln_rate_sigma, abs=0.002)


def test_the_tables_of_two_fits_err_together_and_their_counts_apart(gradual):
    events, _ = gradual
    fits = [GRADUAL.fit(name="one"), GRADUAL.fit(name="other")]
    periods, marked, _, _ = mark_complete(events, fits, start=1850)
    fitted = fit_recurrence(periods, weigh_events(periods, marked, fits, "observed"), fits)["fits"]
    of_one, of_both = (total_rate(rows, [5])[1][0] ** 2 for rows in (fitted[:1], fitted))
    share = fitted.completeness_share[0]
    assert of_both == pytest.approx(of_one * (share + (1 - share) / 2), rel=1e-4)
