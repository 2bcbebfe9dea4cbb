"""The step on whole studies, in this process."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

from helpers import AFTER_THE_FITS, compute, hashes, quakes, small_study, table, tree, write_study
from publish.slab_study import box, slab_fit, slab_study
from recurrence.catalogs import a_fit
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.errors import InputError
from seisrate.evaluation.comparison import CountComparison
from seisrate.evaluation.findings import which_warn
from seisrate.evaluation.forecasts import Forecast, in_bins, narrow_edges
from seisrate.evaluation.observed import observed_by_fit
from seisrate.publish.report.evaluation import _verdict
from seisrate.recurrence.completeness.periods import mark_complete
from seisrate.recurrence.fitting.weights import weigh_events

BOX = {"west": -1, "east": 39, "south": -1, "north": 39}
SMOOTHING = {"kernel": "fixed", "distance_km": 150}


def evaluated(folder, study):
    write_study(folder, study)
    said = compute(folder, also=["evaluate_model"])
    return said, *(table(folder / "results/small", name) for name in ("model_counts", "model_tests", "moment_rates"))


def study_with(folder, count=400, **sections):
    study = small_study(folder, count, **sections)
    study["catalog"]["magnitudes"]["default_sigma"] = 0
    study["recurrence"][0]["region"] = BOX
    return study


def fault(name, magnitude, years, west=10, **keys):
    geometry = {"trace": [[west, 10], [west + 0.4, 10]], "dip": 60, "lower_depth_km": 15}
    rate = {"recurrence_years": years}
    return {"name": name, "style": "normal", "geometry": geometry, "magnitude": magnitude, "rate": rate, **keys}


@pytest.mark.parametrize("combine", ["split", "add"])
def test_the_region_is_the_capped_background_and_the_part_of_the_faults_inside(tmp_path, combine):
    sources = [
        fault("inside", 7.2, tree((100, 0.5), (300, 0.5))),
        fault("a quarter inside", 6.7, 50, west=38.9),
        fault("outside", 7.0, 1, west=45),
        fault("below the cap", 6.2, 200),
    ]
    background = {"fit": "all", "m_max": 6.5, "combine": combine}
    study = study_with(tmp_path, faults={"sources": sources, "background": background})
    if combine == "add":
        study["faults"]["region"] = BOX | {"east": 39.2}  # Three quarters are in this, and a third of that in the fit.
    _, counts, tests, moments = evaluated(tmp_path, study)

    of_fit, region = (
        counts.query("period == 'fitted' and kind == @kind").set_index("m_low") for kind in ("fit", "region")
    )
    assert of_fit.expected.tolist() == pytest.approx(table(tmp_path / "results/small", "bins").expected.tolist())
    below = 30 / 200 * (combine == "add")
    above = 30 * (0.5 / 100 + 0.5 / 300 + 0.25 / 50)
    assert region.expected_on_faults.tolist() == pytest.approx([0, 0, 0, 0, 0, 0, below, above], rel=0.03)
    assert (region.expected - region.expected_on_faults).tolist() == pytest.approx([*of_fit.expected[:-1], 0], abs=1e-9)
    assert region.observed.equals(of_fit.observed)
    assert "only what lies in the fit's outline of a quarter inside" in tests.note.iloc[-1]

    rates_and_sizes = [(0.5 / 100 + 0.5 / 300, 7.2), (0.25 / 50, 6.7), (below / 30, 6.2)]
    on_faults = sum(rate * 10 ** (1.5 * size + 9.05) for rate, size in rates_and_sizes)
    assert moments.fault_moment_rate.iloc[-1] == pytest.approx(on_faults, rel=0.01)


@pytest.mark.parametrize("convention", ["observed", "expected"])
def test_errors_scatter_a_faults_earthquakes_and_carry_the_backgrounds_past_its_cap(convention):
    """Against a million simulated earthquakes. N* would put 1.27 times the fault's in one bin, and none elsewhere."""
    rng = np.random.default_rng(0)
    sigma, beta = 0.3, np.log(10)
    fits = [a_fit((5, 2000), m_max=8, fixed_b=1)]
    events = quakes(np.linspace(2000.1, 2009.9, 6), np.arange(5.2, 8, 0.5), sigma)
    periods, completeness, _, _ = mark_complete(events, fits)
    (observed,) = observed_by_fit(
        fits, periods, weigh_events(periods, completeness, fits, convention), events, convention
    )
    edges = narrow_edges(observed.bins)
    uncapped = in_bins(10 ** (5 - edges))
    capped = uncapped * (edges[:-1] < 6.49)
    of_fault = 0.05 * np.isclose(edges[:-1], 6.7)
    faults = Forecast.of_rates(edges, of_fault, of_fault[None])
    comparison = CountComparison.of(observed, Forecast(edges, capped, capped[None], 0, faults, uncapped))

    def shown(true_magnitudes, total):
        catalog = rng.normal(true_magnitudes - beta * sigma**2 * (convention == "expected"), sigma)
        return total * np.histogram(catalog, [*observed.bins.edges[:-1], 11])[0] / len(catalog)

    assert comparison.on_faults == pytest.approx(shown(np.full(10**6, 6.75), 0.5), abs=0.001)
    background = shown(gutenberg_richter(rng, 10**6, 1, 4, 6.5), 10 * (10 - 10**-1.5))
    assert comparison.expected - comparison.on_faults == pytest.approx(background, rel=0.04, abs=0.01)


def test_the_moment_rates_are_plain_sums_and_a_rerun_gives_the_same_bytes(tmp_path):
    study = study_with(tmp_path)
    study["recurrence"][0]["completeness"] = [{"magnitude": 3, "start": 2000}, {"magnitude": 4, "start": 1990}]
    said, _, tests, moments = evaluated(tmp_path, study)
    results = tmp_path / "results/small"
    fit, row = table(results, "fits").iloc[0], moments.iloc[0]
    events = table(results, "completeness").query("is_complete")
    of_events = 10 ** (1.5 * events.magnitude + 9.05) / np.where(events.magnitude < 4, 20, 30)
    assert row.catalog_moment_rate == pytest.approx(of_events.sum())
    assert row.largest_share == pytest.approx(of_events.max() / of_events.sum())

    beta = fit.b_value * np.log(10)
    moment, _ = integrate.quad(lambda m: beta * np.exp(-beta * (m - 3)) * 10 ** (1.5 * m + 9.05), 3, 7)
    assert row.moment_rate == pytest.approx(fit.annual_rate * moment / -np.expm1(-4 * beta), rel=0.005)
    assert row.simulated_low < row.simulated_median < row.moment_rate
    assert tests.is_independent.tolist() == [False, False, True, True]
    assert "on events that it has not seen, the model passes 2 of 2 tests at the 5% level" in said

    before = hashes(results / "evaluation")
    evaluated(tmp_path, study)
    assert hashes(results / "evaluation") == before


def test_faults_with_far_too_many_earthquakes_and_a_cap_below_an_earthquake_each_warn_once(tmp_path):
    faults = {"sources": [fault("busy", 6.8, 2)], "background": {"fit": "all", "m_max": 6.5}}
    said, *_ = evaluated(tmp_path, study_with(tmp_path, faults=faults))
    assert said.count("Warning: the model of faults and background fails the") == 1
    assert "Its rates there are too high" in said and said.count(" fails the ") == 1

    faults = {"sources": [fault("quiet", 6.8, 1e4)], "background": {"fit": "all", "m_max": 4}}
    said, _, tests, _ = evaluated(tmp_path, study_with(tmp_path, faults=faults))
    assert said.count("at a magnitude that has no rate: a:e") == 1
    assert tests.query("kind == 'region' and test == 'magnitude'").result.tolist() == ["failed", "failed"]


@pytest.mark.parametrize("events", ["mainshocks", "all"])
def test_too_many_large_earthquakes_warn_although_the_small_ones_hide_them_from_the_other_tests(tmp_path, events):
    study = study_with(
        tmp_path, faults={"sources": [fault("busy", 7.3, 3)], "background": {"fit": "all", "m_max": 6.5}}
    )
    study["recurrence"][0] |= {"bin_width": 0.1, "m_max": 7.5, "events": events}
    said, _, tests, _ = evaluated(tmp_path, study)
    (row,) = tests.query("test == 'fault_number'").itertuples()
    assert row.p_value == pytest.approx(2 * np.exp(-30 / 3))  # None came in 30 years, where one in 3 is due.
    assert row.is_warning and said.count("Its rates there are too high") == 1


def test_the_report_names_a_count_that_only_a_low_branch_allows(tmp_path):
    wide = fault("wide", 7.3, tree((1, 0.5), (1000, 0.5)))
    study = study_with(tmp_path, faults={"sources": [wide], "background": {"fit": "all", "m_max": 6.5}})
    study["recurrence"][0]["m_max"] = 7.5
    _, _, tests, _ = evaluated(tmp_path, study)
    assert tests.query("test == 'fault_number'").result.item() == "passed"
    assert "came, where it expects 15, mostly on faults" in str(_verdict(tests))


def test_an_event_without_rate_reaches_the_workbook_and_the_report(tmp_path):
    faults = {"sources": [fault("quiet", 6.8, 1e4)], "background": {"fit": "all", "m_max": 4}}
    write_study(tmp_path, study_with(tmp_path, faults=faults, export={"formats": ["xlsx"]}))
    compute(tmp_path, also=AFTER_THE_FITS - {"build_source_model"})
    results = tmp_path / "results/small"
    sheet = pd.read_excel(results / "export/rates.xlsx", "model_tests", engine="calamine")
    assert sheet.log_likelihood.astype(float).min() == -np.inf
    assert "at a magnitude that has no rate" in (results / "report.html").read_text()


def test_a_small_failure_of_the_fit_does_not_silence_a_large_one_of_the_region():
    row = {"fit": "f", "period": "fitted", "test": "magnitude", "result": "failed", "p_value": 1e-6, "observed": 900}
    tests = pd.DataFrame(
        [
            row | {"model": "f", "kind": "fit", "ratio": 0.7},
            row | {"model": "g", "kind": "grid", "ratio": 0.72},
            row | {"model": "region", "kind": "region", "ratio": 0.02},
        ]
    )
    assert which_warn(tests.assign(count_without_rate=0, p_value_of_rest=np.nan), 0.05).tolist() == [False, False, True]


def test_a_few_days_that_are_held_out_pass_no_test(tmp_path):
    said, _, tests, _ = evaluated(tmp_path, study_with(tmp_path, evaluation={"learn_end": 2019.99}))
    assert set(tests.query("period == 'held_out'").result) == {"not_tested"} and "too few to test" in said


def test_an_interface_is_set_against_its_own_events_and_is_no_part_of_the_crusts_region(tmp_path):
    thrusts = slab_fit("thrusts", classes=["interface"])
    crust = slab_fit("crust", classes=["crustal"], slab=None, region=box(10, 18))
    interface = {
        "name": "megathrust",
        "style": "reverse",
        "geometry": {"slab": "one", "lower_depth_km": 45},
        "magnitude": 7.2,
        "mfd": {"model": "truncated_exponential", "b_value": 1, "m_min": 5},
        "rate": {"slip_mm_yr": tree((400, 0.5), (800, 0.5))},
    }
    faults = {"sources": [interface], "background": {"fit": "crust", "m_max": 7.5}}
    study = slab_study(tmp_path, name="small", recurrence=[thrusts, crust], faults=faults)
    said, counts, tests, _ = evaluated(tmp_path, study)

    own = counts[counts.kind == "interface"]
    of_fit = counts.query("model == 'thrusts' and period == 'fitted'")
    assert own.m_low.iloc[0] == 5.5 and own.observed.tolist() == of_fit.observed[1:].tolist()
    rate = table(tmp_path / "results/small", "mfds").query("m_low > 5.49").annual_rate.sum()
    overrated = np.exp((0.1 * np.log(10)) ** 2 / 2)
    assert own.expected.sum() == pytest.approx(30 * rate * overrated, rel=0.01) and own.is_independent.all()
    assert "the interface megathrust fails the number test" in said and "too high" in said
    assert not counts.query("kind == 'region'").expected_on_faults.any()
    assert tests.query("kind == 'region'").note.str.contains("leaves out megathrust, whose class").all()


def test_mixed_and_scaled_grids_across_180_degrees_expect_what_their_fits_do(tmp_path):
    study = study_with(tmp_path, evaluation={"learn_end": "2008-07-02", "level": 0.1})
    header, *rows = (line.split(",") for line in (tmp_path / "a.csv").read_text().splitlines())
    moved = [[*row[:3], str((int(row[3]) + 340) % 360 - 180), *row[4:]] for row in rows]
    (tmp_path / "a.csv").write_text("\n".join(map(",".join, [header, *moved])))
    fit = study["recurrence"][0]
    fit["region"] = BOX | {"west": 159, "east": -161}
    study["recurrence"].append(fit | {"name": "every", "events": "all", "fixed_b": 1, "m_min": 3.5})
    grid = {"fit": "all", "spacing_degrees": 1, "smoothing": SMOOTHING}
    study["grids"] = [
        grid | {"name": "bare", "smoothing": SMOOTHING | {"distance_km": 60}},
        grid | {"name": "wide", "smoothing": {"kernel": "adaptive", "neighbour": 8}, "floor": 0.01},
        {"name": "mix", "mix": [{"grid": "bare", "weight": 0.2}, {"grid": "wide", "weight": 0.8}]},
        grid | {"name": "scaled", "scale_to": "every", "scale_b": True, "floor": 0.5},
        grid | {"name": "of all", "fit": "every"},
    ]
    said, _, tests, _ = evaluated(tmp_path, study)

    numbers = tests.query("test == 'number'").pivot(index="model", columns="period", values="expected")
    for model, its_fit in {"bare": "all", "wide": "all", "mix": "all", "scaled": "every", "of all": "every"}.items():
        assert numbers.loc[model].tolist() == pytest.approx(numbers.loc[its_fit].tolist())
    places = tests.query("test == 'spatial' and period == 'held_out'").set_index("model")
    assert places.learn_end.round(1).eq(2008.5).all() and places.level.eq(0.1).all()
    assert places.events.tolist() == ["mainshocks"] * 3 + ["all"] * 2
    assert places.p_value["bare"] == 0 and places.p_value["mix"] > 0 and places.p_value["scaled"] > 0
    assert places.result["of all"] == "not_tested" and "does not apply" in places.detail["of all"]
    assert said.count("in a cell that has no rate") == 1 and "Give it a `floor`" in said


@pytest.mark.parametrize(
    ("count", "keys", "evaluation", "reason"),
    [
        (25, {"fixed_b": 1, "region": None}, {}, "to learn from"),
        (100, {}, {"learn_end": 1980}, "all counts no year before 1980"),
        (100, {}, {"learn_end": 2030}, "it counts no year from 2030 on"),
    ],
)
def test_without_a_sound_split_a_row_says_why(tmp_path, count, keys, evaluation, reason):
    study = study_with(tmp_path, count, evaluation=evaluation, faults={"sources": [fault("alone", 7, 1000)]})
    study["recurrence"][0] |= keys
    said, _, tests, _ = evaluated(tmp_path, study)
    later = tests[tests.period == "held_out"]
    assert set(later.result) == {"not_tested"} and later.detail.str.contains(reason).all()
    assert "no test is independent of the fit" in said and " fails the " not in said
    assert "no `background`" in tests.detail.iloc[-1]


def test_the_section_needs_fits(tmp_path):
    write_study(tmp_path, {"name": "small", "faults": {"sources": [fault("alone", 7, 1000)]}, "evaluation": {}})
    with pytest.raises(InputError, match="evaluation: needs a `recurrence` section"):
        compute(tmp_path)
