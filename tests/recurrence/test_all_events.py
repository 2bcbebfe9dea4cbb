"""Rates of all earthquakes, on simulated catalogs with aftershocks."""

import numpy as np
import pandas as pd
import pytest

import seisrate
from helpers import compute, table, write_study
from publish.exported import sources_in
from recurrence.catalogs import a_fit, fit_tables
from recurrence.clustered import (
    END,
    START,
    TRUE_RATE_M5,
    clustered_catalog,
    declustered_catalog,
    years_magnitudes_and_clusters,
)
from seisrate.errors import InputError, InputWarning
from seisrate.publish.model.area_rates import AreaRates
from seisrate.publish.site_sources.versions import count_sigma
from seisrate.recurrence.checks.goodness_of_fit import allow_for_clusters, compare_bins
from seisrate.recurrence.completeness.bins import Bins, bin_of
from seisrate.recurrence.fitting.shared_b import Sample, fit_shared_b
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE

EDGES = np.arange(3, 7.1, 0.5)
ONE_PERIOD = Bins(EDGES, np.full(8, float(START)), END)
THREE_PERIODS = Bins(EDGES, np.array([2000.0, 2000, 1980, 1980, *[START] * 4]), END)
BOX = {"west": -1, "east": 11, "south": -1, "north": 11}


def sample_in(bins, years, magnitudes, units):
    bin_number = bin_of(magnitudes, bins.edges)
    is_counted = years >= bins.start_years[bin_number]
    return Sample.of_clusters(bins, bin_number[is_counted], np.ones(is_counted.sum()), units[is_counted])


def sample_of(events, bins):
    columns = (events.time.dt.year, events.magnitude, events.cluster_id.astype(int))
    return sample_in(bins, *(column.to_numpy() for column in columns))


def test_the_interval_covers_the_true_rate_only_if_the_cluster_is_the_unit():
    rng = np.random.default_rng(0)
    outcomes = []
    for _ in range(1500):
        years, magnitudes, clusters = years_magnitudes_and_clusters(rng)
        samples = [sample_in(bins, years, magnitudes, clusters) for bins in (ONE_PERIOD, THREE_PERIODS)]
        for sample in (*samples, Sample.of(ONE_PERIOD, bin_of(magnitudes, EDGES))):
            (fit,) = fit_shared_b([sample])
            low, high = fit.interval(5.0)
            outcomes.append([fit.rate_above(5.0) / TRUE_RATE_M5, low <= TRUE_RATE_M5 <= high, high < TRUE_RATE_M5])
    ratio, coverage, too_low = np.reshape(outcomes, (-1, 3, 3)).mean(axis=0).T
    print(f"One period, three, and one by events: M ≥ 5 is {ratio} of the truth, covers {coverage}, below {too_low}")
    assert ratio == pytest.approx(1, abs=0.02)
    assert 0.85 <= coverage[0] <= 0.95 and 0.85 <= coverage[1] <= 0.95
    assert coverage[2] < 0.75


def test_the_errors_of_zones_equal_a_jackknife_of_clusters_that_cross_their_border():
    """Each zone has every other event, so nearly every cluster lies in both."""
    events = declustered_catalog(np.random.default_rng(1))
    zones = [sample_of(events[number::2], bins) for number, bins in enumerate((ONE_PERIOD, THREE_PERIODS))]
    fitted = fit_shared_b(zones)

    step = 1e-4
    moves = []
    for cluster in np.union1d(*(zone.clusters for zone in zones)):
        nudged = [Sample.of(z.bins, z.bin_number, 1 + step * (z.clusters[z.events] == cluster)) for z in zones]
        refit = fit_shared_b(nudged)[1]
        moves.append([np.log(refit.annual_rate / fitted[1].annual_rate), refit.b_value - fitted[1].b_value])
    largest = np.unique(np.concatenate([zone.clusters[zone.events] for zone in zones]), return_counts=True)[1].argmax()
    moves.append(moves[largest])
    expected = np.transpose(moves) @ np.array(moves) / step**2
    covariance = fitted[1].covariance
    assert [covariance.ln_rate_variance, covariance.cross, covariance.b_variance] == pytest.approx(
        [expected[0, 0], expected[0, 1], expected[1, 1]], rel=2e-3
    )


def test_with_b_fixed_the_variance_is_the_sum_of_the_squared_sizes_with_the_largest_twice():
    events = declustered_catalog(np.random.default_rng(2))
    fit = fit_tables(events, a_fit((3, START), end=END, fixed_b=1, events="all"))["fits"].iloc[0]
    sizes = events.cluster_id.value_counts()
    assert (fit.events, fit["count"], fit.annual_rate) == ("all", len(events), pytest.approx(len(events) / 60))
    assert fit.ln_rate_sigma == pytest.approx(np.sqrt((sizes**2).sum() + sizes.max() ** 2) / sizes.sum())


@pytest.mark.parametrize("magnitude", [3, 5, 6])
def test_the_logic_tree_keeps_the_interval_although_the_count_and_b_move_together(magnitude):
    fit = a_fit((3, 2000), (4, 1980), (5, START), end=END, events="all")
    tables = fit_tables(declustered_catalog(np.random.default_rng(6)), fit)
    row = tables["fits"].iloc[0]
    rates = AreaRates.of(row, THREE_PERIODS, fit.maxima, None, np.inf)
    lower, higher = (rate * share_above(magnitude, b_value, 3, 7) for b_value, rate in map(rates.at_b, (-0.01, 0.01)))
    stated = tables["rates"].set_index("magnitude").loc[magnitude]
    ln_sigma = np.log(stated.annual_rate_high / stated.annual_rate) / 1.644854
    assert np.hypot(np.log(higher / lower) / 0.02, count_sigma(row)) == pytest.approx(ln_sigma, rel=1e-3)


def test_a_bin_of_one_cluster_counts_as_one_event_in_the_test_of_the_fit():
    counts = np.array([6, 2])
    plain = compare_bins(np.array([3, 4]), counts, counts, expected=np.array([6.0, 2.0]))
    clustered = allow_for_clusters(plain, np.repeat([0, 1], counts), pd.Series(list("aaaaaa" + "ab")))
    assert clustered.observed_count.tolist() == [1, 2]


def test_from_python():
    events = seisrate.decluster(clustered_catalog(np.random.default_rng(2)).drop(columns="is_mainshock"))
    keys = {"completeness": {3: START}, "end": END, "bin_width": 0.5, "m_max": 7, "all_events": True}
    fit = seisrate.fit_weichert(events.iloc[::-1], **keys)
    (expected,) = fit_shared_b([sample_of(events, ONE_PERIOD)])
    assert (fit.b_value, fit.b_sigma) == pytest.approx((expected.b_value, expected.covariance.b_sigma))
    assert fit.rates.set_index("magnitude").annual_rate_high[5] == pytest.approx(expected.interval(5.0)[1])
    assert "dependent ones too" in repr(fit)

    with pytest.raises(InputError, match="all_events: needs `cluster_id`"):
        seisrate.fit_weichert(events.drop(columns="cluster_id"), **keys)
    with pytest.warns(InputWarning, match="no event of the catalog shares a cluster"):
        seisrate.fit_weichert(events[events.is_mainshock], **keys)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Two fits of one catalog, grids scaled to that of all events, and a fault whose background is that fit."""
    folder = tmp_path_factory.mktemp("all_events")
    events = clustered_catalog(np.random.default_rng(6))
    events[["event_id", "time", "longitude", "latitude", "magnitude"]].to_csv(folder / "a.csv", index=False)
    fit = {"region": BOX, "bin_width": 0.5, "m_max": 7, "completeness": [{"magnitude": 3, "start": START}]}
    grid = {"fit": "main", "spacing_degrees": 1, "smoothing": {"kernel": "fixed", "distance_km": 100}}
    fault = {
        "name": "fault",
        "style": "strike_slip",
        "geometry": {"trace": [[5, 5], [5, 5.5]], "dip": 90, "lower_depth_km": 12},
        "magnitude": {"scaling": "wc94_length_all"},
        "rate": {"method": "slip_rate", "slip_mm_yr": 1},
    }
    site = {"name": "site", "sites": [[5.1, 5.2]], "models": ["BSSA14"], "vs30": 760, "period_s": 0}
    study = {
        "name": "clustered",
        "period": {"start": START, "end": END},
        "catalog": {"sources": [{"name": "a", "path": "a.csv"}], "magnitudes": {"default_sigma": 0.01}},
        "recurrence": [{"name": "main", **fit}, {"name": "full", "events": "all", **fit}],
        "grids": [
            {"name": "plain", **grid},
            {"name": "scaled", "scale_to": "full", **grid},
            {"name": "with_b", "scale_to": "full", "scale_b": True, **grid},
            {"name": "both", "mix": [{"grid": "plain", "weight": 0.5}, {"grid": "with_b", "weight": 0.5}]},
        ],
        "faults": {"sources": [fault], "background": {"fit": "full", "m_max": 6.5}},
        "hazard": {"ground_motion": [site]},
        "export": {"nrml": {"m_min": 5, "background": [{"grid": "with_b", "weight": 1}]}},
    }
    write_study(folder, study)
    said = compute(folder, also=["cross_check_fits", "diagnose_fits", "vary_fits", "export_results"])
    return said, folder / "results/clustered"


def test_a_scaled_grid_has_the_pattern_of_the_mainshocks_and_the_rate_of_all(built):
    said, results = built
    fits = table(results, "fits").set_index("fit")
    cells = dict(list(table(results, "cells").groupby("grid")))
    assert fits["count"].full > 1.5 * fits["count"].main
    for name, b_value in (("scaled", fits.b_value.main), ("with_b", fits.b_value.full)):
        assert cells[name].annual_rate.sum() == pytest.approx(fits.annual_rate.full)
        factors = cells[name].annual_rate.to_numpy() / cells["plain"].annual_rate.to_numpy()
        assert factors == pytest.approx(fits.annual_rate.full / fits.annual_rate.main)
        assert cells[name].b_value.to_numpy() == pytest.approx(b_value)
    (warning,) = [line for line in said.splitlines() if "keeps its own b" in line]
    assert "scaled" in warning and "with_b" not in warning

    rates = table(results, "rates").query("fit == 'full'").set_index("magnitude").annual_rate
    nodes = [source for source in sources_in(results / "export/source_model.xml") if source.kind == "node"]
    assert sum(node.rates.sum() for node in nodes) == pytest.approx(rates[5] - rates[6.5], rel=1e-5)


def test_every_table_and_export_says_which_kind_of_rate_it_holds(built):
    _, results = built
    sheets = pd.read_excel(results / "export/rates.xlsx", sheet_name=None, engine="calamine")
    for name in ("fits", "bins", "rates", "rate_branches"):
        assert table(results, name).groupby("fit").events.agg(set).to_dict() == {
            "main": {"mainshocks"},
            "full": {"all"},
        }
        assert sheets[name].events.tolist() == table(results, name).events.tolist()
    kinds = table(results, "cells").groupby("grid").events.first().to_dict()
    assert kinds == {"plain": "mainshocks", "scaled": "all", "with_b": "all", "both": "mixed"}
    for name, column in (("model_sources", "name"), ("hazard_sources", "source"), ("shares", "source")):
        assert table(results, name).set_index(column).events.fillna("").to_dict() == {"with_b": "all", "fault": ""}

    assert set(table(results, "hazard_curves").events) == {"all"}
    assert "are of all earthquakes. -->" in (results / "export/source_model.xml").read_text()
    notes = (results / "export/notes.txt").read_text()
    assert (
        "plain.dat: its rates are of mainshocks\n" in notes and "scaled.dat: its rates are of all earthquakes" in notes
    )


def test_each_probability_from_such_a_rate_says_that_it_is_too_high(built):
    said, results = built
    probabilities = table(results, "probabilities")
    is_noted = probabilities.note.fillna("").str.contains(CLUSTERED_NOTE, regex=False)
    assert (is_noted == (probabilities.kind != "source")).all() and is_noted.any()
    assert table(results, "ground_motion").note.str.contains(CLUSTERED_NOTE, regex=False).all()
    assert CLUSTERED_NOTE in (results / "export/job.ini").read_text()
    assert said.count(CLUSTERED_NOTE) == 2


def test_its_sensitivity_table_gives_the_fit_to_the_mainshocks(built):
    _, results = built
    variants = table(results, "sensitivity").set_index(["fit", "variant"])
    of_mainshocks = variants.loc["full", "mainshocks only"]
    assert of_mainshocks.events == "mainshocks"
    assert of_mainshocks.annual_rate_m5 == pytest.approx(variants.annual_rate_m5["main", "as in the study"])
    assert variants.loc["full"].kind.tolist().count("declustering") == 1
