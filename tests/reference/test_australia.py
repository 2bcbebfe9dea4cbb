"""Geoscience Australia's 2018 Domains zones. The values come from an independent calculation."""

import numpy as np
import pyogrio
import pytest
from lxml import etree

from helpers import table
from recurrence.bin_widths import rates_m5_by_width, widest_departures

GROUPS = {
    "1.0": (
        1.0006,
        0.0486,
        {"YLGN": (170, 0.07326), "PLBR": (60, 0.02586), "KMBY": (21, 0.00905), "NACR": (75, 0.03232)},
    ),
    "2.0": (1.2477, 0.0414, {"WTAS": (97, 0.00504), "GAWL": (147, 0.00781), "FMLR": (549, 0.02917)}),
    "3.0": (0.9825, 0.0432, {"CARP": (344, 0.15932), "NAOR": (50, 0.02316)}),
    "4.0": (1.2272, 0.0386, {"ETAS": (8, 0.000457), "TSMN": (931, 0.06645)}),
    "5.0": (1.0780, 0.0582, {"OSGB": (283, 0.03237)}),
    "6.0": (0.9395, 0.0458, {"WAEP": (318, 0.14218)}),
    "7.0": (0.9907, 0.0880, {"SAPM": (16, 0.01216), "EAPM": (24, 0.01595), "NWMB2": (1, 0.000760), "NECS": (0, 0)}),
    "8.0": (0.7512, 0.1011, {"NWO": (10, 0.01717), "SOB": (5, 0.00856), "WOB": (4, 0.00685), "SEOB": (19, 0.03253)}),
}


def rate_above(path, magnitude, name=None):
    total = 0
    for source in etree.parse(path).iter("{*}areaSource"):
        if name in (None, source.get("name")):
            rates = np.array(source.findtext(".//{*}occurRates").split(), float)
            total += rates[round((magnitude - 4.5) * 10) :].sum()
    return total


@pytest.mark.parametrize("group", GROUPS)
def test_each_group(built, group):
    b_value, b_sigma, zones = GROUPS[group]
    fits = table(built("australia"), "fits").query("b_group == @group").set_index("zone")
    rates = table(built("australia"), "rates").query("magnitude == 5").set_index("fit").annual_rate
    assert fits[["b_value", "b_sigma"]].round(4).drop_duplicates().to_numpy().tolist() == [[b_value, b_sigma]]
    for zone, (count, rate) in zones.items():
        assert fits["count"][zone] == count
        assert rates[f"domains/{zone}"] == pytest.approx(rate, abs=5e-6)


def test_the_mainshocks_in_no_zone(built):
    """94 of the file's rows lie outside the zones. Four of those have no magnitude, and so are no mainshocks."""
    said = (built("australia") / "provenance/mark_complete.json").read_text()
    assert "90 of 7,314 mainshocks fall in no zone" in said and "several zones" not in said


def test_the_intervals(built):
    rates = table(built("australia"), "rates").query("magnitude == 5").set_index("fit")
    limits = rates[["annual_rate_low", "annual_rate_high"]]
    assert limits.loc["domains/YLGN"].tolist() == pytest.approx([0.0516, 0.104], rel=2e-3)
    assert limits.loc["domains/NECS"].round(4).tolist() == [0, 0.0023]


def test_the_source_model_and_its_tree(built):
    export = built("australia") / "export"
    model = export / "source_model.xml"
    assert len(list(etree.parse(model).iter("{*}areaSource"))) == 22
    assert [rate_above(model, m) for m in (4.5, 5, 7)] == pytest.approx([2.3634, 0.7387, 0.005674], rel=1e-4)

    by_b = [rate_above(export / f"source_models/b_{b}-m_max_middle.xml", 5) for b in ("low", "fitted", "high")]
    assert by_b == pytest.approx([1.067, 0.7387, 0.5124], rel=5e-4)
    by_m_max = [
        rate_above(export / f"source_models/b_fitted-m_max_{part}.xml", 7, "domains/YLGN")
        for part in ("low", "middle", "high")
    ]
    assert by_m_max == pytest.approx([0.000151, 0.000366, 0.000502], abs=5e-7)

    branches = list(etree.parse(export / "source_model_logic_tree.xml").iter("{*}logicTreeBranch"))
    mean = sum(float(weight.text) * rate_above(export / file.text, 5) for file, weight in branches)
    assert len(branches) == 9 and mean / 0.7387 == pytest.approx(1.023, abs=5e-4)
    assert "by +2.3% at M ≥ 5 and +14." in (export / "notes.txt").read_text()


def test_the_geopackage(built):
    description, zones = pyogrio.read_arrow(built("australia") / "export/zones.gpkg")
    assert (description["crs"], zones.num_rows) == ("EPSG:4326", 23)
    assert zones["annual_rate_m5"].to_numpy().sum() == pytest.approx(0.7388, abs=5e-5)


def test_with_estimated_years_each_rate_lies_within_its_interval_at_every_other_bin_width(built):
    departures = widest_departures(rates_m5_by_width(built("australia")))
    assert len(departures) == 22
    assert departures.max() <= 1
