"""`completeness: PATH`."""

import pytest

from helpers import jobs_run, run, small_study, table, write_study
from seisrate.errors import InputError
from seisrate.study.load import load_study

PROPOSAL = "results/small/recurrence/proposed_completeness.yaml"
TWO_FITS = (
    "# For the fit 'all of it'\ncompleteness:\n  - {magnitude: 3, start: 1990}\n---\n"
    "# For the fit 'all'\ncompleteness:\n  - {magnitude: 3, start: 2000}\n  - {magnitude: 4.5, start: 1995}\n"
)


def load_with(folder, name, content):
    (folder / name).write_text(content)
    study = small_study(folder)
    study["recurrence"][0]["completeness"] = name
    write_study(folder, study)
    return load_study(folder / "study.yaml")[0].recurrence[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("two.yaml", TWO_FITS),
        ("list.yml", "- {magnitude: 4.5, start: 1995-01-01}\n- {magnitude: 3, start: 2000}"),
        ("table.csv", "Magnitude;Year\n3,0;2000\n4,5;1995"),
        ("two.csv", "fit,m_low,start_year\nall,3,2000\nall,4.5,1995\nother,3,1990"),
    ],
)
def test_each_form_gives_the_fits_own_rows(tmp_path, name, content):
    assert load_with(tmp_path, name, content).as_fit().start_years() == [2000] * 3 + [1995] * 5


def test_a_file_without_the_fit_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"recurrence\[all\].completeness: .*two.yaml: needs one table under"):
        load_with(tmp_path, "two.yaml", TWO_FITS.replace("'all'", "'other'"))


def test_the_proposal_may_be_named_where_it_lies_but_not_edited_there(tmp_path):
    study = small_study(tmp_path)
    study["recurrence"][0] |= {"completeness": "estimate", "m_min": 3}
    write_study(tmp_path, study)
    run(tmp_path, "run", "diagnostics")
    estimates = ["b_value", "b_sigma", "annual_rate", "count", "n_star"]
    estimated = table(tmp_path / "results/small", "fits")[estimates]

    for path in (PROPOSAL.replace("yaml", "parquet"), PROPOSAL):
        study["recurrence"][0]["completeness"] = path
        write_study(tmp_path, study)
        printed = run(tmp_path, "run", "diagnostics")
        assert table(tmp_path / "results/small", "fits")[estimates].equals(estimated)
    assert jobs_run(printed) == set()

    edited = (tmp_path / PROPOSAL).read_text().replace("1990", "1995")
    (tmp_path / PROPOSAL).write_text(edited)
    assert "has been edited" in run(tmp_path, "run", "diagnostics", fails=True)
    assert (tmp_path / PROPOSAL).read_text() == edited
