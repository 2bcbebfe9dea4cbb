"""What the report says, for a reader who did not run it."""

import json
import re

import lxml.html
import pandas as pd
import pytest
import yaml
from lxml import etree

from helpers import ROOT, table


def page_of(results):
    page = lxml.html.parse(results / "report.html").getroot()
    for unread in page.xpath("//pre | //script | //style"):
        unread.drop_tree()
    return page


def rows_under(page, title):
    found = page.xpath("//section[1]//table[.//th[text()=$title]]", title=title)[0]
    return [[cell.text_content() for cell in row] for row in found.xpath(".//tbody/tr")]


def section_text(page, title):
    return page.xpath("//section[h2=$title]", title=title)[0].text_content()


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
    assert re.findall(r"`|\w>\w|rate\.point|largest_first|goodness_of_fit|poisson_\w+|\bnan\b|\b1 rows", text) == []
    assert f"pandas {pd.__version__}" in text
    cited = " ".join(paragraph.text_content() for paragraph in page.xpath("//section[h2='Methods']/p"))
    listed = " ".join(page.xpath("//ul[@class='items']/li/text()"))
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
