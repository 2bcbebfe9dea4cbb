"""The shared fault and hazard studies, and the shipped ones, against published values."""

import re

import numpy as np
import pytest
from lxml import etree

from helpers import rated, shared, table, tree
from reference.carson_kings import MODELS_2014, worst_error
from seisrate.hazard.hanging_wall import hanging_wall_factor

CARSON_KINGS = [0.00196198, 0.00138141, 0.00108086]


def test_fault_checks(built):
    results = built("fault-checks", "faults")
    branches, mfds = table(results, "branches").set_index("source"), table(results, "mfds")
    assert branches.recurrence_years["antelope_island"].round().tolist() == [14103, 6300, 3724, 2377, 1468]
    assert branches.recurrence_years["fremont_island"].iloc[5:10].tolist() == pytest.approx(
        [8934, 6975, 5517, 4330, 3186], abs=2
    )
    assert branches.annual_rate["carson_kings"].tolist() == pytest.approx(CARSON_KINGS, rel=0.005)
    for name, published in (("peer_case_5", [0.04068, 0.003459]), ("peer_case_7", [0.01162, 0.006005])):
        own = mfds[mfds.source == name]
        assert [own.annual_rate[own.m_low >= m].sum() for m in (5, 6)] == pytest.approx(published, rel=0.005)


def test_the_twenty_subduction_rows(built):
    text = shared("sources/taiwan-fault-sources.txt").read_text()
    rows = re.findall(r"B\d/M\d\t\S+\t(\d+)\t([\d,]+)\t([\d.]+)\t([\d.]+)\t([\d.]+)", text)
    branches = table(built("taiwan", "faults"), "branches")
    ours = (
        branches.drop_duplicates(["length_km", "area_km2", "scaling"])
        .set_index(["length_km", "area_km2"])
        .sort_index(kind="stable")
    )
    assert len(rows) == 20 and branches.placeholders.notna().all()
    for length, area, *published in rows:
        own = ours.loc[[(float(length), float(area.replace(",", "")))]].set_index("scaling").magnitude
        assert own[["strasser10_length", "strasser10_area", "blaser10_length"]].tolist() == pytest.approx(
            list(map(float, published)), abs=0.01
        )
    lengths = branches.query("source.str.startswith('hengchun')").length_km.dropna()
    assert set(lengths) == {144, 140, 117, 63, 67, 27, 77, 40, 23}


def test_the_usgs_utah_faults():
    faults = {}
    for source in etree.parse(shared("data/faults/nshm2008-utah.xml")).iter("Source"):
        mfd, geometry = source.find("IncrementalMfd"), source.find("Geometry")
        trace = [[float(word) for word in point.split(",")[:2]] for point in geometry.findtext("Trace").split()]
        own = faults.setdefault(
            source.get("name").rsplit(" ", 1)[0], {"trace": trace, "m": float(mfd.get("m")), "rates": {}}
        )
        own["rates"][float(geometry.get("dip"))] = float(mfd.get("rate"))
    errors = {}
    for name, own in faults.items():
        geometry = {"trace": own["trace"], "lower_depth_km": 15, "dip": tree((40, 0.2), (50, 0.6), (60, 0.2))}
        fault = {"name": name, "style": "normal", "magnitude": own["m"], "geometry": geometry}
        slip = own["rates"][50] / rated(fault | {"rate": {"vertical_mm_yr": 1}})["branches"].annual_rate[1]
        ours = rated(fault | {"rate": {"vertical_mm_yr": slip}})["branches"].annual_rate
        errors[name] = max(abs(ours[0] / own["rates"][40] - 1), abs(ours[2] / own["rates"][60] - 1))
    print(sorted(errors.values())[-2:])
    assert len(errors) == 16 and [name[:4] for name, error in errors.items() if error > 0.005] == ["Joes"]


def test_the_gem_file():
    defaults = {"geometry": {"lower_depth_km": 15}, "magnitude": {"scaling": "wc94_length_all"}}
    tables = rated(files=[{"path": str(shared("data/faults/gem-active-faults.geojson.zip")), "defaults": defaults}])
    print(
        (tables["sources"].annual_rate > 0).sum(),
        len(tables["sources"]),
        tables["skipped"].reason.str[:22].value_counts()[:8],
    )
    assert (tables["sources"].annual_rate > 0).sum() >= 2000
    assert len(tables["sources"]) + len(tables["skipped"]) == 10_057 - 21  # So many features repeat another exactly.


def test_the_shipped_trees(built):
    rates = table(built("oquirrh-great-salt-lake", "faults"), "rate_table")
    branches = table(built("carson-kings"), "branches")
    assert rates.source[rates.source.str.startswith("OGSLFZ")].nunique() == 12
    northern = rates[rates.source == "OGSLFZ/NO"]
    assert northern.value.tolist() == pytest.approx([106538, 36153, 18453, 10613, 5983, 0.05, 0.2, 0.4], rel=1e-4)
    assert northern.method_weight.tolist() == pytest.approx([0.6] * 5 + [0.4] * 3)
    assert rates.value[rates.source == "OGSLFZ/Floating"].tolist() == [0.3, 0.6, 1.6, 0.05, 0.2, 0.4]
    assert branches.annual_rate[branches.source == "carson_kings"].tolist() == pytest.approx(CARSON_KINGS, rel=0.005)


def test_the_shipped_crossing(built):
    offset = table(built("hayward", "hazard"), "offset")
    assert offset.displacement_m.tolist() == pytest.approx([1.167, 2.030, 3.393], rel=0.005)


def test_hayward(built):
    offset = table(built("hazard-checks", "hazard"), "offset")
    assert (
        offset.displacement_m.tolist() == pytest.approx([0, 1.167, 2.030, 3.393], rel=0.005)
        and "195.6 years" in offset.note[0]
    )


@pytest.mark.parametrize(
    ("period", "published"),
    [
        (0.01, [1.038, 0.216, 2.029, 0.168]),
        (0.3, [1.041, 0.202, 2.018, 0.166]),
        (1, [0.872, 0.157, 1.853, 0.314]),
        (3, [0.304, 0.162, 1.674, 0.331]),
    ],
)
def test_the_hanging_wall_model(built, period, published):
    rows = table(built("hazard-checks", "hazard"), "hanging_wall").query("period_s == @period")
    ours, theirs = (
        hanging_wall_factor(own, 7, 45, 20, 10) for own in (rows[["c1", "c2", "c3", "c4"]].to_numpy()[2], published)
    )
    print(f"{period} s: {ours / theirs - 1:+.1%}")
    assert ours == pytest.approx(theirs, rel=0.1) and np.all(np.diff(rows.c1) > 0) and rows.weight.tolist() == [0.2] * 5


def test_carson_kings_ground_motion(built):
    error = worst_error(table(built("hazard-checks", "hazard"), "ground_motion"), MODELS_2014)
    print(f"worst {error:.1%}")
    assert error < 0.03
