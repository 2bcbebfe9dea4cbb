"""How near `completeness: estimate` comes to the truth of simulated catalogs, and how often each warning is raised."""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import synthetic
from measuring import SHARED, build, report, scratch, steps

sys.path.insert(0, str(Path(__file__).parents[1]))

from recurrence.bin_widths import rates_m5_by_width, widest_departures
from recurrence.catalogs import kinds_of_all_warnings, rate_m5_and_interval
from recurrence.gradual import CATALOGS, FURTHER_CATALOGS

RUNS = 500
SOUND_RUNS = 200
SMALL_RUNS = 100


def completeness():
    for has_errors in (False, True):
        for name, catalog in (CATALOGS | FURTHER_CATALOGS).items():
            rng = np.random.default_rng(2026)
            fit = catalog.fit()
            runs = [
                rate_m5_and_interval(catalog.simulate(rng, has_errors), fit, catalog.first_year) for _ in range(RUNS)
            ]
            rate, low, high = np.transpose(runs) / catalog.true_rate_m5
            covered = np.mean((low <= 1) & (high >= 1))
            allowed = 0.03 if name.startswith("long") else 0.07 if name in CATALOGS else 0.04
            is_met = None if has_errors else abs(rate.mean() - 1) <= allowed and covered >= 0.85
            figure = f"{rate.mean():.3f} ± {rate.std() / RUNS**0.5:.3f} of the truth; {covered:.1%} covered"
            report(f"M ≥ 5, {name}{', with errors' if has_errors else ''}", figure, is_met)


def bin_widths():
    folder = scratch("bin_widths")
    build(folder, SHARED / "studies/australia.yaml", "fit_recurrence")
    results = folder / "results/australia"
    published = pd.read_parquet(results / "recurrence/rates.parquet").query("magnitude == 5").set_index("fit")
    for label, is_each_alone in (("in their groups", False), ("each alone", True)):
        rates = rates_m5_by_width(results, is_each_alone)
        departures = widest_departures(rates)
        by_zone = rates.groupby("fit").annual_rate
        ranges = by_zone.max() / by_zone.min()
        ratios = rates.annual_rate / rates.fit.map(published.annual_rate)
        figure = (
            f"{(departures <= 1).sum()} of {len(departures)} stay inside, the worst at {departures.max():.2f}; "
            f"highest over lowest {ranges.median():.2f}, at worst {ranges.max():.2f}; "
            f"intervals of a factor {(rates.annual_rate_high / rates.annual_rate).median():.2f}; "
            f"{ratios.median():.2f} ({ratios.min():.2f} to {ratios.max():.2f}) times the rate by the published tables"
        )
        report(f"Australia's zones over bin widths, {label}", figure, departures.max() <= 1)


def borrowing():
    """A region of about 20 mainshocks, in a catalog of 1,500 that is recorded as well as it is, or better."""
    around = replace(CATALOGS["since 1850"], annual_rate=30, bin_width=0.3)
    for lag, annual_rate in ((0, 0.37), (0.4, 0.45), (0.8, 0.65)):
        half_detected = {year: magnitude + lag for year, magnitude in around.half_detected.items()}
        small = replace(around, annual_rate=annual_rate, half_detected=half_detected)
        fit = small.fit(region={"west": 9, "east": 11, "south": -1, "north": 1}, fixed_b=small.b_value)
        rng = np.random.default_rng(2026)
        runs = []
        for _ in range(SMALL_RUNS):
            events = pd.concat([around.simulate(rng), small.simulate(rng).assign(longitude=10.0, latitude=0.0)])
            runs.append(rate_m5_and_interval(events.sort_values("time", ignore_index=True), fit, small.first_year))
        rate, low, high = np.transpose(runs) / small.true_rate_m5
        figure = f"{rate.mean():.2f} of the truth; {np.mean((low <= 1) & (high >= 1)):.0%} covered"
        report(f"M ≥ 5 in a small region whose detection is {lag} worse", figure)


def false_alarms():
    """Each catalog has errors in its magnitudes. It is fitted with estimated starts, and from when 99% is detected."""
    for name, catalog in CATALOGS.items():
        estimated = catalog.fit()
        years = np.arange(catalog.first_year, catalog.end_year)
        nearly_all = np.interp(years, *zip(*catalog.half_detected.items(), strict=True)) + 2.33 * catalog.spread
        table = [
            {"magnitude": edge, "start": int(years[(nearly_all <= edge).argmax()])} for edge in estimated.edges()[:-1]
        ]
        for starts, fit in (("estimated", estimated), ("true", catalog.fit(completeness=table))):
            rng = np.random.default_rng(7)
            fired = Counter()
            for _ in range(SOUND_RUNS):
                fired.update(kinds_of_all_warnings(catalog.simulate(rng, has_errors=True), fit, catalog.first_year))
            figure = ", ".join(f"{kind} {count / SOUND_RUNS:.1%}" for kind, count in fired.most_common())
            report(f"Warnings, {name}, {starts} starts", figure, max(fired.values(), default=0) < SOUND_RUNS / 20)


def proposals():
    folder = scratch("proposals")
    synthetic.write_catalog(folder / "a.csv", *synthetic.earthquakes(800_000, 10))
    fit = {"bin_width": 0.1, "m_min": 2.45, "m_max": 8.05, "completeness": "estimate"}
    boxes = [{"west": x / 2, "east": x / 2 + 0.5, "south": y, "north": y + 1} for x in range(20) for y in range(10)]
    study = {
        "name": "simulated",
        "period": {"start": 1975, "end": 2025},
        "catalog": {"sources": [{"name": "a", "path": "a.csv"}], "magnitudes": {"default_sigma": 0.2}},
        "recurrence": [fit | {"name": f"cell {n}", "region": box} for n, box in enumerate(boxes)],
    }
    build(folder, study, "diagnostics")
    estimating, proposing = (steps(folder)[job][0] for job in ("mark_complete", "diagnose_fits"))
    figure = f"{estimating:.1f} s to estimate, and {proposing:.1f} s to propose and test"
    report("Completeness of 200 regions", figure, estimating + proposing < 30)
