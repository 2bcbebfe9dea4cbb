"""The docs and the layout keep up with the code."""

import re
from collections import Counter

from generate_docs import pages
from helpers import ROOT
from seisrate.faults.reading.laws import laws
from seisrate.readers.ingest import format_names

LIBRARY = ROOT / "scripts/seisrate"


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


def test_a_class_name_has_one_meaning():
    names = Counter(
        name for path in LIBRARY.rglob("*.py") for name in re.findall(r"(?m)^class (\w+)", path.read_text())
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_no_folder_of_the_library_has_over_25_files():
    counts = Counter(path.parent for path in LIBRARY.rglob("*.py"))
    assert [folder for folder, count in counts.items() if count > 25] == []
