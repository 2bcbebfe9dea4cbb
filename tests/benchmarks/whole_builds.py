"""Whole builds, beside those of the latest release. The sides take turns, since the machine's speed drifts."""

import statistics
import sys

from measuring import ROOT, SHARED, measure, report, scratch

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
    report("  its report", f"{size:.1f} MB", size < 10)
