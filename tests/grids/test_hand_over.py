"""What the run and the exports say of a grid that cannot hold all that its fit does. The catalog is simulated."""

import json

import numpy as np
import pytest
import shapely
from lxml import etree

from helpers import compute, small_study, table, tree_study, write_study
from seisrate.pipeline.trial import try_study
from seisrate.study.load import load_study, parse_study

WHOLE = {"west": -1, "east": 39, "south": -1, "north": 39}
WESTERN_HALF = WHOLE | {"east": 19}


def grid(name="g", **keys):
    smoothing = {"kernel": "fixed", "distance_km": 150}
    return {"name": name, "fit": "all", "region": WHOLE, "spacing_degrees": 1, "smoothing": smoothing} | keys


def exported(folder, grids, fit=None, formats=("nrml",), **sections):
    """What the jobs said, with the last grid as the only background."""
    export = {"formats": list(formats), "nrml": {"background": [{"grid": grids[-1]["name"], "weight": 1}]}}
    study = small_study(folder, grids=grids, export=export)
    study["recurrence"][0] |= fit or {}
    study["catalog"] |= sections
    write_study(folder, study)
    return compute(folder, also=["export_results"])


def zones_file(folder, *zones):
    features = [
        {"type": "Feature", "geometry": shapely.box(*bounds).__geo_interface__, "properties": properties}
        for bounds, properties in zones
    ]
    (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return {"zones": {"path": "zones.geojson"}, "fixed_b": 1}


@pytest.mark.parametrize("is_mixed", [False, True])
def test_the_rate_outside_a_grid_lowers_the_share_in_the_source_model(tmp_path, is_mixed):
    mixed = {"name": "mixed", "mix": [{"grid": "g", "weight": 1}]}
    said = exported(tmp_path, [grid(region=WESTERN_HALF), *([mixed] if is_mixed else [])])
    results = tmp_path / "results/small"
    events = table(results, "declustered").merge(table(results, "n_star"), on="event_id")
    assert f"Warning: only {(events.longitude < 19).mean():.1%} of the fitted and fault rate" in said


def test_a_grid_is_of_the_kind_that_gives_most_of_its_rate(tmp_path):
    slab = {"tectonic_region": "Subduction IntraSlab", "upper_depth_km": 60, "lower_depth_km": 200}
    fit = zones_file(
        tmp_path,
        ((-1, -1, 39, 9), {"name": "south"} | slab),
        ((-1, 9, 39, 39), {"name": "north", "tectonic_region": "Stable Shallow Crust"}),
        ((50, 0, 60, 9), {"name": "empty"} | slab),
    )
    said = exported(tmp_path, [grid()], fit)
    rates = table(tmp_path / "results/small", "fits").annual_rate
    model = etree.parse(tmp_path / "results/small/export/source_model.xml")

    assert model.find(".//{*}sourceGroup").get("tectonicRegion") == "Stable Shallow Crust"
    assert f"from 0 to 15 km deep, as are the zones that give {rates[1] / rates.sum():.0%} of its rate. The" in said
    assert "holds 100%" in said


def test_scaling_to_a_fit_with_no_region_that_counts_events_elsewhere(tmp_path):
    assert "reaches beyond the grid" in exported(tmp_path, [grid(region=WESTERN_HALF, scale_to="all")])
    assert "reaches beyond the grid" not in exported(tmp_path, [grid(scale_to="all")])


def test_the_notes_name_what_a_grid_lacks(tmp_path):
    maxima = [{"value": 7, "weight": 0.6}, {"value": 8, "weight": 0.4}]
    exported(tmp_path, [grid(region=WHOLE | {"east": 190})], {"m_max": maxima}, ["nrml", "csep"])
    notes = (tmp_path / "results/small/export/notes.txt").read_text()
    assert "only the heaviest of its fit's maximum magnitudes" in notes and "longitudes run from -1 to 190" in notes


def test_round_the_globe_the_last_column_keeps_its_rate(tmp_path):
    """The first node and the last are 1° apart, and the cells 3.59° wide."""
    smoothing = {"kernel": "fixed", "distance_km": 500}
    region = WHOLE | {"west": 0, "east": 360}
    exported(tmp_path, [grid(region=region, spacing_degrees=3.59, smoothing=smoothing)], formats=["csep", "raster"])
    results = tmp_path / "results/small"
    rate = table(results, "fits").annual_rate.item()
    assert np.loadtxt(results / "export/grids/g.asc", skiprows=6).sum() == pytest.approx(rate)
    assert np.loadtxt(results / "export/grids/g.dat")[:, 8].sum() == pytest.approx(rate)


def test_check_finds_narrow_adaptive_kernels_and_an_empty_forecast(tmp_path):
    narrow = grid(spacing_degrees=10, smoothing={"kernel": "adaptive", "neighbour": 1})
    small_study(tmp_path, grids=[narrow], export={"formats": ["csep"], "csep": {"m_min": 8}})
    findings = try_study(*load_study(tmp_path / "study.yaml"))
    assert "export.csep.m_min: is above every earthquake" in str(findings.problems[0])
    assert any("are narrower than the cells" in warning for warning in findings.warnings)


def test_an_empty_zone_keeps_its_upper_bound_over_the_alternatives(tmp_path):
    fit = zones_file(tmp_path, ((-1, -1, 39, 39), {"name": "active"}), ((50, 0, 60, 9), {"name": "empty"}))
    alternative = {"name": "all kept", "weight": 0.5, "decluster": {"method": "none"}}
    exported(tmp_path, [grid()], fit, alternatives=[alternative])
    combined = table(tmp_path / "results/small", "combined_rates").query("fit == 'all/empty' and magnitude == 3")
    assert combined[["annual_rate", "annual_rate_high"]].to_numpy()[0] == pytest.approx([0, 3 / 30], rel=1e-4)


def test_an_alternative_that_would_change_nothing_is_refused(tmp_path):
    study = small_study(tmp_path)
    study["catalog"]["alternatives"] = [{"name": "nn", "weight": 0.5, "decluster": {"log_threshold": -5}}]
    with pytest.raises(ValueError, match="'nn' changes `log_threshold`, which its declustering does not use"):
        parse_study(study)


def test_an_alternative_with_the_name_of_the_studys_own_choice_keeps_its_own_grid(tmp_path):
    study = tree_study(tmp_path)
    study["catalog"]["alternatives"] = [
        {"name": "as in the study", "weight": 0.2, "magnitudes": {"default_sigma": 0.45}}
    ]
    write_study(tmp_path, study)
    compute(tmp_path, also=["export_results"])
    results = tmp_path / "results/tree"
    (other,) = (results / "alternatives").glob("as_in*")
    rates = table(results, "model_rates")
    for folder, name in ((results, "grid2.xml"), (other, f"alternative_{other.name}-grid2.xml")):
        fitted = table(folder, "rates").query("magnitude == 5").annual_rate.item()
        written = etree.parse(results / "export/source_models" / name).findtext(".//{*}occurRates")
        assert sum(map(float, written.split())) == pytest.approx(fitted)
        assert rates.annual_rate[rates.model_file == f"source_models/{name}"].sum() == pytest.approx(fitted)
