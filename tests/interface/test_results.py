"""`run` and `open_results`."""

import json

import pytest

import seisrate
from helpers import ROOT, hashes, run, small_study, write_study
from seisrate import InputError


def test_run_builds_what_is_stale_and_never_hands_out_an_outdated_table(small, monkeypatch):
    monkeypatch.chdir(small)
    study = json.loads((small / "study.yaml").read_text())
    study["recurrence"][0]["completeness"][0]["start"] = 1995
    study["catalog"]["magnitudes"]["convention"] = "expected"
    write_study(small, study)

    results = seisrate.run("study.yaml", "cull")
    with pytest.raises(InputError, match="'fits' is out of date"):
        results.table("fits")
    with pytest.raises(InputError, match="'offset' has not been built"):
        results.table("offset")

    seisrate.run(small, "recurrence", cores=1)
    assert results.table("bins").years[0] == 25
    assert len(results.table("records")) == 400
    assert "all: b = " in repr(results)
    assert "No problem" in run(small, "verify", "study.yaml")

    events = results.table("declustered")
    fit = seisrate.fit_weichert(events[events.is_mainshock], completeness={3: 1995}, end=2020, bin_width=0.5, m_max=7)
    assert fit.rate_above(3) == pytest.approx(results.table("fits").annual_rate[0])


def test_bad_input_raises_the_message_that_the_command_prints(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my data").mkdir()
    study = small_study(tmp_path / "my data")
    with (tmp_path / "my data/a.csv").open("a") as file:
        file.write("x,2000-01-01,95,0,5,3\n")
    write_study(tmp_path, study)
    for targets, message in [
        (["ingest"], r"^source 'a': a.csv, line 402: latitude '95' is outside.*\nUnreadable rows: 1.*go on.$"),
        (["recurence"], "Did you mean 'recurrence'"),
        (["faults"], "needs a `faults` section"),
        (["results/small/nothing.csv"], "no step writes results/small/nothing.csv"),
        (["--forceall"], "is not a target"),
    ]:
        with pytest.raises(InputError, match=message):
            seisrate.run("study.yaml", *targets, data_dir="my data")
    with pytest.raises(InputError, match="gone.yaml: cannot be read"):
        seisrate.run("gone.yaml")


def test_results_of_the_first_release_open_unchanged():
    folder = ROOT / "tests/compat/version_1/results/stored"
    before = hashes(folder)
    results = seisrate.open_results(folder)
    assert set(results.tables) == {path.stem for path in folder.rglob("*.parquet")}
    assert results.table("declustered").attrs["convention"] in ("observed", "expected")
    assert results.table("records", source="regional").file[0] == "simulated-regional.csv"
    assert hashes(folder) == before

    with pytest.raises(InputError, match="source: each source has a table 'records'. Choose from: national, regional"):
        results.table("records")
    with pytest.raises(InputError, match="no table 'fit'. Did you mean 'fits'"):
        results.table("fit")
    with pytest.raises(InputError, match="is not a results folder"):
        seisrate.open_results(folder.parent)


def test_an_edited_table_is_refused_and_names_stay_text(small):
    folder = (small / "results/small").rename(small / "results/<b>")
    (folder / "recurrence/fits.parquet").write_bytes((folder / "recurrence/fits.parquet").read_bytes() + b" ")
    results = seisrate.open_results(folder)
    with pytest.raises(InputError, match="fits.parquet"):
        results.table("fits")
    assert "&lt;b&gt;" in results._repr_html_()
