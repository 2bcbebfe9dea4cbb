"""Zones as other people save and fill them in. The catalog is simulated."""

import struct

import numpy as np
import pyarrow as pa
import pyogrio
import pytest
import shapely
from lxml import etree

from helpers import compute, small_study, table, write_study
from seisrate.progress import keeping_warnings
from study.zone_helpers import listed, zone_file

SQUARE = shapely.box(0, 0, 2, 2)


def gis_file(path, geometry=SQUARE.wkb, geometry_type="Polygon", **columns):
    rows = pa.table({name: pa.array([value]) for name, value in columns.items()} | {"geometry": [geometry]})
    pyogrio.write_arrow(rows, path, geometry_name="geometry", geometry_type=geometry_type, crs="EPSG:4326")
    return str(path)


def exported(folder, *rows, **keys):
    study = small_study(folder, export={"formats": ["nrml"]})
    study["recurrence"][0] |= {"zones": {"path": zone_file(folder, *rows)}, "b_group": "one"} | keys
    write_study(folder, study)
    return compute(folder, also=["export_results"])


def test_a_code_for_no_value_is_no_group_region_or_table(tmp_path):
    codes = {"b_group": -99, "tectonic_region": "-999", "completeness_magnitudes": -99.0, "completeness_starts": -99}
    (zone,) = listed(zone_file(tmp_path, {"name": "-99"} | codes), tectonic_region="Cratonic").fits
    assert (zone.zone, zone.b_group, zone.tectonic_region, zone.first_edge) == ("-99", None, "Cratonic", 3)


def test_an_attribute_that_is_only_like_a_field_is_not_taken_in_silence(tmp_path):
    path = zone_file(tmp_path, {"name": "A", "MMIN": 5})
    for columns, first_edge, warning_count in (({}, 5, 1), ({"m_min": "MMIN"}, 5, 0), ({"m_min": None}, 3, 0)):
        found = listed(path, columns)
        assert (found.fits[0].first_edge, len(found.warnings)) == (first_edge, warning_count)
    assert "MMIN as `m_min`" in " ".join(listed(path).notes)


def test_single_precision_is_read_as_it_was_typed(tmp_path):
    (zone,) = listed(gis_file(tmp_path / "z.gpkg", m_max=np.float32(7.3), b_group=np.float32(1.1))).fits
    assert (zone.m_max, zone.b_group) == (7.3, "1.1")


def test_a_shapefile_from_windows_that_states_no_encoding(tmp_path):
    path = gis_file(tmp_path / "z.shp", name="Pyr?n?es")
    (tmp_path / "z.cpg").unlink()
    attributes = tmp_path / "z.dbf"
    attributes.write_bytes(attributes.read_bytes().replace(b"Pyr?n?es", "Pyrénées".encode("cp1252")))
    with keeping_warnings(warnings := []):
        assert listed(path).fits[0].zone == "Pyrénées"
    assert "read as Windows-1252" in warnings[0]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_curved_outline_and_one_that_is_not_closed(tmp_path):
    circle = struct.pack("<BIIBII6d", 1, 10, 1, 1, 8, 3, 0, 0, 2, 0, 0, 0)
    (zone,) = listed(gis_file(tmp_path / "circle.gpkg", circle, "Unknown", name="A")).fits
    assert zone.outline.area == pytest.approx(np.pi, rel=2e-3)

    open_square = struct.pack("<BIII8d", 1, 3, 1, 4, 0, 0, 2, 0, 2, 2, 0, 2)
    assert listed(gis_file(tmp_path / "open.gpkg", open_square, name="A")).fits[0].outline.equals(SQUARE)


def test_a_zone_inside_another_is_cut_out_although_their_depths_differ(tmp_path):
    inner = {"name": "inner", "max_depth_km": 35, "geometry": shapely.box(-1, -1, 9, 39)}
    outer = {"name": "outer", "max_depth_km": 40, "geometry": shapely.box(-1, -1, 39, 39)}
    exported(tmp_path, inner, outer)
    model = etree.parse(tmp_path / "results/small/export/source_model.xml")
    points = np.array(model.findtext(".//{*}areaSource[@name='all/outer']//{*}posList").split(), float)
    assert shapely.Polygon(points.reshape(-1, 2)).area == pytest.approx(30 * 40)


def test_slips_in_the_attributes_are_named(tmp_path):
    backwards = {"name": "A", "completeness_magnitudes": "3;4", "completeness_starts": "1990;2000"}
    hidden = {"name": "B", "geometry": SQUARE.buffer(1)}
    maxima = [{"value": 7, "weight": 0.8}, {"value": 3.6, "weight": 0.2}]
    said = exported(tmp_path, backwards, hidden, m_max=maxima)
    largest = table(tmp_path / "results/small", "completeness").magnitude.max()
    assert "all/A: its completeness starts later as the magnitude rises, from 1990 to 2000" in said
    assert f"all/A: its lowest `m_max`, 3.6, is below a mainshock of M {largest:g}" in said
    assert "all/B: earlier zones take all of its mainshocks" in said


def test_a_tectonic_region_reaches_openquake_in_ascii(tmp_path):
    exported(tmp_path, {"name": "A", "tectonic_region": "Écorce"}, {"name": "B", "tectonic_region": "Ecorce"})
    export = tmp_path / "results/small/export"
    assert (export / "source_model.xml").read_text().count('tectonicRegion="Ecorce"') == 1
    assert (export / "gsim_logic_tree.xml").read_text().count("corce") == 1
    assert "'Écorce' is written 'Ecorce'" in (export / "notes.txt").read_text()
