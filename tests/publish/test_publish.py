import csv
import json
import os
import re
import shutil
import subprocess
import zipfile

import lxml.html
import numpy as np
import obspy
import pandas as pd
import pytest
from lxml import etree
from obspy.io.quakeml.core import _validate
from python_calamine import CalamineWorkbook

from helpers import ROOT, need, read, run, small_study, table, tree, write_study
from seisrate.publish.exports.catalog import WRITERS, CatalogLabels
from seisrate.readers.ingest import read_catalog
from seisrate.study.export import EXPORT_FILES

NAMES = ["<script>alert(1)</script>", "=1+1", "a & b; $(touch x) ${y}^{ '\""]


@pytest.mark.parametrize("name", ["default", "wasatch-front"])
def test_the_report_opens_in_a_browser_with_no_error_or_request(built, tmp_path, name):
    need(browser := shutil.which("chromium"), "chromium")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync"
    )
    own = [
        "--enable-logging=stderr",
        f"--user-data-dir={tmp_path}/profile",
        f"--log-net-log={tmp_path}/net.json",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    done = subprocess.run(
        [browser, *flags.split(), *own, "--dump-dom", (built(name) / "report.html").as_uri() + "#s2-1"],
        capture_output=True,
        text=True,
        timeout=120,
    )
    page = lxml.html.fromstring(done.stdout)
    assert "CONSOLE" not in done.stderr and page.xpath("//h2/text()")[0] == "Results"
    assert all(link.startswith(("data:", "#")) for _, _, link, _ in page.iterlinks())
    assert set(re.findall(r'"initiator":"([^"]*)"', (tmp_path / "net.json").read_text())) <= {"not an origin"}
    assert len(page.xpath("//input[@type='search']")) == len(page.xpath("//table[@class='sortable']")) > 0
    assert [part.getparent().get("id") for part in page.xpath("//section/details[@open]")] == ["s2"]
    pictures = list(built(name).glob("figures/*/*.png"))
    assert len(page.xpath("//section//img")) == len(pictures) >= 6 and all(
        path.with_suffix(".svg").exists() for path in pictures
    )


def test_snakemakes_own_report(built, tmp_path):
    folder = shutil.copytree(built("default").parents[1], tmp_path / "work")
    run(folder, "-s", ROOT / "Snakefile", "--report", "own.zip", program="snakemake")
    assert any(name.endswith("map.png") for name in zipfile.ZipFile(folder / "own.zip").namelist())


@pytest.mark.parametrize("kind", WRITERS)
def test_each_catalog_export_reads_back(built, kind):
    events, found = table(built("utah"), "declustered"), read_catalog(built("utah") / "export" / EXPORT_FILES[kind])
    rows = found.records.merge(found.measures).sort_values("line")
    shift = np.log(10) * events.sigma**2 * (kind == "nshm")
    assert len(rows) == len(events) and (rows.time.to_numpy() == events.time.to_numpy()).all()
    assert np.allclose(rows[["latitude", "longitude"]], events[["latitude", "longitude"]], rtol=0, atol=1e-9)
    assert np.allclose(rows.depth_km.fillna(0), events.depth_km.fillna(0), atol=0.05 * (kind == "nshm") + 1e-9)
    assert np.allclose(rows.value, events.magnitude - shift, atol=0.0051) and np.allclose(
        rows.sigma, events.sigma, atol=0.00051
    )


@pytest.mark.parametrize("kind", WRITERS)
def test_ancient_years_are_written(built, kind):
    years = np.array(["-2150-01-01", "0037-02-03T04:05:06", "1568-01-01T00:00:01"], "datetime64[us]")
    events = table(built("utah"), "declustered")[:3].assign(time=years)
    assert (
        read("".join(WRITERS[kind](events, CatalogLabels("observed", 1, False)))).records.time.to_numpy() == years
    ).all()


def test_nshm_text_has_the_n_star_of_expected_magnitudes(built):
    sigma, n_star = np.loadtxt(built("utah") / "export/catalog_nshm.txt", skiprows=1, usecols=(10, 11)).T
    assert np.allclose(n_star, np.exp((np.log(10) * sigma) ** 2 / 2), atol=0.002)


def test_obspy_reads_the_quakeml(built):
    path, events = built("default") / "export/catalog_quakeml.xml", table(built("default"), "declustered")
    assert (
        _validate(str(path))
        and [event.preferred_magnitude().mag for event in obspy.read_events(path)] == events.magnitude.tolist()
    )


def test_users_text_stays_text(tmp_path):
    first, second, third = NAMES
    study, region = small_study(tmp_path), {"west": -1, "east": 39, "south": -1, "north": 39}
    rows = pd.read_csv(tmp_path / "a.csv").assign(
        Mw=lambda rows: rows.mag + np.random.default_rng(0).normal(0, 0.2, len(rows))
    )
    rows.rename(columns={"mag": "ML"}).replace({"id": dict(zip(["e1", "e2", "e3"], NAMES, strict=True))}).to_csv(
        tmp_path / f"{third}.csv", index=False
    )
    study["catalog"] |= {"sources": [{"name": second, "path": f"{third}.csv"}], "magnitudes": {"relations": "derived"}}
    study["catalog"]["cull"] = {
        "exclusion_zones": [{"name": first, "region": {"west": 3, "east": 7, "south": 3, "north": 7}}]
    }
    study["recurrence"][0] |= {"name": third, "region": region}
    geometry = {"trace": [[10, 10], [10, 11]], "dip": tree((40, 0.5), (60, 0.5)), "lower_depth_km": 15}
    faults = [
        {"name": name, "note": name, "style": "normal", "geometry": geometry, "magnitude": 7, "rate": {"slip_mm_yr": 1}}
        for name in NAMES
    ]
    hazard = {
        "offset": [{"source": third}],
        "ground_motion": [
            {"name": third, "sources": NAMES, "sites": [[10.1, 10.5]], "vs30": 760, "period_s": 0, "models": ["BSSA14"]}
        ],
    }
    derived = [{"name": second, "scale": "ML", "target_sigma": 0.1}]
    write_study(
        tmp_path,
        study
        | {
            "name": f"../{third}",
            "description": first,
            "faults": {"sources": faults},
            "hazard": hazard,
            "derive_relations": derived,
        },
    )
    run(tmp_path, "run")
    (results,) = (tmp_path / "results").iterdir()
    page = lxml.html.parse(results / "report.html")
    assert (
        all("alert" not in script.text for script in page.xpath("//script"))
        and all(name in page.getroot().text_content() for name in NAMES)
        and not list(tmp_path.rglob("x"))
    )
    assert {
        source.get("name")
        for source in etree.parse(results / "export/source_model.xml").iter("{*}characteristicFaultSource")
    } == set(NAMES)
    assert [
        row[0]
        for row in CalamineWorkbook.from_path(results / "export/rates.xlsx")
        .get_sheet_by_name("sources")
        .to_python()[1:]
    ] == NAMES
    assert not any(
        b"<f>" in zipfile.ZipFile(results / "export/rates.xlsx").read(f"xl/worksheets/sheet{n}.xml")
        for n in range(1, 9)
    )
    for path in results.rglob("*.csv"):
        assert not any(cell.startswith("=") for row in csv.reader(path.read_text().splitlines()) for cell in row)
    assert f"{second}:{third}" in {
        feature["id"] for feature in json.loads((results / "export/catalog.geojson").read_text())["features"]
    }
    assert _validate(str(results / "export/catalog_quakeml.xml")) and all(
        etree.parse(path) for path in results.rglob("*.svg")
    )
