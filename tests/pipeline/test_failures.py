"""Interruptions, damage and bad input: a clear message or the right result, never a wrong one."""

import json
import os
import resource
import signal
import subprocess
import threading
import time
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from helpers import BIN, hashes, run, serving, small_study, write_study

MOMENTS = (np.arange(8) + np.random.default_rng(8).uniform(0, 1, 8)) / 8  # One in each eighth of the build.
JOBS = ["ingest_source.a", "merge_records"]


@pytest.mark.parametrize("moment", MOMENTS)
def test_killed_at_any_moment(built, tmp_path, moment):
    """The moment is counted in jobs, so that it falls inside the build on any machine. Half leave their job running."""
    small_study(tmp_path)
    before, (number, part) = (tmp_path / "a.csv").read_bytes(), divmod(moment * len(JOBS), 1)
    process = subprocess.Popen(
        [BIN / "seisrate", "run", "merge"], cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True
    )
    signs = [tmp_path / ".snakemake/seisrate/lock", *(tmp_path / f"logs/small/{job}.log" for job in JOBS)]
    while not signs[int(number) + (part > 0.5)].exists():
        assert process.poll() is None
        time.sleep(0.005)
    time.sleep((part - 0.5) * 0.5 if part > 0.5 else part * 2)
    (os.kill if int(moment * 1000) % 2 else os.killpg)(process.pid, signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    run(tmp_path, "run", "merge")
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    found = hashes(tmp_path / "results/small")
    assert "catalog/merged.parquet" in found and found.items() <= hashes(built("small", "recurrence")).items()
    assert (tmp_path / "a.csv").read_bytes() == before


def test_a_second_run_is_refused_while_the_first_lives(tmp_path):
    is_asked, may_answer = threading.Event(), threading.Event()

    def answer(*_):
        is_asked.set()
        may_answer.wait(120)
        return 404, b""

    with serving(answer) as url:
        write_study(
            tmp_path,
            {"name": "s", "catalog": {"sources": [{"name": "a", "path": "a.csv", "url": url, "sha256": "0" * 64}]}},
        )
        with subprocess.Popen([BIN / "seisrate", "run", "ingest"], cwd=tmp_path, stderr=subprocess.DEVNULL) as first:
            try:
                assert is_asked.wait(120)
                assert f"another run (process {first.pid}) is building" in run(tmp_path, "run", "ingest", fails=True)
            finally:
                may_answer.set()


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-100])


def with_weights(value):
    def edit(path):
        rows = pq.read_table(path)
        pq.write_table(
            rows.set_column(rows.column_names.index("n_star"), "n_star", pa.array([value] * len(rows))), path
        )

    return edit


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (cut_short, "is cut short"),
        (with_weights(-1.0), "does not fit its schema"),
        (with_weights(2.0), "is not the file that its step wrote"),
    ],
)
def test_a_damaged_intermediate(small, damage, cause):
    damage(small / "results/small/recurrence/n_star.parquet")
    for words in (["verify", "study.yaml"], ["run", "recurrence"]):
        assert (
            f"results/small/recurrence/n_star.parquet: {cause}" in (printed := run(small, *words, fails=True))
            and "b = " not in printed
        )


def test_a_deleted_intermediate_is_made_again(small):
    (small / "results/small/recurrence/n_star.parquet").unlink()
    assert "b = " in run(small, "run", "recurrence") and (small / "results/small/recurrence/n_star.parquet").exists()


def test_no_room_to_write(tmp_path):
    small_study(tmp_path, count=900)
    full = run(
        tmp_path,
        "run",
        "ingest",
        fails=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000)),
    )
    assert "records.parquet: cannot be written" in full and not hashes(tmp_path / "results")


@pytest.mark.parametrize(
    ("line", "source", "message"),
    [
        ("x,2000-01-01,95,0,5,3\n", {}, "source 'a': a.csv, line 402: latitude '95' is outside"),
        ("", {"path": "b*.csv"}, "source 'a': there is no file"),
        ("", {"colums": {}}, "catalog.sources[a].colums: unknown key. Did you mean 'columns'?"),
    ],
)
def test_one_message_and_nothing_half_written(tmp_path, line, source, message):
    study = small_study(tmp_path)
    study["catalog"]["sources"][0] |= source
    write_study(tmp_path, study)
    with (tmp_path / "a.csv").open("a") as file:
        file.write(line)
    printed = run(tmp_path, "run", "recurrence", fails=True)
    assert message in printed and printed.count("Error") == 1
    # Resolving the fits needs no catalog, and so may have finished meanwhile.
    assert set(hashes(tmp_path / "results")) in (
        set(),
        {"small/recurrence/zones.parquet", "small/provenance/resolve_fits.json"},
    )


def test_an_impossible_fit_leaves_the_old_rates_marked(small):
    before = hashes(small / "results/small/recurrence")
    study = json.loads((small / "study.yaml").read_text())
    study["recurrence"][0] |= {"bin_width": 3.5}
    write_study(small, study)
    assert "recurrence[all]: all " in run(small, "run", "recurrence", fails=True)
    assert hashes(small / "results/small/recurrence")["rates.parquet"] == before["rates.parquet"]
    assert "recurrence/rates.parquet" in (small / "results/small/OUT_OF_DATE.txt").read_text()
