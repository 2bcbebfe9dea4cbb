"""What the tests share: the real data, small made-up catalogs, and ways to run the product."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlparse

import numpy as np
import pandas as pd
import pytest

from seisrate.catalog.magnitudes.homogenise import convert
from seisrate.catalog.merge.events import merge
from seisrate.catalog.reading.relation_files import read_outlines
from seisrate.catalog.simulate import gutenberg_richter
from seisrate.faults.probabilities.table import probabilities
from seisrate.faults.reading.section import parse_faults
from seisrate.faults.tables.all_tables import rate_faults
from seisrate.pipeline.job import Job
from seisrate.pipeline.plan import plan, step_of
from seisrate.pipeline.step import parse_settings
from seisrate.pipeline.trial import load_script
from seisrate.publish.model.cap import Cap
from seisrate.publish.model.source_parts import source_parts
from seisrate.readers.ingest import read_catalog
from seisrate.study.faults import Faults
from seisrate.study.load import load_study
from seisrate.study.merge import Merge
from seisrate.study.outlines import shape_if_given
from seisrate.tables.layout import TABLES
from seisrate.tables.parquet import read_table

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent
AFTER_THE_FITS = {
    "rank_review",
    "cross_check_fits",
    "diagnose_fits",
    "vary_fits",
    "evaluate_model",
    "build_source_model",
    "export_results",
    "draw_figures",
    "write_report",
}


def need(is_there, what):
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not here")


def shared(name):
    path = ROOT.parent / "shared" / name
    need(path.exists(), f"../shared/{name}")
    return path


def run(folder, *words, fails=False, program="seisrate", **options):
    """What the command printed. It must succeed, or fail without a traceback."""
    command = [str(BIN / program), *map(str, words)]
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert "Traceback" not in done.stdout and bool(done.returncode) == fails, done.stdout
    return done.stdout


def fresh_copy(tmp_path):
    """The product in another place, with every file newer than the results."""
    for name in ("scripts", "workflow", "resources", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / "copy" / name, copy_function=shutil.copy)
    shutil.copy(ROOT / "Snakefile", tmp_path / "copy")
    return tmp_path / "copy"


def run_snakemake(folder, product, **options):
    words = ["-s", product / "Snakefile", "-c1", "recurrence", "--configfile", "study.yaml"]
    return run(folder, *words, program="snakemake", **options)


def compute(folder, study="study.yaml", also=()):
    """A study's scripts as far as the fits, and those in `also`, in this process. Returns what they said.

    It spares a test of the science the start-up of a dozen processes.
    """
    loaded, data_dir = load_study(folder / study)
    results, earlier, said = folder / "results" / loaded.name, {}, []
    for name, stamp in plan(loaded, data_dir).items():
        step = step_of(name)
        if step.name in AFTER_THE_FITS - {*also, *(["build_source_model"] if "export_results" in also else [])}:
            continue
        job = Job(name, stamp, data_dir, results, dict(earlier))
        with job.running():
            load_script(step.script)["main"](job, parse_settings(step.settings_type, stamp.settings))
            job.commit(receipt := job.write_receipt())
        earlier |= {output: results / output for output in receipt.outputs}
        said += [*receipt.summary, *(f"Warning: {warning}" for warning in receipt.warnings)]
    return "\n".join(said)


def jobs_run(printed):
    return {line.split(":")[0] for line in printed.splitlines() if ": done in " in line}


def table(results, name, source=""):
    return read_table(results / TABLES[name].path(source))


def hashes(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def read(content, **settings):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "catalog")).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_catalog(path, **settings)


def merged(edits=(), header="id,time,latitude,longitude,magnitude", settings=None, **sources):
    found = {name: read("\n".join([header, *rows])) for name, rows in sources.items()}
    return merge({name: (own.records, own.measures) for name, own in found.items()}, settings or Merge(), edits)


def quakes(years, magnitude, sigma=0.0, rounding=0.01, longitude=0.0, latitude=0.0):
    """A declustered table of simulated mainshocks."""
    time = ((np.asarray(years) - 1970) * 365.2425 * 86400e6).astype(np.int64).view("datetime64[us]")
    ids = pd.Series(np.arange(len(time))).astype("str")
    sizes = {"magnitude": np.asarray(magnitude, float), "sigma": sigma, "rounding": rounding}
    return pd.DataFrame(
        {
            "event_id": ids,
            "source": "sim",
            "time": time,
            "longitude": longitude,
            "latitude": latitude,
            "depth_km": 5.0,
            **sizes,
            "is_mainshock": True,
        }
    )


def small_study(folder, count=400, **sections):
    """A simulated catalog of events far apart, and a study of it. Returns the study as a dict."""
    rng = np.random.default_rng(5)
    days = np.datetime64("1990-01-01T00:00:00") + np.sort(rng.integers(0, 30 * 365 * 86400, count))
    sizes = gutenberg_richter(rng, count, 1, 2.5, 6.5)
    rows = [
        f"e{n},{day},{n % 20 * 2},{n // 20 * 2},5,{size:.2f}"
        for n, (day, size) in enumerate(zip(days, sizes, strict=True))
    ]
    (folder / "a.csv").write_text("\n".join(["id,time,latitude,longitude,depth,mag", *rows]) + "\n")
    fit = {"name": "all", "bin_width": 0.5, "m_max": 7, "completeness": [{"magnitude": 3, "start": 1990}]}
    catalog = {"sources": [{"name": "a", "path": "a.csv"}], "magnitudes": {"default_sigma": 0.2}}
    return write_study(
        folder,
        {"name": "small", "period": {"start": 1990, "end": 2020}, "catalog": catalog, "recurrence": [fit], **sections},
    )


def tree_study(folder):
    """The small study, with a grid, two backgrounds and two alternatives."""
    study = small_study(folder, name="tree")
    study["recurrence"][0]["region"] = {"west": -1, "east": 39, "south": -1, "north": 39}
    study["catalog"]["alternatives"] = [
        {"name": "linked", "weight": 0.3, "decluster": {"method": "reasenberg"}},
        {"name": "vague", "weight": 0.2, "magnitudes": {"default_sigma": 0.4}},
    ]
    skill = {"learn_end": 2010, "trials": [{"kernel": "adaptive", "neighbour": 3}]}
    smoothing = {"kernel": "fixed", "distance_km": 150}
    study["grids"] = [
        {"name": "g", "fit": "all", "spacing_degrees": 1, "smoothing": smoothing, "floor": 0.01, "skill": skill}
    ]
    backgrounds = [{"fits": ["all"], "weight": 0.4}, {"grid": "g", "weight": 0.6}]
    study["export"] = {"nrml": {"m_min": 5, "background": backgrounds}, "csep": {"years": 5}}
    return write_study(folder, study)


def write_study(folder, study):
    (folder / "study.yaml").write_text(json.dumps(study, indent=1))
    return study


def tree(*pairs):
    return [{"value": value, "weight": weight} for value, weight in pairs]


def rate_section(section, locate=Path):
    """A `faults` section, read and rated."""
    return rate_faults(parse_faults(section, locate), section, shape_if_given(section.region, locate))


def parts_of(tables, in_region=None):
    """The table `source_parts` of some rated faults that have no background."""
    return source_parts(tables, [], Cap(), None, [], in_region)


def fault_probabilities(tables, windows_years, thresholds, **options):
    return probabilities(parts_of(tables), tables["sources"], tables["branches"], windows_years, thresholds, **options)


def convert_with(events, measures, relations, settings):
    """`convert`, with the outlines that the relations name."""
    return convert(events, measures, relations, settings, read_outlines(relations or [], {}))


def rated(*sources, locate=Path, **section):
    return rate_section(Faults.model_validate({"sources": list(sources), **section}), locate).tables


@contextmanager
def serving(answer):
    """A server on loopback. `answer(path, query)` gives a status, a body, and any headers as pairs."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlparse(self.path)
            status, body, *headers = answer(address.path, dict(parse_qsl(address.query)))
            self.send_response(status)
            for name, value in headers:
                self.send_header(name, value)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
