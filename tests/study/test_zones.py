"""Zones from a GIS file, on a simulated catalog."""

import numpy as np
import pytest
import shapely
from lxml import etree

from helpers import compute, quakes, run, small_study, table, tree, write_study
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.errors import InputError
from seisrate.publish.model.area_rates import AreaRates
from seisrate.publish.model.source_tree import Branch, list_branches, rate_above
from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.fitting.rates import fit_recurrence
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.recurrence.zone_rows import fits_in, zones_table
from seisrate.study.recurrence import Fit
from seisrate.study.zones import resolve_fit
from study.zone_helpers import listed, zone_file


def fitted(events, fits):
    marked = mark_complete(events, fits, start=1900)
    return fit_recurrence(
        marked.periods, weigh_events(marked.periods, marked.completeness, fits, "observed"), fits
    ), marked


def test_attributes_go_before_the_entrys_keys(tmp_path):
    own = {"name": "A", "MX": 7.5, "LO": 7.2, "HI": 7.9, "MC": "3,5; 4,5", "YC": "1980;1900", "fixed_b": 0.9}
    path = zone_file(tmp_path, own, {"name": "B", "MX": -999, "fixed_b": -99})
    columns = {"m_max": ["MX", "LO", "HI"], "completeness_magnitudes": "MC", "completeness_starts": "YC"}

    found = listed(path, columns)

    first, second = found.fits
    assert (first.name, first.maxima, first.fixed_b) == ("z/A", [(7.5, 0.6), (7.2, 0.2), (7.9, 0.2)], 0.9)
    assert first.start_years()[:3] == [1980, 1980, 1900]
    assert (second.m_max, second.fixed_b, second.first_edge) == (7, None, 3)
    assert any("MX is blank for B" in note for note in found.notes)


def test_one_message_lists_every_zone_and_column_at_fault(tmp_path):
    path = zone_file(
        tmp_path,
        {"name": "sound", "MX": 7},
        {"name": "word", "MX": "big", "USD": "deep"},
        {"name": "uneven", "MX": 7, "MC": "3;4", "YC": "1980"},
        {"name": "low", "MX": 2},
        {"name": "blank"},
        {"name": "line", "MX": 7, "geometry": shapely.LineString([(0, 0), (1, 1)])},
        {"name": "bow", "MX": 7, "geometry": shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])},
    )
    columns = {"m_max": "MX", "upper_depth_km": "USD", "completeness_magnitudes": "MC", "completeness_starts": "YC"}
    with pytest.raises(InputError) as refusal:
        listed(path, columns, m_max=None)

    heading, *lines = str(refusal.value).splitlines()
    expected = [
        ["word", "MX 'big'", "USD 'deep'"],
        ["uneven", "MC '3;4', YC '1980'"],
        ["low", "MX '2'"],
        ["blank", "MX ''"],
    ]
    expected += [["line", "LineString"], ["bow", "not valid"]]
    assert "6 zones cannot be used" in heading
    for line, words in zip(lines, expected, strict=True):
        assert all(word in line for word in words), line


def test_a_spike_in_an_outline_is_mended(tmp_path):
    spiked = shapely.Polygon([(0, 0), (2, 0), (2, 1), (3, 1), (2, 1), (2, 2), (0, 2)])
    found = listed(zone_file(tmp_path, {"name": "A", "geometry": spiked}))
    assert found.fits[0].outline.area == 4 and "mended" in found.warnings[0]


def test_zones_at_two_depths_share_no_event_and_an_empty_one_has_no_b(tmp_path):
    same_place = shapely.box(-1, -1, 1, 1)
    path = zone_file(
        tmp_path,
        {"name": "crust", "max_depth_km": 40, "geometry": same_place},
        {"name": "all", "geometry": same_place},
        {"name": "far"},
    )
    rng = np.random.default_rng(0)
    events = quakes(rng.uniform(1990, 2020, 300), gutenberg_richter(rng, 300, 1, 3, 7))
    tables, _ = fitted(events.assign(depth_km=np.repeat([5, 90], [200, 100])), listed(path).fits)
    assert tables["fits"]["count"].tolist() == [200, 100, 0]
    assert tables["fits"].b_value.isna().tolist() == [False, False, True]


def test_a_small_zone_takes_its_groups_completeness(tmp_path):
    path = zone_file(tmp_path, {"name": "large", "b_group": 1}, {"name": "small", "b_group": "1.0"})
    rng = np.random.default_rng(0)
    events = quakes(
        rng.uniform(1980, 2020, 600), gutenberg_richter(rng, 600, 1, 3, 7), longitude=np.repeat([0, 10], [594, 6])
    )

    tables, marked = fitted(events, listed(path, completeness="estimate", m_min=3, n_star_b="fitted").fits)

    assert marked.periods.groupby("fit").start_year.first().tolist() == [1980, 1980]
    assert "borrows the completeness of its group: z/small" in marked.notes[-1]
    assert tables["fits"].b_value.nunique() == 1


def test_five_maxima_keep_their_mean_in_three_branches():
    bins = Bins(np.array([4.0, 5, 7]), np.array([1950.0, 1900]), 2020)
    maxima = list(zip([6.6, 6.8, 7, 7.3, 7.7], [0.101, 0.244, 0.31, 0.244, 0.101], strict=True))
    rates = [AreaRates(1, 1, 0, bins, maxima, 4.5, np.inf)]
    branches = list_branches(rates)
    expected = sum(weight * max(10**-6.9 - 10**-value, 0) / (10**-4 - 10**-value) for value, weight in maxima)
    assert len(branches) == 3
    assert [rate_above(rates, 6.9, each) for each in (branches, [Branch()])] == pytest.approx([expected] * 2)


def test_zones_as_the_background_with_their_own_proposal(tmp_path):
    study = small_study(tmp_path)
    zone_file(tmp_path, {"name": "<b>"}, {"name": "=1+1"}, {"name": "c"}, {"name": "d"})
    study["recurrence"][0] |= {
        "zones": {"path": "zones.geojson"},
        "b_group": "one",
        "m_max": tree((7, 0.7), (7.5, 0.3)),
    }
    fault = {"name": "F", "magnitude": 7, "rate": {"annual_rate": 0.001}}
    study["faults"] = {
        "sources": [fault],
        "background": {"fit": "all", "m_max": 6.5},
        "thresholds": [5],
        "windows_years": [1],
    }
    write_study(tmp_path, study)
    printed = compute(tmp_path, also=["diagnose_fits", "export_results"])
    results = tmp_path / "results/small"

    rates = table(results, "rates").groupby("magnitude").annual_rate.sum()
    probability = table(results, "probabilities").query("kind == 'background'").probability.item()
    fits = table(results, "fits")
    b_value, m_min = fits.b_value[0], fits.m_min[0]
    under_m_7_5 = (rates[5] - rates[6.5]) * (1 - 10 ** (b_value * (m_min - 7))) / (1 - 10 ** (b_value * (m_min - 7.5)))
    assert -np.log1p(-probability) == pytest.approx(0.7 * (rates[5] - rates[6.5]) + 0.3 * under_m_7_5)
    assert "Warning: only 99.9% of the fitted and fault rate reached" in printed and "leaves out F" in printed
    assert len(list(etree.parse(results / "export/source_model_logic_tree.xml").iter("{*}logicTreeBranch"))) == 6

    proposed = table(results, "proposed_completeness").start_year.tolist()
    study["recurrence"][0]["completeness"] = "results/small/recurrence/proposed_completeness.yaml"
    write_study(tmp_path, study)
    run(tmp_path, "run", "completeness")
    assert table(results, "periods").start_year.tolist() == proposed


def test_the_table_of_zones_gives_the_same_fits_back(tmp_path):
    holed = shapely.box(0, 0, 1 / 3, 0.1 + 0.2).difference(shapely.box(0.1, 0.1, 0.2, 0.2))
    path = zone_file(tmp_path, {"name": "a", "geometry": holed, "b_group": "g"}, {"name": "b", "m_max": 6.5})
    gaps = [{"start": "2001-02-03", "end": 2002.5}]
    fits = listed(path, gaps=gaps, b_prior={"mean": 1, "sigma": 0.1}).fits
    fits += listed(path, name="estimated", completeness="estimate", m_min=3).fits
    fits.append(resolve_fit(Fit(name="all", bin_width=0.5, m_max=7, completeness=[{"magnitude": 3, "start": 1990}])))
    assert fits_in(zones_table(fits)) == fits
