"""A study file loads, or is refused with its line, its key and a remedy."""

import pytest

from helpers import ROOT, shared
from seisrate.errors import InputError
from seisrate.study.load import StudyError, load_study

CATALOG = "catalog: {sources: [{name: a, path: a}]}"
FIT = "{name: all, bin_width: 1, m_max: 7, completeness: [{magnitude: 3, start: 1960}]}"


def loaded(tmp_path, content):
    (tmp_path / "study.yaml").write_text(content)
    study, _ = load_study(tmp_path / "study.yaml")
    return study


def test_every_study_loads():
    checks = ["fault-checks", "hazard-checks", "usgs-declustering"]
    regions = ["italy", "southern-california", "utah-published", "utah-raw"]
    paths = [shared(f"studies/{name}.yaml") for name in [*checks, *regions]]
    for path in [*paths, *(ROOT / "config").glob("*.yaml")]:
        study, _ = load_study(path)
        assert study.name == path.stem


def test_no_is_a_name(tmp_path):
    study = loaded(tmp_path, "name: s\nfaults: {rigidity_pa: 3e10, sources: [{name: NO}]}")
    assert study.faults.sources[0].name == "NO"


def test_a_fit_takes_from_the_study_only_what_it_lacks(tmp_path):
    own_end = FIT.replace("name: all", "name: early, end: 2000")
    study = loaded(tmp_path, f"name: s\nperiod: {{end: 2020}}\n{CATALOG}\nrecurrence: [{FIT}, {own_end}]")
    assert [fit.end for fit in study.fit_entries()] == [2020, 2000]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "name: s\ncatalog:\n  sources: [{name: a, path: a}]\n  declustr: {}",
            "line 4: catalog.declustr: unknown key. Did you mean 'decluster'",
        ),
        ("name: s\nname: t", "line 2"),
        ("name: [", "line"),
        ("period: {start: 1}", "name: is missing"),
        ("name: s\nperiod: {start: 2001-02-30}", "not on the calendar"),
        ("name: s\ncatalog: {region: x, sources: [{name: a, path: a}]}", "no region 'x'"),
        ("name: !!python/object/apply:os.getcwd []", "line 1"),
        ("name: s\nregions: {a: {west: 1, east: 2}}", "give `west`, `east`, `south` and `north`"),
        (f"name: s\nrecurrence: [{FIT}]", "need a `catalog` section"),
        (f"name: s\nperiod: {{start: 1970}}\n{CATALOG}\nrecurrence: [{FIT}]", "1960, before `period.start`"),
        (f"name: s\n{CATALOG}\nrecurrence: [{FIT}]\nexport: {{nrml: {{fits: al}}}}", "Did you mean 'all'"),
    ],
)
def test_bad_studies(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, content)


def test_a_misspelt_key_is_reported_before_the_key_that_it_leaves_missing(tmp_path):
    with pytest.raises(StudyError, match="nmae: unknown key") as refusal:
        loaded(tmp_path, "nmae: s")
    assert "name: is missing" in refusal.value.problems[1]
