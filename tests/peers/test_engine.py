"""The exported job, in the real engine. `CI=1` keeps it from calling its makers' server."""

import os
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from openquake.hazardlib import nrml, sourceconverter

from helpers import BIN, ROOT, run, table


def run_engine(export, folder, **changed_keys):
    """The mean hazard curves of a copy of the job, from west to east."""
    job = shutil.copytree(export, folder / "job") / "job.ini"
    for name, value in changed_keys.items():
        job.write_text(re.sub(rf"(?m)^{name} = .*", f"{name} = {value}", job.read_text()))
    (folder / "oqdata").mkdir()
    environment = os.environ | {
        "CI": "1",
        "OQ_DISTRIBUTE": "no",
        "OQ_DATADIR": str(folder / "oqdata"),
    }
    command = [BIN / "oq", "run", "job.ini", "--exports", "csv"]
    done = subprocess.run(command, cwd=job.parent, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    (curves,) = job.parent.glob("openquake_output/hazard_curve-mean-PGA*.csv")
    return pd.read_csv(curves, comment="#").filter(like="poe").to_numpy()


def read_sources(path):
    converter = sourceconverter.SourceConverter(1, 2, width_of_mfd_bin=0.1, area_source_discretization=10)
    return [source for group in nrml.to_python(str(path), converter) for source in group]


def rate_above(sources, magnitude):
    return sum(rate for source in sources for m, rate in source.get_annual_occurrence_rates() if m > magnitude)


def test_the_australian_job(built, tmp_path):
    results = built("australia", "export")
    fitted = table(results, "rates").query("magnitude == 5").annual_rate.sum()
    assert rate_above(read_sources(results / "export/source_model.xml"), 5) == pytest.approx(fitted, rel=0.01)

    far_at_sea, perth, adelaide = run_engine(results / "export", tmp_path, sites="90 -60, 115.9 -31.9, 138.6 -34.9")

    print(adelaide, perth)
    assert adelaide[0] > 0.1 and perth[0] > 0.1 and not far_at_sea.any()
    assert (np.diff(adelaide) <= 0).all()


def test_the_job_of_holes_parts_and_180_runs_unchanged(tmp_path):
    run(tmp_path, "run", ROOT / "tests/recurrence/cases/shapes.yaml", "export")
    (curve,) = run_engine(tmp_path / "results/shapes/export", tmp_path)
    assert 0.5 < curve[0] <= 1
