"""The docs and the layout keep up with the code."""

import re

from generate_docs import pages
from helpers import ROOT
from seisrate.faults.reading.laws import laws
from seisrate.readers.ingest import format_names


def test_the_generated_pages_are_current():
    assert all(path.read_text() == content for path, content in pages().items()), "run `make docs`"


def test_the_docs_name_every_format_law_and_rule():
    rules = [path.stem for path in (ROOT / "scripts").glob("*.py")]
    for page, names in (("formats", format_names()), ("faults", laws()), ("architecture", rules)):
        assert [name for name in names if name not in (ROOT / f"docs/{page}.md").read_text()] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        assert [
            link
            for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text())
            if not (page.parent / link).exists()
        ] == []
    named = {name for path in ROOT.glob("scripts/**/*.py") for name in re.findall(r"docs/\w+\.md", path.read_text())}
    assert [name for name in named if not (ROOT / name).exists()] == []
