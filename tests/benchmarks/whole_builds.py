"""Whole builds, beside those of the latest release. The sides take turns, since the machine's speed drifts."""

import statistics
import sys
import time

import pandas as pd
import yaml
from measuring import BIN, ROOT, SHARED, build, measure, report, scratch

from seisrate.history.store import History

sys.path.insert(0, str(ROOT / "tests" / "compat"))
from released import environment_for, released_checkout  # noqa: E402

REPEATS = 3


def build_with(checkout, folder, study, *words):
    """Wall seconds, CPU seconds and peak MB."""
    command = [sys.executable, "-c", "from seisrate.cli.main import main; main()", "run", study, *words, "--cores", 2]
    seconds, peak, _, cpu_seconds = measure(command, folder, environment_for(checkout))
    return seconds, cpu_seconds, peak


def medians(runs):
    return [statistics.median(values) for values in zip(*runs, strict=True)]


def against_release(what, released, current, most_times):
    (released_wall, released_cpu, _), (wall, cpu, _) = medians(released), medians(current)
    figure = (
        f"{cpu:.1f} s of CPU against the release's {released_cpu:.1f} s, {cpu / released_cpu:.2f} times; "
        f"{wall:.1f} s against {released_wall:.1f} s by the clock"
    )
    report(what, figure, cpu <= most_times * released_cpu)


def first_run():
    release = released_checkout()
    data = ("--config", f"data_dir={SHARED / 'data'}")
    released, default, wasatch = [], [], []
    for _ in range(REPEATS):
        released.append(build_with(release, scratch("first_run"), release / "config/default.yaml"))
        default.append(build_with(ROOT, scratch("first_run"), ROOT / "config/default.yaml"))
        wasatch.append(build_with(ROOT, scratch("first_run"), ROOT / "config/wasatch-front.yaml", *data))
    against_release("The default study", released, default, most_times=1.5)
    ratio = medians(wasatch)[0] / medians(default)[0]
    report("The Wasatch Front", f"{medians(wasatch)[0]:.1f} s, {ratio:.2f} times the default", ratio <= 1.5)


def national():
    study = SHARED / "studies" / "southern-california.yaml"
    released, current, released_rest, rest = [], [], [], []
    for _ in range(REPEATS):
        for checkout, to_rates, after in ((released_checkout(), released, released_rest), (ROOT, current, rest)):
            folder = scratch("national")
            to_rates.append(build_with(checkout, folder, study, "recurrence"))
            after.append(build_with(checkout, folder, study))
    size = (folder / "results/southern-california/report.html").stat().st_size / 1e6
    scratch("national")
    against_release("Southern California to the rates", released, current, most_times=1.25)
    report("  its memory", f"{medians(current)[2]:.0f} MB against {medians(released)[2]:.0f} MB")
    against_release("  all the rest", released_rest, rest, most_times=1.25)
    (rates_wall, rates_cpu, _), (rest_wall, rest_cpu, _) = medians(current), medians(rest)
    figure = (
        f"{rest_wall:.1f} s against {rates_wall:.1f} s to the rates, {rest_wall / rates_wall:.2f} times; "
        f"{rest_cpu:.1f} s against {rates_cpu:.1f} s of CPU"
    )
    report("  the checks, the report and the exports", figure, rest_wall <= rates_wall)
    report("  its report", f"{size:.1f} MB", size < 10)


def history():
    """Keeping is timed by itself, since it is smaller than the drift between two builds."""
    folder = scratch("history")
    study = yaml.safe_load((SHARED / "studies" / "southern-california.yaml").read_text())
    study["data_dir"] = str(SHARED / "data")
    results, kept = folder / "results" / study["name"], History(folder / "history" / study["name"])
    seconds = 0
    for target in ("recurrence", "all"):
        seconds += build(folder, study, target)[0]
        latest = kept.build(kept.numbers()[-1])
        sources = {file_hash: kept.path_of(file_hash) for file_hash in latest.stored}
        sources |= {file_hash: results / name for name, file_hash in latest.files.items()}
        began = time.perf_counter()
        History(scratch("history_copy")).keep(latest, sources)
        keeping = time.perf_counter() - began
        megabytes = sum(path.stat().st_size for path in sources.values()) / 1e6
        figure = f"{keeping:.2f} s for {megabytes:.0f} MB, {keeping / (seconds - keeping):.1%} of the build"
        report(f"Keeping Southern California's build of `{target}`", figure, keeping < 0.1 * (seconds - keeping))

    largest = pd.read_parquet(results / "catalog/uniform.parquet").nlargest(3, "magnitude").event_id.tolist()
    (folder / "edits.csv").write_text(f"action,record,field,value,reason\ncorrect,{largest[2]},magnitude,6.5,a trial\n")
    study["catalog"]["merge"] = study["catalog"].get("merge", {}) | {"edits": "study:edits.csv"}
    before = {path.name for path in kept.folder.glob("files/*/*")}
    build(folder, study)
    added = [path for path in kept.folder.glob("files/*/*") if path.name not in before]
    changed = kept.build(3).stored - kept.build(2).stored
    figure = f"{len(added)} of {len(kept.build(3).stored)} files, {sum(p.stat().st_size for p in added) / 1e6:.0f} MB"
    report("  a build after one edit adds", figure, {path.name for path in added} == changed)

    diff_seconds, peak, _, _ = measure([BIN / "seisrate", "diff", "study.yaml"], folder)
    report(
        "  `diff`", f"{diff_seconds:.1f} s and {peak:.0f} MB; the build took {seconds:.0f} s", diff_seconds < seconds
    )
    scratch("history_copy")
