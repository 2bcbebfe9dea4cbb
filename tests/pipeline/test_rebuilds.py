"""A change rebuilds what depends on it, and nothing else."""

import json
import os
import shutil
import subprocess
import sys

from helpers import ROOT, hashes, jobs_run, run, table, write_study
from seisrate.paths import PACKAGE
from seisrate.pipeline.code import files_used

RECURRENCE = {"mark_complete", "weigh_events", "fit_recurrence"}


def test_a_second_run_does_nothing_even_without_snakemakes_records(small):
    assert "all: b = " in (printed := run(small, "run", "recurrence")) and not jobs_run(printed)
    shutil.rmtree(small / ".snakemake")
    assert not jobs_run(run(small, "run", "recurrence"))


def test_a_changed_completeness_year(small):
    study = json.loads((small / "study.yaml").read_text())
    study["recurrence"][0]["completeness"][0]["start"] = 1995
    write_study(small, study)
    assert "b = " not in run(small, "run", "decluster")
    assert "fits[all].completeness[1].start" in run(small, "verify", "study.yaml", fails=True)
    assert (
        jobs_run(run(small, "run", "recurrence")) == RECURRENCE
        and table(small / "results/small", "bins").years[0] == 25
    )


def test_an_input_replaced_by_an_older_one(small):
    (small / "a.csv").write_text("".join((small / "a.csv").read_text().splitlines(True)[:-1]))
    os.utime(small / "a.csv", (1e9, 1e9))
    assert jobs_run(run(small, "run", "merge")) == {"ingest_source.a", "merge_records"}
    assert len(table(small / "results/small", "merged")) == 399


def test_an_edit_to_the_declustering_code(small, tmp_path):
    for name in ("scripts", "workflow", "resources", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / "copy" / name)
    shutil.copy(ROOT / "Snakefile", tmp_path / "copy")
    with (tmp_path / "copy/scripts/seisrate/catalog/decluster.py").open("a") as code:
        code.write("\n# an edit\n")
    printed = run(
        small, "-s", tmp_path / "copy/Snakefile", "-c1", "recurrence", "--configfile", "study.yaml", program="snakemake"
    )
    assert jobs_run(printed) == {"decluster_events", "write_ledger", *RECURRENCE}


def test_the_code_hash_covers_every_module_that_a_script_imports():
    listing = """
import ast, json, sys
tree = ast.parse(open(sys.argv[1]).read())
exec(compile(ast.Module([node for node in tree.body if isinstance(node, ast.ImportFrom)], []), "", "exec"))
print(json.dumps([module.__file__ for name, module in sys.modules.items() if name.startswith("seisrate.")]))
"""
    for rule in ("ingest_source", "convert_magnitudes", "rate_faults"):
        imported = json.loads(subprocess.check_output([sys.executable, "-c", listing, ROOT / f"scripts/{rule}.py"]))
        assert {path for path in imported if "__init__" not in path} <= set(map(str, files_used(rule)))
    assert {ROOT / "resources/formats/comcat.yaml", PACKAGE / "readers/formats/ndk.py"} <= files_used("ingest_source")


def test_nothing_of_the_default_leaks_into_a_users_study(tmp_path):
    write_study(
        tmp_path,
        {"name": "mine", "faults": {"sources": [{"name": "f", "magnitude": 7, "rate": {"annual_rate": 0.01}}]}},
    )
    printed = run(tmp_path, "-s", ROOT / "Snakefile", "-c2", "--configfile", "study.yaml", program="snakemake")
    assert jobs_run(printed) == {
        "rate_faults",
        "sum_probabilities",
        "draw_figures.faults",
        "export_results",
        "write_report",
    }
    page = (tmp_path / "results/mine/report.html").read_text()
    assert (
        table(tmp_path / "results/mine", "sources").source.tolist() == ["f"]
        and "simulated" not in page
        and "Recurrence</h2>" not in page
    )
    assert "needs a `catalog` section" in run(tmp_path, "run", "merge", fails=True)


def test_a_cluster_in_another_folder_gives_the_same_bytes(built, tmp_path):
    (submit := tmp_path / "submit").write_text(
        '#!/bin/sh\necho "$1" >> submitted\nsh "$1" >> jobs.log 2>&1 &\necho $!\n'
    )
    submit.chmod(0o755)
    cluster = [
        "--executor",
        "cluster-generic",
        "--cluster-generic-submit-cmd",
        submit,
        "--jobs",
        "2",
        "--seconds-between-status-checks",
        "1",
    ]
    run(tmp_path, "run", *cluster)
    assert hashes(tmp_path / "results/default") == hashes(built("default"))
    assert len((tmp_path / "submitted").read_text().splitlines()) == len(list(built("default").glob("provenance/*")))


def test_results_hold_no_path_of_this_machine_and_every_job_leaves_its_files(built):
    for results in (built("default"), built("utah")):
        files = [path for path in results.rglob("*") if path.is_file()]
        assert not [
            path
            for path in files
            if str(ROOT.parent).encode() + b"/" in path.read_bytes()
            or str(results.parent).encode() in path.read_bytes()
        ]
    logs = results.parents[1] / "logs" / "utah"
    assert all(
        (logs / f"{job.stem}.log").exists() and (logs / f"{job.stem}.benchmark.tsv").exists()
        for job in results.glob("provenance/*")
    )
