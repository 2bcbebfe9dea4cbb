"""The benchmarks of grids and of the methods of declustering that link events."""

import sys
from pathlib import Path

from measuring import PEER, SHARED, build, measure, report, scratch, steps
from whole_builds import REPEATS, medians

SIMULATED_GRID = """
import sys, time, numpy as np
from seisrate.earth.regions import box
from seisrate.grids import nodes
from seisrate.grids import events, kernels
from seisrate.study.grids import Smoothing
count, east = int(sys.argv[1]), float(sys.argv[2])
rng, ones = np.random.default_rng(0), np.ones(count)
rated = events.RatedEvents(rng.uniform(0, east, count), rng.uniform(30, 50, count), ones, ones, 7 * ones, 4)
began = time.perf_counter()
for keys in ({"kernel": "fixed", "distance_km": 50}, {"kernel": "adaptive", "neighbour": 4}):
    kernels.smooth_events(rated, Smoothing(**keys), nodes.GridNodes.of(box(0, east, 30, 50), 0.1))
print(time.perf_counter() - began)
"""
DECLUSTERING = """
import sys, time, pandas as pd, seisrate
events = pd.read_parquet(sys.argv[1]).nlargest(int(sys.argv[3]), sys.argv[4])
decluster = seisrate.decluster
began = time.perf_counter()
decluster(events, method=sys.argv[2])
print(time.perf_counter() - began)
"""


def timed(folder, code, *arguments):
    """The seconds that some code prints, and its peak MB."""
    _, peak, printed, _ = measure([sys.executable, "-c", code, *arguments], folder)
    return float(printed), peak


def report_growth(what, small, large):
    slower, larger = large[0] / small[0], large[1] / small[1]
    report(what, f"{slower:.1f} times the time, {larger:.1f} times the memory", slower <= 13 and larger <= 11)


def grids():
    folder = scratch("grids")
    build(folder, SHARED / "studies/usgs-grids.yaml", "grids")
    seconds, peak = steps(folder)["smooth_grids"]
    report("The four USGS grids", f"{seconds:.1f} s, {peak} MB", seconds < 10)
    base = timed(folder, SIMULATED_GRID, 10_000, 17)
    report_growth("Ten times the events", base, timed(folder, SIMULATED_GRID, 100_000, 17))
    report_growth("Ten times the cells", base, timed(folder, SIMULATED_GRID, 10_000, 170))


def links():
    folder = scratch("links")
    build(folder, SHARED / "studies/southern-california.yaml", "magnitudes")
    catalog = folder / "results/southern-california/catalog/uniform.parquet"
    for method, most_seconds in (("nearest_neighbour", 30), ("reasenberg", 20)):
        sizes = [(705_931, "time"), (70_593, "time"), (70_593, "magnitude")]
        # A tenth takes under a second, so one timing of it is mostly noise. The sizes take turns.
        runs = [[timed(folder, DECLUSTERING, catalog, method, *size) for size in sizes] for _ in range(REPEATS)]
        whole, latest, largest = (medians(of_one_size) for of_one_size in zip(*runs, strict=True))
        seconds, peak = whole
        report(f"705,931 events, {method}", f"{seconds:.1f} s, {peak:.0f} MB", seconds < most_seconds and peak < 2000)
        report_growth("  over the latest tenth", latest, whole)
        report_growth("  over the largest tenth", largest, whole)

    printed = measure([PEER, Path(__file__).with_name("peers_side_by_side.py"), catalog], folder)[2]
    ours, toolkit, our_search, bruces = map(float, printed.split()[-4:])
    report("A fixed kernel on 10,000 nodes", f"{ours:.3f} s; OpenQuake {toolkit:.1f} s", toolkit >= 100 * ours)
    report("Neighbours of 20,000 events", f"{our_search:.2f} s; bruces {bruces:.1f} s", bruces >= 10 * our_search)
