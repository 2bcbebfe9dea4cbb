"""Small invented studies that once went wrong. Their right values come from an independent calculation."""

import json
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
import yaml
from lxml import etree

from helpers import compute, run, table, write_study
from seisrate.earth.regions import area_km2

CASES = Path(__file__).with_name("cases")


def assert_fits(results, **expected):
    """Each fit's count, b and rate of M ≥ 5, to the last figure given."""
    fits = table(results, "fits").set_index("fit")
    rates = table(results, "rates").query("magnitude == 5").set_index("fit").annual_rate
    for name, (count, b_value, rate) in expected.items():
        assert (fits["count"][name], round(fits.b_value[name], 4), float(f"{rates[name]:.4g}")) == (
            count,
            b_value,
            rate,
        )


def test_rounded_magnitudes_on_the_edges(tmp_path):
    printed = compute(tmp_path, CASES / "rounded.yaml")
    rates = table(tmp_path / "results/rounded", "rates").query("magnitude == 5").annual_rate
    assert rates.round(3).tolist() == [1.994, 1.776, 1.777]
    (warning,) = [line for line in printed.splitlines() if "Warning" in line]
    assert all(words in warning for words in ("from_4_5:", "12% too high", "at 4.45", "`rounding: spread`"))


def test_a_table_off_the_edges(tmp_path):
    printed = compute(tmp_path, CASES / "table-off-edges.yaml")
    assert "its start, 1970, applies from M 4.1" in printed
    assert_fits(tmp_path / "results/table-off-edges", all=(253, 1.0140, 0.07608))


def test_a_table_that_starts_below_the_first_bin(tmp_path):
    compute(tmp_path, CASES / "table-below-first.yaml")
    assert_fits(tmp_path / "results/table-below-first", all=(166, 0.9984, 0.07956))


def test_a_crust_above_a_slab(tmp_path):
    study = yaml.safe_load((CASES / "depth.yaml").read_text()) | {"data_dir": str(CASES)}
    write_study(tmp_path, study)
    printed = compute(tmp_path, also=["diagnose_fits"])
    results = tmp_path / "results/depth"
    assert_fits(results, crust=(333, 1.0351, 0.04452), slab=(167, 0.9458, 0.03432))
    assert "slab: 167 of its 167 mainshocks are deeper than 25 km" in printed
    assert table(results, "diagnostics").query("kind == 'depth'").fit.tolist() == ["slab"]

    study["recurrence"][1] |= {"upper_depth_km": 80, "lower_depth_km": 150}
    write_study(tmp_path, study)
    assert "deeper than" not in compute(tmp_path, also=["diagnose_fits", "export_results"])
    model = etree.parse(results / "export/source_model.xml")
    assert [element.text for element in model.iter("{*}lowerSeismoDepth")] == ["15", "150"]


def exported_areas(results):
    """Each area source's name, outline, first bin's centre and rates."""
    areas = []
    for source in etree.parse(results / "export/source_model.xml").iter("{*}areaSource"):
        points = np.array(source.findtext(".//{*}posList").split(), float).reshape(-1, 2)
        distribution = source.find("{*}incrementalMFD")
        rates = np.array(distribution.findtext("{*}occurRates").split(), float)
        assert np.abs(points[:, 0]).max() <= 180
        outline = shapely.Polygon(np.column_stack([points[:, 0] % 360, points[:, 1]]))
        areas.append((source.get("name"), outline, float(distribution.get("minMag")), rates))
    return areas


def exported_rates(results, magnitude=5):
    totals = defaultdict(float)
    for name, _, first_centre, rates in exported_areas(results):
        totals[name] += rates[first_centre + 0.1 * np.arange(len(rates)) > magnitude].sum()
    return {name: float(f"{total:.4g}") for name, total in totals.items()}


def test_an_empty_region(tmp_path):
    printed = run(tmp_path, "run", CASES / "empty-zone.yaml")
    results = tmp_path / "results/empty-zone"
    assert_fits(results, active=(247, 1.0217, 0.03522), quiet=(0, 1, 0))
    assert "Warning: there is no mainshock inside the completeness periods of quiet" in printed
    assert list(exported_rates(results)) == ["active"]


def test_holes_parts_and_180(tmp_path):
    assert "holds 100% of" in compute(tmp_path, CASES / "shapes.yaml", also=["export_results"])
    results = tmp_path / "results/shapes"
    assert exported_rates(results) == {"hole": 0.02101, "parts": 0.005921, "cut_at_180": 0.02495, "across_180": 0.01815}
    drawn = shapely.from_geojson((CASES / "hole.geojson").read_text())
    pieces = [(outline, rates.sum()) for name, outline, _, rates in exported_areas(results) if name == "hole"]
    assert shapely.union_all([outline for outline, _ in pieces]).symmetric_difference(drawn).area < 1e-6
    assert np.ptp([np.log(rate / area_km2(outline)) for outline, rate in pieces]) < 1e-6


def test_regions_that_overlap(tmp_path):
    study = CASES / "overlap.yaml"
    for printed in (run(tmp_path, "check", study), compute(tmp_path, study, also=["export_results"])):
        assert "leaves out middle (it overlaps 'west' and shares 93 events" in printed
    rates = exported_rates(tmp_path / "results/overlap")
    assert list(rates) == ["west", "sliver"] and rates["sliver"] == 0.01723


def test_zones_that_overlap(tmp_path):
    study = yaml.safe_load((CASES / "overlap.yaml").read_text())
    features = []
    for fit in study["recurrence"]:
        outline = shapely.box(*(fit["region"][side] for side in ("west", "south", "east", "north")))
        features.append({"type": "Feature", "properties": {"name": fit["name"]}, "geometry": outline.__geo_interface__})
    (tmp_path / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    study["recurrence"] = [
        study["recurrence"][0] | {"name": "z", "region": None, "zones": {"path": "study:zones.geojson"}}
    ]
    write_study(tmp_path, study | {"data_dir": str(CASES)})

    in_both = pd.read_csv(CASES / "events.csv").query("176 <= longitude <= 178 and -34 <= latitude <= -30")
    assert f"{len(in_both)} lie in several" in compute(tmp_path, also=["export_results"])

    results = tmp_path / "results/overlap"
    assert table(results, "fits")["count"].tolist() == [184, 42, 63]
    outlines = [outline for _, outline, _, _ in exported_areas(results)]
    assert [outline.area for outline in outlines] == pytest.approx([16, 4, 8], abs=1e-6)


def test_where_the_sources_start(tmp_path):
    compute(tmp_path, CASES / "export-minimum.yaml", also=["export_results"])
    ((_, _, first_centre, rates),) = exported_areas(tmp_path / "results/export-minimum")
    assert (first_centre, round(rates.sum(), 4)) == (4.55, 0.1144)
