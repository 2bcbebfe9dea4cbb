"""The worked examples of the docs give what the pages say that they give."""

import re
import shutil

import pytest

from helpers import ROOT, run, shared, table


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S)


def run_block(folder, block):
    printed = ""
    for line in block.splitlines():
        program, *words = line.split()
        if program == "cp":
            shutil.copy(folder / words[0], folder / words[1])
        else:
            printed += run(folder, *[ROOT / word if word.startswith("config/") else word for word in words])
    return printed


def assert_shows(shown, printed):
    assert [line for line in shown.splitlines() if line not in ["...", *printed.splitlines()]] == []


def assert_shows_what_was_printed(page, printed):
    assert_shows(blocks(page, "text")[0], printed)


def assert_shows_the_warnings(shown, printed):
    warnings = [line for line in printed.splitlines() if line.startswith("  Warning")]
    assert_shows(shown, printed)
    assert [line for line in warnings if line not in shown.splitlines()] == []


def test_the_tutorial(tmp_path):
    shutil.copy(shared("data/formats/isc-gem.csv"), tmp_path / "isc-gem.csv")
    first_study, depths, named_table, changed_row, longer_period = blocks("tutorial", "yaml")
    read, first_run, second_run, copy, third_run, trace, tag, update, hand_over = blocks("tutorial", "sh")
    first_shown, second_shown, third_shown, causes_shown, verdict_shown = blocks("tutorial", "text")
    study = tmp_path / "study.yaml"
    years = tmp_path / "completeness.yaml"

    run_block(tmp_path, read)
    study.write_text(first_study)
    assert_shows_the_warnings(first_shown, run_block(tmp_path, first_run))
    study.write_text(first_study + depths)
    assert_shows_the_warnings(second_shown, run_block(tmp_path, second_run))

    run_block(tmp_path, copy)
    study.write_text(study.read_text().replace("    completeness: estimate\n", named_table))
    years.write_text(re.sub(r"  - {magnitude: 5.75.*\n", changed_row, years.read_text()))
    assert_shows_the_warnings(third_shown, run_block(tmp_path, third_run))
    assert "Role: mainshock" in run_block(tmp_path, trace)

    run_block(tmp_path, tag)
    study.write_text(re.sub(r"period: .*\n", longer_period, study.read_text()))
    assert_shows(causes_shown, run_block(tmp_path, update))
    assert_shows(verdict_shown, run_block(tmp_path, hand_over))


@pytest.mark.parametrize(
    ("page", "kind", "file"),
    [
        ("faults", "yaml", "study.yaml"),
        ("hazard", "yaml", "study.yaml"),
        ("near-fault", "yaml", "study.yaml"),
        ("formats", "csv", "old.csv"),
    ],
)
def test_a_page_that_starts_from_one_file(tmp_path, page, kind, file):
    (tmp_path / file).write_text(blocks(page, kind)[0])
    assert_shows_what_was_printed(page, run_block(tmp_path, blocks(page, "sh")[0]))
    if page == "faults":
        assert table(tmp_path / "results/one-fault", "branches").annual_rate.round(6).tolist() == [
            0.001340,
            0.000943,
            0.000738,
        ]


def test_the_catalog_page(built):
    assert_shows_what_was_printed("catalog", run_block(built("default").parents[1], blocks("catalog", "sh")[0]))


def test_the_recurrence_page(built):
    page = (ROOT / "docs/recurrence.md").read_text()
    for row in table(built("utah-published"), "bins").query("fit == 'wasatch_front'").itertuples():
        assert f"| {row.m_low} | {row.years} | {row.count} | {row.n_star:.2f} | {row.expected:.2f} |" in page


def test_the_completeness_page(built):
    page = (ROOT / "docs/completeness.md").read_text()
    proposed = table(built("utah-published"), "proposed_completeness").query("fit == 'wasatch_front' and m_low < 7")
    for row in proposed.itertuples():
        assert re.search(rf"\| {row.m_low} \| \d+ \| {row.start_year:g} \| \d+ \| {row.given_start_year:g} \|", page)


def test_the_updates_page(tmp_path):
    first_build, second_build = blocks("updates", "sh")[:2]
    run_block(tmp_path, first_build)
    study = tmp_path / "study.yaml"
    study.write_text(study.read_text().replace("start: 1981", "start: 1985"))
    assert_shows_what_was_printed("updates", run_block(tmp_path, second_build))
