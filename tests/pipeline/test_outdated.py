"""After a failed or a partial run, nothing old looks current."""

import pytest

import seisrate
from helpers import hashes, jobs_run, run, small_study, write_study


def test_what_is_left_behind_says_so_until_it_is_right_again(tmp_path):
    study = small_study(tmp_path)
    results = tmp_path / "results/small"
    assert "Out of date" not in run(tmp_path, "run")
    as_built = hashes(results)

    def change(**keys):
        write_study(tmp_path, study | {"recurrence": [study["recurrence"][0] | keys]})

    change(m_max=4)
    last_line = run(tmp_path, "run", fails=True).splitlines()[-1]
    assert last_line.startswith("Out of date: report.html, export/, recurrence/fits.parquet")
    assert "This report is out of date" in (results / "report.html").read_text()
    assert "is out of date" in run(tmp_path, "show", "fits").splitlines()[0]
    assert "out of date" not in run(tmp_path, "show", "declustered")
    with pytest.warns(seisrate.InputWarning, match="Out of date: report.html"):
        opened = seisrate.open_results(results)
    with pytest.raises(seisrate.InputError, match="'fits' is out of date"):
        opened.table("fits")

    change()
    assert jobs_run(run(tmp_path, "run", "recurrence")) >= {"mark_complete"}
    assert hashes(results) == as_built

    change(bin_width=0.25)
    run(tmp_path, "run", "decluster")
    with pytest.warns(seisrate.InputWarning, match="'fits' is out of date"):
        assert len(opened.table("fits")) == 1
    last_line = run(tmp_path, "run", "recurrence").splitlines()[-1]
    assert last_line.startswith("Out of date: report.html, export/") and "fits.parquet" not in last_line
    assert "This report is out of date" in (results / "report.html").read_text()
    assert "is not the file" not in run(tmp_path, "verify", "study.yaml", fails=True)
