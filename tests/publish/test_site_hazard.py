"""The figures, the report and the workbook of ground-motion hazard. The sources are invented."""

import json

import lxml.html
import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from helpers import run, table, write_study
from seisrate.progress import keeping_warnings
from seisrate.publish.entry_results import EntryResults, magnitude_edges_of
from seisrate.publish.exports import workbook
from seisrate.publish.figures.hazard.all_figures import hazard_figures
from seisrate.publish.results import StoredTables
from seisrate.study.load import load_study
from seisrate.study.site_hazard.sites import list_sites
from seisrate.tables.layout import TABLES
from seisrate.tables.parquet import count_rows, read_where, table_in_pieces

BOX = {"west": 179.5, "east": -179.5, "south": -17, "north": -16.5}
ZONE = {"region": BOX, "m_min": 5, "b_value": 1, "rake": 0, "depths_km": [8], "rupture_size": "point"}
RATES = [{"value": 0.02, "weight": 0.7}, {"value": 0.2, "weight": 0.3}]
ROCK = {"vs30": 760, "models": ["BSSA14"]}
STUDY = {
    "name": "zones",
    "hazard": {
        "zones": [
            {"name": "_shallow", "annual_rate": RATES, "m_max": 6.5, **ZONE},
            {"name": "stable", "annual_rate": 0.01, "m_max": 7, "tectonic_region": "Stable", **ZONE},
        ],
        "ground_motion": [
            {
                "name": "town",
                "sites": [[179.9, -16.8]],
                "vs30": 760,
                "periods_s": [0, 0.1, 0.2, 0.5, 1, 2],
                "models": {"Active Shallow Crust": ["BSSA14", "Sea97"], "Stable": ["CY14"]},
                "truncation_sigma": 3,
                "fractiles": [0.16, 0.84],
                "disaggregate": True,
            },
            {"name": "map", "site_grid": {"region": BOX, "spacing_degrees": 0.125}, "period_s": 0, **ROCK},
            {"name": "far", "sites": [[150, 0]], "period_s": 1, "disaggregate": True, **ROCK},
        ],
    },
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """A study with neither faults nor a catalog."""
    folder = tmp_path_factory.mktemp("site-hazard")
    write_study(folder, STUDY)
    run(folder, "run")
    return folder / "results/zones"


@pytest.fixture(scope="module")
def entries(results):
    study, _ = load_study(results.parent.parent / "study.yaml")
    return {entry.name: entry for entry in study.hazard.ground_motion}


@pytest.fixture(scope="module")
def figures(results, entries):
    drawings = hazard_figures(stored(results), list(entries.values()))
    return {drawing.name: drawing.figure for drawing in drawings}


def stored(results, may_read_whole=("hazard_sources", "sites")):
    def path(name):
        return results / TABLES[name].path()

    def read(name):
        assert name in may_read_whole, f"{name} may not fit in memory"
        return table(results, name)

    return StoredTables(lambda name: path(name).exists(), read, path)


def town(results, name):
    return table(results, name).query("name == 'town'")


def test_each_entry_gets_the_figures_that_say_something(results):
    captions = json.loads((results / "figures/hazard/captions.json").read_text())
    captions = {each["name"]: each["caption"] for each in captions}
    means = table(results, "ground_motion").query("name == 'map' and model == 'mean'")
    highest = means.site[means.sa_g.idxmax()]
    assert list(captions) == [
        "curves-town",
        *(f"{kind}-town-1" for kind in ("sources", "fractiles", "spectrum", "shares", "disaggregation", "tornado")),
        *("map-map", "curves-map"),
        *(f"{kind}-map-{highest}" for kind in ("sources", "shares", "tornado")),
    ]
    assert "4 of the 6 periods; all are in hazard/source_curves.parquet" in captions["sources-town-1"]
    assert "Of the 45 sites this one shakes most" in captions[f"tornado-map-{highest}"]


def test_the_spectrum_and_the_curves_are_those_of_the_tables(results, figures):
    spectra = {line.get_label(): line.get_ydata() for line in figures["spectrum-town-1"].axes[0].lines}
    for model, rows in town(results, "ground_motion").groupby("model"):
        assert list(spectra[model]) == list(rows.sa_g)
    assert [text.get_text() for text in figures["sources-town-1"].legends[0].texts] == ["total", "_shallow", "stable"]
    for axes in figures["sources-town-1"].axes:
        total, *sources = (np.nan_to_num(line.get_ydata()) for line in axes.lines[:3])
        assert sum(sources) == pytest.approx(total)


def test_the_tornado_is_widest_first_with_its_ends_named(results, figures):
    axes = figures["tornado-town-1"].axes[0]
    labels = [label.get_text().replace("\n", " ") for label in axes.get_yticklabels()]
    assert labels == ["_shallow: annual rate", "ground-motion model: Active Shallow Crust"]
    assert [text.get_text() for text in axes.texts[:2]] == ["0.02 (0.7)", "0.2 (0.3)"]
    widths = town(results, "tornado").query("period_s == 0").groupby("node").sa_g.agg(np.ptp)
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(widths.nlargest(2).tolist())


def test_the_disaggregation_puts_each_share_in_its_own_cell(results, figures):
    axes = figures["disaggregation-town-1"].axes[0]
    distances, magnitudes = ([float(x.get_text()) for x in axis.get_ticklabels()] for axis in (axes.xaxis, axes.yaxis))
    boxes = [path.get_extents() for path in axes.collections[0].get_paths()]
    cells = pd.DataFrame([(magnitudes[int(box.y0)], distances[int(box.x0)], box.width) for box in boxes])
    lengths = cells.groupby([0, 1])[2].sum()
    bins = town(results, "disaggregation").query(f"period_s == 0 and distance_low_km < {distances[-1]}")
    shares = bins.groupby(["magnitude_low", "distance_low_km"]).share.sum()
    assert shares.sum() > 0.98
    assert (lengths / lengths.max()).to_dict() == pytest.approx((shares / shares.max()).to_dict())


def test_the_usual_bins_of_magnitude_are_those_of_the_calculation(results, entries):
    lower_edges = town(results, "disaggregation").magnitude_low
    assert magnitude_edges_of(entries["town"].disaggregate, lower_edges) == [*sorted(set(lower_edges)), 7]


def test_a_map_across_180_degrees_has_each_site_in_its_place(results, figures):
    (image,) = figures["map-map"].axes[0].images
    assert image.get_extent() == pytest.approx([179.4375, 180.5625, -17.0625, -16.4375])
    means = table(results, "ground_motion").query("name == 'map' and model == 'mean'")
    sa_g = means.assign(east=means.longitude % 360).pivot(index="latitude", columns="east", values="sa_g").to_numpy()
    colours = figures["map-map"].axes[1]._colorbar.mappable.to_rgba(sa_g)
    assert np.allclose(image.get_array(), colours, atol=1e-6)


@pytest.mark.parametrize(
    ("longitudes", "is_profile", "is_map"),
    [([0, 1], False, False), ([0, 1, 3], True, False), ([0, 3, 1, 2], False, False), ([0, 3, 1, 2, 4], False, True)],
)
def test_listed_sites_are_a_profile_only_if_they_follow_a_line(entries, longitudes, is_profile, is_map):
    shown = EntryResults(entries["town"], None)
    vars(shown)["sites"] = pd.DataFrame({"longitude": longitudes, "latitude": 0.0})
    assert (shown.is_profile, shown.is_map) == (is_profile, is_map)


def test_the_report_opens_with_the_hazard_and_states_its_methods(results):
    page = lxml.html.parse(results / "report.html").getroot()
    rows = [[cell.text_content() for cell in row] for row in page.xpath("(//section//table)[1]/tbody/tr")]
    means = town(results, "ground_motion").query("model == 'mean'").set_index("period_s").sa_g
    assert [row[3] for row in rows[:4]] == ["PGA", "0.2 s", "1 s", "2 s"]
    assert [float(row[4]) for row in rows[:4]] == pytest.approx(means[[0, 0.2, 1, 2]].tolist(), rel=0.005)
    assert rows[4][1] == "45 sites" and rows[5][-1] == "no shaking is that likely"

    methods = page.xpath("//section[.//h2='Methods']")[0].text_content()
    for words in ("region Stable it uses CY14", "cut off at 3 sigma", "1,000 km", "McGuire, R. K.", "Hale, C."):
        assert words in methods
    assert "simulated" not in page.xpath("//section[.//h2='Hazard']")[0].text_content()


def test_what_rests_on_a_simulated_catalog_says_so(built):
    results = built("default")
    page = lxml.html.parse(results / "report.html").getroot()
    tables = page.xpath("//section[.//h2='Hazard']//*[table]") + page.xpath("(//section//table)[1]")
    assert len(tables) == 5 and all("rests on a simulated catalog" in each.text_content() for each in tables)
    drawn = list(results.glob("figures/hazard/*salt_lake_city*.svg"))
    assert len(drawn) == 7 and all("(simulated data)" in path.read_text() for path in drawn)
    assert all("simulated" not in path.read_text() for path in results.glob("figures/hazard/offset*.svg"))


def test_the_workbook_names_a_table_that_is_too_long_and_does_not_read_it(results, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 5000)
    too_long = ["hazard_curves", "source_curves"]
    tables = stored(results, may_read_whole=set(workbook.SHEETS) - set(too_long))
    notes = workbook.write_workbook(tmp_path / "rates.xlsx", "zones", tables)
    book = CalamineWorkbook.from_path(tmp_path / "rates.xlsx")
    assert [note.split()[0] for note in notes] == too_long and not set(too_long) & set(book.sheet_names)
    assert [row[3] for row in book.get_sheet_by_name("about").to_python()[2:4]] == notes
    assert len(book.get_sheet_by_name("tornado").to_python()) == 1 + len(table(results, "tornado"))


def test_reading_some_rows_gives_what_filtering_the_whole_table_does(results, tmp_path):
    shares = table(results, "shares")
    path = tmp_path / "shares.parquet"
    with table_in_pieces("shares", path, {}) as append:
        for _, piece in shares.groupby(["name", shares.site // 10], sort=False):
            append(piece)
    wanted = shares.query("site in [1, 9, 33] and name == 'map'").reset_index(drop=True)
    pd.testing.assert_frame_equal(read_where(path, {"site": [1, 9, 33], "name": ["map"]}), wanted)
    assert list(read_where(path, {"site": []}).columns) == list(shares.columns)
    assert count_rows(path) == len(shares)


@pytest.mark.parametrize(
    ("header", "cell", "kind"),
    [("plant", "Chinshan", "unread_labels"), ("soil", "soft", "unread_columns"), ("depth", "30", "unread_columns")],
)
def test_only_an_unread_column_that_may_describe_the_ground_is_a_warning(entries, tmp_path, header, cell, kind):
    (tmp_path / "sites.csv").write_text(f"name,{header},longitude,latitude\nA,{cell},121,25\n")
    messages = []
    with keeping_warnings(messages):
        list_sites(entries["town"].model_copy(update={"sites": str(tmp_path / "sites.csv")}))
    assert [(message.kind, message.text.split()[-1]) for message in messages] == [(kind, header)]


def test_a_study_of_given_zones_opens_with_its_map_and_its_hazard_curve(results):
    page = lxml.html.parse(results / "report.html").getroot()
    captions = page.xpath("//div[@class='first']//img/@alt")
    assert len(captions) == 2 and captions[1].startswith("Mean hazard curves of town")
    assert page.xpath("//table[@class='headlines']//th/text()") == ["town: shaking (g), 2% in 50 years", "16% to 84%"]
