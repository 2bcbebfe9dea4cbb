"""Small invented studies that once went wrong. Their right values are hazardlib's, or an independent calculation's."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lxml import etree
from scipy import special

from hazard.entries import entry_hazard
from helpers import compute, fault_probabilities, rate_section, shared, table
from seisrate.study.load import load_study

CASES = Path(__file__).with_name("cases")


def faults_of(case):
    study, folder = load_study(CASES / f"{case}.yaml")
    return rate_section(
        study.faults, lambda name: shared(f"data/{name}") if name.startswith("faults/") else folder / name
    )


def hazard_of(case):
    tables = faults_of(case).tables
    entries = load_study(CASES / f"{case}.yaml")[0].hazard.ground_motion
    return entry_hazard(tables, entries)


def lognormals(case):
    """The median and sigma behind each curve, by entry, model and site. A source is one earthquake at 0.01 a year."""
    found = {}
    curves = hazard_of(case)[0]["hazard_curves"].query("1e-5 < annual_rate < 0.00999")
    for key, curve in curves.groupby(["name", "model", "site"]):
        sigma, ln_median = np.polyfit(-special.ndtri(curve.annual_rate / 0.01), np.log(curve.sa_g), 1)
        found[key] = (np.exp(ln_median), sigma)
    return found


def test_the_eastern_models():
    found = lognormals("eastern-models")
    assert found["pea11", "Pea11", 1] == pytest.approx((0.3162, 0.533), rel=0.02)
    assert found["ab06", "AB06", 1] == pytest.approx((0.2657, 0.691), rel=0.02)
    assert found["ab06_rock", "AB06", 1] == pytest.approx((0.3143, 0.691), rel=0.02)
    assert found["ab06_on_trace", "AB06", 1] == pytest.approx((4.059, 0.691), rel=0.02)


def test_above_the_rupture():
    found = lognormals("above-the-rupture")
    assert found["pga", "DBC13", 1] == pytest.approx((0.4476, 0.711), rel=0.02)
    assert found["pga", "DBC13", 2] == pytest.approx((0.4551, 0.711), rel=0.02)
    assert found["one_second", "DBC13", 1] == pytest.approx((0.2350, 0.772), rel=0.02)
    assert found["one_second", "DBC13", 2] == pytest.approx((0.2396, 0.772), rel=0.02)
    assert "outside DBC13's range of Rjb" in hazard_of("above-the-rupture")[1][0]


def test_oblique_rakes():
    found = lognormals("oblique-rake")
    expected = {
        "CY14": (0.2594, 0.2888),
        "ASB14": (0.2722, 0.2722),
        "DBC13": (0.1920, 0.1920),
        "BSSA14": (0.1917, 0.2360),
    }
    for model, medians in expected.items():
        ours = [found[entry, model, 1][0] for entry in ("normal_oblique", "reverse_oblique")]
        assert ours == pytest.approx(medians, rel=0.01)


def test_a_small_magnitude_on_a_long_fault():
    tables, warnings = hazard_of("small-magnitude")
    levels = tables["ground_motion"].query("model == 'mean'").sa_g
    assert levels.tolist() == pytest.approx([1.081, 1.081, 0.714, 0.383], rel=0.005)
    (warning,) = warnings
    assert warning.startswith("unsized:") and "`rupture_size`" in warning


def test_the_checks_of_a_file():
    tables, (unread, sizes, sides), _ = faults_of("file-checks")
    branches = tables["branches"].set_index("source")
    assert "were not read: lowr_depth_km" in unread
    assert "misspelt to the east" in sides and "sound" not in sides
    assert "in_miles" in sizes and "in_hectares" in sizes and "sound" not in sizes
    assert (branches.length_km["in_miles"], branches.area_km2["in_hectares"]) == (24.9, 78_400)
    assert branches.annual_rate[["past_north", "negative"]].tolist() == pytest.approx([6.627e-4] * 2, rel=1e-3)
    # A fault dips to the right of its trace.
    northward = (
        tables["traces"].groupby("longitude").latitude.agg(lambda latitude: latitude.iloc[-1] > latitude.iloc[0])
    )
    assert (northward[4], northward[5]) == (True, False)


def test_a_gap_in_a_trace(tmp_path):
    assert lognormals("trace-gap")["in_the_gap", "BSSA14", 1][0] == pytest.approx(0.2141, rel=0.02)
    compute(tmp_path, CASES / "trace-gap.yaml", also=["export_results"])
    model = etree.parse(tmp_path / "results/trace-gap/export/source_model.xml")
    spans = [sorted({float(corner.get("lat")) for corner in piece}) for piece in model.iter("{*}planarSurface")]
    assert np.round(spans, 4).tolist() == [[0, 0.2], [0.4, 0.6]]
    assert [rates.text for rates in model.iter("{*}occurRates")] == ["0.01"]


def test_the_scaling_laws():
    magnitudes = faults_of("scaling-laws").tables["branches"].magnitude
    assert magnitudes.tolist() == pytest.approx([7.00, 6.99, 7.19, 7.18, 7.00, 7.10])


def test_units_and_bounds():
    sources = faults_of("units-and-ranges").tables["sources"].set_index("source")
    expected = {"north_zone": 1.8013e-3, "south_zone": 1.0146e-3, "north_scarp": 5.073e-5, "south_scarp": 4.058e-5}
    assert sources.annual_rate.to_dict() == pytest.approx(expected, rel=2e-4)
    assert sources.n_branches.tolist() == [9, 1, 1, 1]


def test_renewal():
    tables = faults_of("renewal").tables
    found = fault_probabilities(tables, [50], [6.5])[0].set_index("source").probability
    assert found["given_mean"] == pytest.approx(0.09467, rel=1e-4)
    assert found["uncertain_last"] == pytest.approx(0.00406, rel=0.03)
    assert found["from_record"] == pytest.approx(0.00485, rel=0.05)


@pytest.mark.parametrize(
    ("source", "years"),
    [
        ("alpine", (251.5, 362.6, 549.8)),
        ("chile", (103.0, 138.3, 191.5)),
        ("cascadia", (356.2, 527.1, 827.1)),
        ("one_sigma", (1073, 2951, 11_553)),
    ],
)
def test_records_as_they_are_published(source, years):
    ours = faults_of("records").tables["branches"].query("source == @source").recurrence_years.sort_values()
    assert ours.iloc[::2].tolist() == pytest.approx(years, rel=0.015)


def test_a_background_that_is_added(tmp_path):
    printed = compute(tmp_path, CASES / "background-added.yaml")
    probabilities = table(tmp_path / "results/background-added", "probabilities").query("magnitude == 6")
    assert probabilities.probability.tolist() == pytest.approx([0.1813, 0.1223, 0.2814], abs=1e-4)
    assert "combine" not in printed


def test_every_gis_format_gives_the_same_faults(tmp_path):
    study, _ = load_study(CASES / "gis-formats.yaml")
    with zipfile.ZipFile(shared("data/faults/malawi.shp.zip")) as archive:
        archive.extractall(tmp_path)
    paths = [shared(f"data/faults/malawi.{kind}") for kind in ("geojson", "gpkg", "kml", "shp.zip")]

    first, *others = (
        rate_section(study.faults, lambda _, path=path: path).tables for path in [*paths, *tmp_path.rglob("*.shp")]
    )

    assert len(first["sources"]) == 108 and len(others) == 4
    assert first["sources"].annual_rate.sum() == pytest.approx(0.028990, abs=1e-6)
    for other in others:
        for name, columns in (("sources", ["source", "annual_rate"]), ("traces", ["part", "longitude", "latitude"])):
            pd.testing.assert_frame_equal(first[name][columns], other[name][columns], rtol=1e-7)
