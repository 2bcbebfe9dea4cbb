"""Running and timing things for the benchmarks."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
BIN = Path(sys.executable).parent
PEER = ROOT / ".venv-peers" / "bin" / "python"


def scratch(name):
    folder = ROOT / ".bench" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def measure(command, folder, environment=None):
    """Wall seconds, the peak MB of the largest process, what it printed, and the CPU seconds of all its processes."""
    with (folder / "output.txt").open("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), cwd=folder, env=environment, stdout=output, stderr=subprocess.STDOUT
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        output.seek(0)
        printed = output.read()
    if status:
        raise SystemExit(f"{command} failed:\n{printed[-3000:]}")
    return seconds, usage.ru_maxrss / 1024, printed, usage.ru_utime + usage.ru_stime


def build(folder, study, *targets):
    if isinstance(study, dict):
        (folder / "study.yaml").write_text(json.dumps(study))
        study = "study.yaml"
    return measure([BIN / "seisrate", "run", study, *targets, "--cores", 2], folder)[:2]


def steps(folder):
    """Each job's seconds, start-up included, and peak MB."""
    found = {}
    for path in sorted(folder.glob("logs/*/*.benchmark.tsv"), key=os.path.getmtime):
        job = path.name.removesuffix(".benchmark.tsv")
        peak = re.search(r"Peak memory: (\d+)", path.with_name(f"{job}.log").read_text())[1]
        found[job] = float(path.read_text().splitlines()[1].split()[0]), int(peak)
    return found


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def report(what, figure, is_met=None):
    verdict = "" if is_met is None else "met" if is_met else "MISSED"
    print(f"{verdict:7}{what}: {figure}", flush=True)
