import doctest
import subprocess
import sys
import warnings

import seisrate
from helpers import ROOT, run


def test_the_page_runs_as_it_is_written(tmp_path, monkeypatch):
    run(tmp_path, "init")
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="ignore", category=seisrate.InputWarning):
        outcome = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 10
    assert outcome.failed == 0


def test_importing_loads_no_library():
    code = "import sys; before = set(sys.modules); import seisrate; print(*set(sys.modules) - before)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {name.split(".")[0] for name in loaded} - sys.stdlib_module_names == {"seisrate"}


def test_every_offered_name_is_there_and_documented():
    page = (ROOT / "docs/python.md").read_text()
    for name in set(dir(seisrate)) - {"__version__"}:
        assert getattr(seisrate, name).__doc__
        assert name in page
    assert not hasattr(seisrate, "fit_aki")
