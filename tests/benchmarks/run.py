"""The benchmarks: `make bench`, or `make bench ONLY="merge faults"`. Scratch files go to .bench/."""

import json
import os
import shutil
import signal
import statistics
import subprocess
import sys
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import synthetic
from classes import classes
from completeness import bin_widths, borrowing, completeness, false_alarms, proposals
from hazard_maps import hazard_maps
from measuring import BIN, PEER, ROOT, SHARED, build, contents, measure, report, scratch, steps
from smoothing import grids, links
from taiwan import taiwan, taiwan_in_openquake
from whole_builds import first_run, history, national

from seisrate.catalog.decluster import decluster
from seisrate.readers.ingest import read_files
from seisrate.study.catalog import Decluster
from seisrate.study.sources import Reading

FIT = {"name": "all", "bin_width": 0.1, "m_max": 8.05, "completeness": [{"magnitude": 2.45, "start": 1975}]}


def catalog_study(*names, fits=(FIT,)):
    catalog = {
        "sources": [{"name": name, "path": f"{name}.csv"} for name in names],
        "magnitudes": {"default_sigma": 0.2},
    }
    return {"name": "simulated", "period": {"start": 1975, "end": 2025}, "catalog": catalog, "recurrence": list(fits)}


def alternatives(*values):
    return [{"value": value, "weight": 1 / len(values)} for value in values]


def california():
    folder, study = scratch("california"), SHARED / "studies" / "southern-california.yaml"
    seconds, peak = build(folder, study, "recurrence")
    read = folder / "results/southern-california/catalog/ingested/scedc"  # The study's period leaves 2026 out.
    events = pd.read_parquet(read / "records.parquet").merge(pd.read_parquet(read / "measures.parquet"))
    events = events.query("event_type == 'earthquake' and value >= 2").reset_index(drop=True)
    events = events.rename(columns={"record_id": "event_id", "value": "magnitude"})
    events.to_parquet(folder / "events.parquet")
    theirs, kept = measure([PEER, Path(__file__).with_name("openquake_decluster.py"), "events.parquet"], folder)[
        2
    ].split()[-2:]
    theirs = float(theirs)
    report(f"OpenQuake on {len(events):,} events", f"{theirs:.1f} s, keeps {kept}")
    for rule in ("forward", "largest_first"):
        settings = Decluster(windows="formula", rule=rule)
        ours = statistics.median(
            timeit.repeat(lambda settings=settings: decluster(events, settings), number=1, repeat=5)
        )
        kept = decluster(events, settings).is_mainshock.sum()
        is_met = theirs / ours >= 100 and (rule == "forward" or abs(kept - 33_328) <= 5)
        report(f"Declustering them, {rule}", f"{ours:.3f} s, {theirs / ours:.0f} times as fast, keeps {kept:,}", is_met)
    report("Raw rows to recurrence", f"{seconds:.1f} s, {peak:.0f} MB", seconds < theirs and peak < 2000)
    report("  by step", steps(folder))


def ingest():
    """Each side is timed inside one process, after a first pass that warms it up."""
    paths = sorted((SHARED / "data/scedc").glob("*.gz"))

    def split_only():
        return sum(len(pd.read_csv(path, sep=r"\s+", comment="#", header=None)) for path in paths)

    def read_whole():
        return len(read_files({path.name: path for path in paths}, Reading()).records)

    count = read_whole()
    assert count == split_only()
    pairs = [(timeit.timeit(read_whole, number=1), timeit.timeit(split_only, number=1)) for _ in range(5)]
    ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
    figure = f"{ours:.1f} s against {theirs:.2f} s for pandas.read_csv, {ours / theirs:.1f} times"
    report(f"Reading {count:,} rows", figure, ours <= 5 * theirs)


def merge():
    folder, rng = scratch("merge"), np.random.default_rng(1)
    truth = synthetic.earthquakes(700_000, 10)
    for name in "abc":
        rows = np.sort(rng.choice(700_000, 500_000, replace=False))
        synthetic.write_catalog(folder / f"{name}.csv", *(column[rows] for column in truth), rng)
    build(folder, catalog_study(*"abc"), "merge")
    seconds, peak = steps(folder)["merge_records"]
    report("Merging three sources of 500,000", f"{seconds:.1f} s, {peak} MB", seconds < 10)


def scaling():
    found = []
    for count, degrees in ((800_000, 10), (8_000_000, 100)):
        folder = scratch("scaling")
        synthetic.write_catalog(folder / "a.csv", *synthetic.earthquakes(count, degrees))
        build(folder, catalog_study("a"), "recurrence", "diagnostics", "sensitivity")
        found.append(steps(folder))
    shutil.rmtree(folder)
    for job, (seconds, peak) in found[1].items():
        slower, larger = seconds / found[0][job][0], peak / found[0][job][1]
        report(
            f"8 million, {job}",
            f"{seconds:.1f} s (x{slower:.1f}), {peak} MB (x{larger:.1f})",
            slower <= 13 and larger <= 11,
        )


FITTING_STEPS = ("resolve_fits", "mark_complete", "weigh_events", "fit_recurrence")


def regions():
    boxes = [{"west": x / 2, "east": x / 2 + 0.5, "south": y, "north": y + 1} for x in range(20) for y in range(10)]
    times = []
    for fits in ([FIT], [FIT | {"name": f"cell {n}", "region": box} for n, box in enumerate(boxes)]):
        folder = scratch("regions")
        synthetic.write_catalog(folder / "a.csv", *synthetic.earthquakes(800_000, 10))
        whole, _ = build(folder, catalog_study("a", fits=fits), "recurrence")
        times.append((whole, sum(steps(folder)[job][0] for job in FITTING_STEPS)))
    for what, one, many in zip(("the whole build", "the fitting steps"), *times, strict=True):
        report(f"200 regions against one, {what}", f"{many:.1f} s against {one:.1f} s", many <= 2 * one)


def zones():
    times = []
    for boxes in ([(0, 0, 10, 10)], [(x / 2, y, x / 2 + 0.5, y + 1) for x in range(20) for y in range(10)]):
        folder = scratch("zones")
        synthetic.write_catalog(folder / "a.csv", *synthetic.earthquakes(800_000, 10))
        features = []
        for number, box in enumerate(boxes):
            outline = shapely.box(*box).buffer(0.01).segmentize(0.05)
            properties = {"name": f"zone {number}", "b_group": number // 20}
            features.append({"type": "Feature", "properties": properties, "geometry": outline.__geo_interface__})
        (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        study = catalog_study("a", fits=[FIT | {"zones": {"path": "zones.geojson"}}]) | {
            "export": {"formats": ["nrml"]}
        }
        times.append(build(folder, study, "recurrence")[0])
    one, many = times
    report("200 zones against one, to recurrence", f"{many:.1f} s against {one:.1f} s", many <= 1.3 * one)
    seconds, _ = build(folder, study, "report")
    size = (folder / "results/simulated/report.html").stat().st_size / 1e6
    report("Their report", f"{seconds:.0f} s more; {size:.1f} MB", size < 10)
    seconds, _ = build(scratch("australia"), SHARED / "studies/australia.yaml")
    report("The Australian study", f"{seconds:.0f} s", seconds < 70)


def idle():
    folder, study = scratch("default"), ROOT / "config" / "default.yaml"
    build(folder, study)
    ours = statistics.median(build(folder, study)[0] for _ in range(5))
    bare = statistics.median(measure([BIN / "snakemake", "--version"], folder)[0] for _ in range(5))
    report("Nothing to do", f"{ours:.2f} s against {bare:.2f} s for snakemake --version", ours <= 2 * bare)


def many_faults(branch_count):
    """A study of 1,000 simulated faults, each of 1, 25 or 500 branches."""

    def fault(n):
        x, y = n % 40 * 0.7, n // 40 * 0.7
        geometry = {"trace": [[x, y], [x + 0.03, y + 0.1], [x, y + 0.18 + n / 2500]], "dip": 50, "lower_depth_km": 15}
        keys = {
            "magnitude": {"scaling": "wc94_length"},
            "mfd": {"model": "youngs_coppersmith", "b_value": 1, "m_min": 5},
            "rate": {"vertical_mm_yr": 0.4},
        }
        if branch_count >= 25:
            geometry["dip"] = alternatives(40, 45, 50, 55, 60)
            keys["rate"]["vertical_mm_yr"] = alternatives(0.1, 0.2, 0.4, 0.8, 1.6)
        if branch_count == 500:
            geometry["lower_depth_km"] = alternatives(12, 13, 15, 17, 18)
            keys["magnitude"]["scaling"] = alternatives("wc94_length", "wc94_area")
            keys["mfd"]["model"] = alternatives("youngs_coppersmith", "truncated_exponential")
        return {"name": f"fault {n}", "style": "normal", "geometry": geometry, **keys}

    return {"name": "many", "faults": {"sources": list(map(fault, range(1000)))}}


def faults():
    for branch_count in (1, 25, 500):
        folder = scratch("faults")
        rating, peak = build(folder, many_faults(branch_count), "faults")
        what = f"1,000 faults of {branch_count} branches"
        report(what, f"{rating:.1f} s, {peak:.0f} MB", rating < 30 and peak < 2000)
        seconds, peak = build(folder, "study.yaml", "export", "report")
        figure = f"{seconds:.1f} s, {seconds / rating:.1f} times that, {peak:.0f} MB"
        report("  then their export and report", figure, seconds <= 3 * rating)


def large_grid():
    """Every node has a rate, in 25 bins. Three source models of OpenQuake hold them all."""
    for spacing_degrees, most_mb in ((0.01, 2000), (0.00448, 4000)):
        folder = scratch("large_grid")
        synthetic.write_catalog(folder / "a.csv", *synthetic.earthquakes(20_000, degrees_east=20))
        fit = FIT | {"m_max": 7.45, "region": {"west": 0, "east": 20, "south": 0, "north": 10}}
        smoothing = {"kernel": "fixed", "distance_km": 25}
        grid = {"name": "g", "fit": "all", "spacing_degrees": spacing_degrees, "smoothing": smoothing, "floor": 0.01}
        export = {"nrml": {"m_min": 5, "background": [{"grid": "g", "weight": 1}]}}
        build(folder, catalog_study("a", fits=[fit]) | {"grids": [grid], "export": export}, "export")
        by_job = steps(folder)
        seconds, peak = by_job["export_results"]
        most = max(peak for _, peak in by_job.values())
        node_count = len(pd.read_parquet(folder / "results/simulated/grids/cells.parquet", columns=["m_min"]))
        gigabytes = sum(path.stat().st_size for path in folder.glob("results/*/export/**/*.*")) / 1e9
        figure = f"{seconds:.0f} s and {peak} MB for {gigabytes:.1f} GB of files; no job takes over {most} MB"
        report(f"Exporting a grid of {node_count:,} nodes", figure, most < most_mb)
        shutil.rmtree(folder)


def quakeml():
    folder = scratch("quakeml")
    synthetic.write_quakeml(folder / "events.xml", 100_000)
    ours, theirs = (
        measure([sys.executable, "-c", code], folder)[:2]
        for code in (
            (
                "from seisrate.readers.ingest import read_catalog; "
                "assert len(read_catalog('events.xml').records) == 100_000"
            ),
            "import obspy; assert len(obspy.read_events('events.xml', 'QUAKEML')) == 100_000",
        )
    )
    figure = (
        f"{ours[0]:.1f} s, {ours[1]:.0f} MB; ObsPy {theirs[0]:.0f} s, {theirs[1]:.0f} MB; "
        f"{theirs[0] / ours[0]:.0f} times as fast"
    )
    report("100,000 QuakeML events", figure, theirs[0] >= 20 * ours[0] and ours[1] < 500)


def profile():
    geometry = {
        "trace": str(SHARED / "data/faults/carson-kings.geojson"),
        "lower_depth_km": 15,
        "dip": alternatives(40, 50, 60),
    }
    sites = {"profile": {"start": [-120.1, 39], "end": [-119.4, 39], "count": 100}, "vs30": 760, "period_s": 0.3}
    entry = {"name": "profile", "sources": ["fault"], "models": ["BSSA14", "CB14", "CY14"], "by": "dip", **sites}
    for model in ("single", "youngs_coppersmith"):
        fault = {
            "name": "fault",
            "style": "normal",
            "geometry": geometry,
            "magnitude": 7.23,
            "rate": {"vertical_mm_yr": 2},
        }
        fault["mfd"] = {"model": model, "b_value": 1, "m_min": 5}
        study = {"name": "profile", "faults": {"sources": [fault]}, "hazard": {"ground_motion": [entry]}}
        seconds, _ = build(scratch("profile"), study, "hazard")
        report(f"100 sites, three dips, three models, {model}", f"{seconds:.1f} s", seconds < 15)

    printed = measure([PEER, Path(__file__).with_name("hazardlib_profile.py")], scratch("profile"))[2]
    ours, our_count, theirs, their_count, difference = map(float, printed.split()[-5:])
    figure = (
        f"{ours:.1f} s for {our_count:,.0f} ruptures and three models; hazardlib {theirs:.1f} s for "
        f"{their_count:,.0f} and one model. The curves differ by a median {difference:.1%}"
    )
    report("100 sites beside hazardlib, without start-up", figure, ours <= theirs)


def kills():
    """The tests kill a two-job build; this kills the default study on its way to `recurrence`."""
    folder, study = scratch("kills"), ROOT / "config" / "default.yaml"
    seconds, _ = build(folder, study, "recurrence")
    wanted, same = contents(folder / "results"), 0
    for number, moment in enumerate(np.random.default_rng(8).uniform(0, 0.9 * seconds, 20)):
        command, quiet = (
            [BIN / "seisrate", "run", study, "recurrence", "--cores", "2"],
            dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL),
        )
        process = subprocess.Popen(command, cwd=(folder := scratch("kills")), start_new_session=True, **quiet)
        time.sleep(moment)
        (os.kill if number % 2 else os.killpg)(process.pid, signal.SIGKILL)
        was_running = process.wait() == -signal.SIGKILL
        build(folder, study, "recurrence")
        same += was_running and contents(folder / "results") == wanted
    report("Killed at 20 moments, then run again", f"{same} gave the same bytes", same == 20)


BENCHMARKS = {
    own.__name__: own
    for own in (
        *(idle, ingest, california, merge, regions, zones, faults, profile, scaling, quakeml, kills),
        *(completeness, false_alarms, proposals, grids, large_grid, links, first_run, national, history, hazard_maps),
        *(bin_widths, borrowing, classes, taiwan, taiwan_in_openquake),
    )
}

if __name__ == "__main__":
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
