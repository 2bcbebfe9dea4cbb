"""Grids and alternatives through the whole pipeline, on a simulated catalog."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from scipy import stats

import seisrate
from helpers import jobs_run, run, small_study, table, write_study


def total_rate(path):
    return sum(np.array(rates.text.split(), float).sum() for rates in etree.parse(path).iter("{*}occurRates"))


def fits_of(results):
    folders = [results, results / "alternatives/linked", results / "alternatives/vague"]
    return pd.concat([table(folder, "rates").query("magnitude == 5") for folder in folders])


def test_the_interval_holds_the_choices_and_the_counting(built):
    results = built("tree")
    each = fits_of(results)
    combined = table(results, "combined_rates").query("magnitude == 5")
    weights = [0.5, 0.3, 0.2]
    sigma = np.log(each.annual_rate_high / each.annual_rate) / stats.norm.ppf(0.95)

    assert combined.annual_rate.item() == pytest.approx(each.annual_rate @ weights)
    for level, limit in ((0.05, combined.annual_rate_low), (0.95, combined.annual_rate_high)):
        assert stats.lognorm.cdf(limit.item(), sigma, scale=each.annual_rate) @ weights == pytest.approx(
            level, abs=1e-5
        )
    # Only N* differs under `vague`: its sigma is 0.4, and the study's 0.2.
    assert table(results, "choices").rate_ratio[2] == pytest.approx(np.exp(-(np.log(10) ** 2) * (0.16 - 0.04) / 2))
    assert "The choice that matters most is vague" in (results / "report.html").read_text()


def test_the_tree_has_every_choice_and_background_at_its_weight(built):
    results = built("tree")
    export = results / "export"
    branches = etree.parse(export / "source_model_logic_tree.xml").iter("{*}logicTreeBranch")
    weights = {file.text: float(weight.text) for file, weight in branches}
    own, _, vague = fits_of(results).annual_rate

    assert len(weights) == 3 * (3 + 1) and sum(weights.values()) == pytest.approx(1)
    assert weights["source_models/alternative_vague-grid2.xml"] == pytest.approx(0.2 * 0.6)
    assert total_rate(export / "source_models/alternative_vague-grid2.xml") == pytest.approx(vague)
    for name in ("source_model.xml", "grids/g.xml", "source_models/fits1-b_fitted-m_max.xml"):
        assert total_rate(export / name) == pytest.approx(own)


def test_the_forecast_and_the_raster_hold_the_grids_rate(built):
    results = built("tree")
    cells = table(results, "cells")
    forecast = np.loadtxt(results / "export/grids/g.dat")
    raster = np.loadtxt(results / "export/grids/g.asc", skiprows=6)
    busiest = cells.loc[cells.annual_rate.idxmax()]

    assert forecast.shape == (41 * 41 * 40, 10) and forecast[0, :8].tolist() == [-1.5, -0.5, -1.5, -0.5, 0, 15, 3, 3.1]
    assert forecast[:, 8].sum() == pytest.approx(5 * cells.annual_rate.sum())
    assert raster[39 - int(busiest.latitude), int(busiest.longitude) + 1] == pytest.approx(busiest.annual_rate)


def test_smooth_from_python_is_the_pipelines(built):
    results = built("tree")
    events = table(results, "declustered").query("is_mainshock").sample(frac=1, random_state=0)
    fit = seisrate.fit_weichert(events, completeness={3: 1990}, end=2020, bin_width=0.5, m_max=7, convention="observed")
    region = {"west": -1, "east": 39, "south": -1, "north": 39}
    keys = {"spacing_degrees": 1, "smoothing": {"kernel": "fixed", "distance_km": 150}, "floor": 0.01}
    pd.testing.assert_frame_equal(
        seisrate.smooth(events, fit, region=region, **keys), table(results, "cells").drop(columns="grid")
    )


def test_an_alternative_resolves_its_own_fits_once_their_keys_differ(tmp_path):
    study = small_study(tmp_path)
    alternative = {"name": "other", "weight": 0.5, "magnitudes": {"default_sigma": 0.3}}
    study["catalog"]["alternatives"] = [alternative]
    write_study(tmp_path, study)
    assert "resolve_alternative.other" not in jobs_run(run(tmp_path, "run", "recurrence"))

    alternative["magnitudes"]["rounding"] = "spread"
    write_study(tmp_path, study)
    assert not jobs_run(run(tmp_path, "run", "decluster"))
    results = tmp_path / "results/small"
    assert "alternatives/other/recurrence/fits.parquet" in (results / "OUT_OF_DATE.txt").read_text()

    steps = {"resolve_alternative", "mark_alternative", "weigh_alternative", "fit_alternative"}
    assert jobs_run(run(tmp_path, "run", "recurrence")) == {
        "combine_alternatives",
        *(f"{step}.other" for step in steps),
    }
    keys = [json.loads(table(folder, "zones").fit_keys.item()) for folder in (results, results / "alternatives/other")]
    assert [each["rounding"] for each in keys] == ["none", "spread"]


def test_only_what_differs_is_built_again(built, tmp_path):
    folder = shutil.copytree(built("tree").parents[1], tmp_path / "work")
    results = folder / "results/tree"
    study = json.loads((folder / "study.yaml").read_text())
    assert not (results / "alternatives/linked/catalog/uniform.parquet").exists()

    study["catalog"]["alternatives"][1]["weight"] = 0.1
    write_study(folder, study)
    assert jobs_run(run(folder, "run", "recurrence", "grids")) == {"combine_alternatives"}

    del study["catalog"]["alternatives"]
    write_study(folder, study)
    assert not jobs_run(run(folder, "run", "recurrence", "grids"))
    assert not (results / "alternatives").exists()
