"""What the report says, for a reader who did not run it."""

import json
import re

import lxml.html
import numpy as np
import pandas as pd
import pytest
import yaml
from lxml import etree

from helpers import ROOT, table
from seisrate.publish.fit_areas import fit_areas
from seisrate.publish.report.answer import answer_section
from seisrate.publish.report.headlines import headlines
from seisrate.publish.report.page import Paragraph
from seisrate.publish.results import StoredTables
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE
from seisrate.study.load import load_study
from seisrate.tables.layout import TABLES


def page_of(results):
    page = lxml.html.parse(results / "report.html").getroot()
    for unread in page.xpath("//pre | //script | //style"):
        unread.drop_tree()
    return page


def rows_under(page, title):
    found = page.xpath("//section[1]//table[.//th[text()=$title]]", title=title)[0]
    return [[cell.text_content() for cell in row] for row in found.xpath(".//tbody/tr")]


def section_text(page, title):
    return page.xpath("//section[.//h2=$title]", title=title)[0].text_content()


def test_it_opens_with_the_rates_and_their_line(built):
    page = page_of(built("wasatch-front"))
    rates = rows_under(page, "Return period (years)")
    assert rates[0] == ["wasatch_front", "5", "0.0387", "0.0240", "0.0623", "25.9", "85.5"]
    _, _, a, b, _, m_max, *_ = rows_under(page, "a")[0]
    for row in rates:
        on_the_line = 10 ** (float(a) - float(b) * float(row[1])) - 10 ** (float(a) - float(b) * float(m_max))
        assert float(row[2]) == pytest.approx(on_the_line, rel=0.012)  # a and b are printed to three decimals
    assert rows_under(page, "Years")[0][0] == "region"


def test_zones_that_tile_a_region_add_up_to_its_line(built):
    page = page_of(built("default"))
    rates = rows_under(page, "Return period (years)")
    assert [row[1:7] for row in rates[:3]] == [row[1:7] for row in rates[3:]]
    whole, zones = rows_under(page, "a")
    assert whole[1:5] == zones[1:5]


def test_the_methods_are_the_studys_own(built):
    default, wasatch = (section_text(page_of(built(name)), "Methods") for name in ("default", "wasatch-front"))
    for words in ("Arabasz, W. J. (2013)", "Frankel, A. (1995)", "M 2.85 from 1981", "is shared among the bins"):
        assert words in default and words not in wasatch
    for words in ("No magnitude is converted", "M 2.85 from 1986", "share of its trace", "cut off at M 6.75"):
        assert words in wasatch and words not in default
    assert "N* = exp(−β²σ²/2)" in default


@pytest.mark.parametrize("name", ["default", "wasatch-front", "tree"])
def test_it_shows_no_raw_code_and_lists_what_it_cites(built, name):
    page = page_of(built(name))
    text = " ".join(page.itertext())
    assert (
        re.findall(
            r"`|\w>\w|rate\.point|largest_first|goodness_of_fit|poisson_\w+|\bnan\b|\b1 rows",
            text,
        )
        == []
    )
    assert re.findall(r"Title not known|\b1 x\b|\de[-+]\d\d\b", text) == []
    assert f"pandas {pd.__version__}" in text
    cited = " ".join(paragraph.text_content() for paragraph in page.xpath("//section[.//h2='Methods']/details/p"))
    listed = " ".join(page.xpath("//section//ul[@class='items']/li/text()"))
    assert set(re.findall(r"\(\d{4}\)", cited)) <= set(re.findall(r"\(\d{4}\)", listed))


def test_every_work_that_the_methods_can_cite_has_a_reference():
    works = yaml.safe_load((ROOT / "resources/references.yaml").read_text())
    paths = [*ROOT.glob("scripts/seisrate/publish/report/methods/*.py"), ROOT / "resources/scaling_laws.csv"]
    text = re.sub(r'"\n\s*f?"', "", " ".join(path.read_text() for path in paths))
    for citation in sorted([*works["read"], *works["second_hand"]], key=len, reverse=True):
        text = text.replace(citation, "")
    assert re.findall(r".{20}\(\d{4}\)", text) == []


def test_the_default_study_has_no_warning_or_placeholder_and_exports_every_fault(built):
    results = built("default")
    receipts = [json.loads(path.read_text()) for path in results.glob("provenance/*.json")]
    assert [warning for receipt in receipts for warning in receipt["warnings"]] == []
    sources = table(results, "sources")
    assert len(sources) == 7 and sources.placeholders.isna().all()
    exported = {source.get("name") for source in etree.parse(results / "export/source_model.xml").iter()}
    assert set(sources.source) <= exported


def headlines_of(page):
    rows = page.xpath("//table[@class='headlines']//tr[count(td)=3]")
    return {row[0].text: (row[1].text, row[2].text) for row in rows}


def test_the_first_screen_has_the_numbers_of_the_tables(built):
    results = built("default")
    page = page_of(results)
    shown = {
        what: [float(n) for n in [value, *span.split(" to ")]] for what, (value, span) in headlines_of(page).items()
    }

    rate = table(results, "rates").query("fit == 'extended_utah' and magnitude == 5").iloc[0]
    expected = rate[["annual_rate", "annual_rate_low", "annual_rate_high"]].tolist()
    assert shown["extended_utah: M ≥ 5 a year"] == pytest.approx(expected, rel=0.005)
    region = table(results, "probabilities").query("kind == 'region' and years == 50 and magnitude == 6.75").iloc[0]
    expected = (100 * region[["probability", "probability_low", "probability_high"]]).tolist()
    assert shown["At least one M ≥ 6.75 in the region"] == pytest.approx(expected, abs=0.05)
    curves = table(results, "fractiles").query("period_s == 0 and annual_rate > 0")
    for fractile, level_g in zip((0.05, 0.95), shown["PGA"][1:], strict=True):
        curve = curves[curves.fractile == fractile]
        assert level_g == pytest.approx(np.interp(-0.000404, -curve.annual_rate, curve.sa_g), abs=0.005)

    assert len(page.xpath("//div[@class='first']//img")) == 2 and not page.xpath("//section/details[@open]")
    assert "simulated" in page.xpath("//header/p[@class='mark']")[0].text
    assert {link[1:] for link in page.xpath("//nav//@href")} <= set(page.xpath("//section/@id | //h3/@id"))


def test_a_cross_check_that_disagrees_says_what_that_means(built):
    page = page_of(built("default"))
    assert "they differ by 2.8 sigmas, as chance does in about 1 sound catalog in 200" in section_text(page, "Results")
    assert re.search("no solution for three_zones/West.*changes no rate", section_text(page, "Recurrence"))


def test_a_rate_of_all_earthquakes_is_named_and_its_probabilities_are_marked(built):
    results = built("default")
    study, _ = load_study(ROOT / "config/default.yaml")

    def path(name):
        return results / TABLES[name].path()

    def read(name):
        rows = table(results, name)
        return rows.assign(events=rows.events.replace("mainshocks", "all")) if "events" in rows else rows

    tables = StoredTables(lambda name: path(name).exists(), read, path)
    shaking, probabilities, rates = headlines(study, tables)
    assert CLUSTERED_NOTE in shaking.note and CLUSTERED_NOTE in probabilities.note
    assert rates.title == "Fitted rates of all earthquakes"
    blocks = answer_section(study, tables, fit_areas(tables, study.export.nrml)).blocks
    (rates_table,) = (block for block in blocks if "Annual rate" in getattr(block, "headers", []))
    assert all(row[6].endswith("‡") for row in rates_table.rows)
    assert Paragraph(f"A row marked ‡ {CLUSTERED_NOTE}.") in blocks
