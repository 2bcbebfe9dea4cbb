"""Whole builds, beside those of the released commit. The sides take turns, since the machine's speed drifts."""

import statistics
import sys

from measuring import ROOT, SHARED, measure, report, scratch

sys.path.insert(0, str(ROOT / "tests" / "compat"))
from released import environment_for, released_checkout  # noqa: E402

REPEATS = 3


def build_with(checkout, folder, study, *words):
    """Seconds and peak MB."""
    command = [sys.executable, "-c", "from seisrate.cli.main import main; main()", "run", study, *words, "--cores", 2]
    return measure(command, folder, environment_for(checkout))[:2]


def medians(runs):
    return [statistics.median(values) for values in zip(*runs, strict=True)]


def first_run():
    release = released_checkout()
    data = ("--config", f"data_dir={SHARED / 'data'}")
    runs = [
        (
            build_with(release, scratch("first_run"), release / "config/default.yaml")[0],
            build_with(ROOT, scratch("first_run"), ROOT / "config/default.yaml")[0],
            build_with(ROOT, scratch("first_run"), ROOT / "config/wasatch-front.yaml", *data)[0],
        )
        for _ in range(REPEATS)
    ]
    released, default, wasatch = medians(runs)
    figure = f"{default:.1f} s against the release's {released:.1f} s, {default / released:.2f} times"
    report("The default study", figure, default <= released)
    report("The Wasatch Front", f"{wasatch:.1f} s, {wasatch / default:.2f} times the default", wasatch <= 1.5 * default)


def national():
    study = SHARED / "studies" / "southern-california.yaml"
    runs = []
    for _ in range(REPEATS):
        released = build_with(released_checkout(), scratch("national"), study, "recurrence")
        folder = scratch("national")
        runs.append((*released, *build_with(ROOT, folder, study, "recurrence"), build_with(ROOT, folder, study)[0]))
    size = (folder / "results/southern-california/report.html").stat().st_size / 1e6
    scratch("national")
    released_seconds, released_peak, seconds, peak, rest = medians(runs)
    figure = f"{seconds:.1f} s against the release's {released_seconds:.1f} s, {seconds / released_seconds:.2f} times"
    report("Southern California to the rates", figure, seconds <= 0.7 * released_seconds)
    report("  its memory", f"{peak:.0f} MB against {released_peak:.0f} MB", peak <= released_peak)
    report("  all the rest", f"{rest:.1f} s, {rest / seconds:.2f} times as long", rest <= seconds)
    report("  its report", f"{size:.1f} MB", size < 10)
