import os
import subprocess
import sys
import zipfile

from helpers import ROOT, hashes, run, table


def installed_wheel(tmp_path):
    """Its folder, and a function that runs its command."""
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")

    def seisrate(*words):
        command = [sys.executable, "-c", "from seisrate.cli.main import main; main()", *words]
        return subprocess.check_output(
            command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, text=True, stderr=subprocess.STDOUT
        )

    return site, seisrate


def test_a_wheel_works_outside_the_checkout(tmp_path):
    site, seisrate = installed_wheel(tmp_path)
    assert (site / "seisrate/py.typed").exists()
    planned = seisrate("run", "-n", "--verbose")
    assert "results/default/report.html" in planned and "results/my-study" not in planned
    assert str(site) in seisrate("docs") and "`bin_width`" in seisrate("docs", "keys")
    assert seisrate("docs", "tutorial") == (ROOT / "docs/tutorial.md").read_text()
    seisrate("init", "mine")
    study = tmp_path / "mine/study.yaml"
    study.write_text(study.read_text().replace("relations: as_reported", "relations: utah"))
    (site / "seisrate/bundle/resources/relations/utah.csv").write_text(
        (ROOT / "resources/relations/utah.csv").read_text().replace("CR-3", "own")
    )
    assert "simulated" in seisrate("run", "mine/study.yaml", "recurrence")
    assert "own" in set(table(tmp_path / "results/mine", "uniform").basis)
    assert abs(table(tmp_path / "results/mine", "fits").b_value[0] - 1) < 0.15


def test_an_archive_of_the_checkout_verifies_from_a_wheel(built, tmp_path):
    results = built("carson-kings")
    run(results.parents[1], "archive", ROOT / "config/carson-kings.yaml", tmp_path / "study.zip")
    _, seisrate = installed_wheel(tmp_path)
    names = [name for name in hashes(results) if not name.endswith(".snakemake_timestamp")]
    assert "report.html" in names and f"{len(names)} files have the same bytes" in seisrate("verify", "study.zip")
