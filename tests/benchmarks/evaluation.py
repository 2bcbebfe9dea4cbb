"""How often the tests of docs/evaluation.md reject true and false models, on simulated catalogs.

PYTHONPATH=tests python tests/benchmarks/evaluation.py [RUNS [WORD]]
"""

import sys

sys.path.pop(0)  # This file would hide the folder of the same name.

from evaluation.simulated import ClusteredWorld, World, many_tests, rejected  # noqa: E402

WORLDS = {
    "true: one fit": (World(), 1),
    "true: errors and rounding": (World(has_errors=True), 1),
    "true: 30 events": (World(rate_m3=1), 1),
    "true: clustered": (ClusteredWorld(), 1),
    "true: 4 zones": (World(zone_count=4, belt_degrees=0.8), 0.5),
    "true: 40 sparse zones": (World(rate_m3=5, zone_count=40, belt_degrees=0.8), 0.2),
    "true: grid, even": (World(has_grid=True), 0.4),
    "true: grid, belt": (World(has_grid=True, belt_degrees=0.6), 0.4),
    "false: twice the rate": (World(too_high=2), 0.1),
    "false: twice the rate, errors": (World(too_high=2, has_errors=True), 0.1),
    "false: twice the rate, clustered": (ClusteredWorld(too_high=2), 0.1),
    "false: later b is 0.7": (World(later_b=0.7), 0.1),
    "false: grid, belt moves": (World(has_grid=True, belt_degrees=0.6, later_shift_degrees=0.5), 0.1),
    "false: 4 zones, belt moves": (World(zone_count=4, belt_degrees=0.8, later_shift_degrees=0.5), 0.1),
}
"""Each with its share of the runs."""

if __name__ == "__main__":
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    for seed, (name, (world, share)) in enumerate(WORLDS.items()):
        if len(sys.argv) < 3 or sys.argv[2] in name:
            tests = many_tests(world, round(runs * share), seed)
            warned = tests.groupby("run").is_warning.any().mean()
            print(f"\n{name}: {round(runs * share)} runs, {warned:.1%} with a warning")
            print((100 * rejected(tests)).round(1).unstack().to_string(), flush=True)
