import pytest

from helpers import ROOT, shared
from seisrate.errors import InputError
from seisrate.study.load import load_study


def loaded(tmp_path, content):
    (tmp_path / "study.yaml").write_text(content)
    return load_study(tmp_path / "study.yaml")[0]


def test_every_study_loads():
    checks = ["fault-checks", "hazard-checks", "usgs-declustering"]
    regions = ["italy", "southern-california", "utah-published", "utah-raw"]
    paths = [shared(f"studies/{name}.yaml") for name in [*checks, *regions]]
    for path in [*paths, *(ROOT / "config").glob("*.yaml")]:
        assert load_study(path)[0].name == path.stem


def test_no_is_a_name(tmp_path):
    assert (
        loaded(tmp_path, "name: s\nfaults: {rigidity_pa: 3e10, sources: [{name: NO}]}").faults.sources[0].name == "NO"
    )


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
    ],
)
def test_bad_studies(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        loaded(tmp_path, content)
