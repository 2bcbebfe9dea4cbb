"""Does each fit's model hold, and does its completeness table agree with the data?"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.earth.time_arrays import decimal_years
from seisrate.earth.times import Moment
from seisrate.errors import InputError
from seisrate.paths import Locate
from seisrate.recurrence.change_point import Start
from seisrate.recurrence.completeness import Quakes, by_fit, first_year, propose_starts
from seisrate.recurrence.counting import Bins, bin_of
from seisrate.study.recurrence import Fit
from seisrate.tables.frames import stack_columns

SIGNIFICANT = 0.01
_LEAST_FOR_TIMES = 20

Check = tuple[str, float, float, bool, str]
"""Kind, statistic, p-value, whether to warn, and the particulars."""


def _goodness(own: pd.DataFrame, free: int) -> tuple[dict[str, Any], Check]:
    """Σ N* over the bin's mean N* is taken as a Poisson count."""
    count, total = own["count"].to_numpy(), own.n_star.to_numpy()
    unit = np.where(count > 0, total / np.maximum(count, 1), total.sum() / max(count.sum(), 1))
    seen, due = total / unit, own.expected.to_numpy() / unit
    at_least = np.where(seen > 0, special.gammainc(np.maximum(seen, 1e-9), due), 1)
    p_value = np.minimum(1, 2 * np.minimum(at_least, special.gammaincc(seen + 1, due)))
    rows = {"m_low": own.m_low.to_numpy(), "n_star": total, "expected": own.expected.to_numpy()}
    rows |= {"z_score": (seen - due) / np.sqrt(due), "p_value": p_value}
    # Bins are pooled from the top until each expects 5.
    group, filled = np.zeros(len(due), int), 0.0
    for k in range(len(due) - 1, 0, -1):
        filled += due[k]
        group[k - 1] = group[k] + (filled >= 5)
        filled *= filled < 5
    seen, due = np.bincount(group, seen), np.bincount(group, due)
    if len(due) <= free:
        return rows, ("goodness_of_fit", np.nan, np.nan, False, "too few events above the first bins to test")
    deviance = 2 * float((special.xlogy(seen, seen / due) - seen + due).sum())
    p, worst = float(special.chdtrc(len(due) - free, max(deviance, 0))), int(p_value.argmin())
    detail = (
        f"the counts {'depart from' if p < SIGNIFICANT else 'agree with'} Gutenberg-Richter (p = {p:.2g}); the bin "
        f"from M {rows['m_low'][worst]:g} is furthest, with {total[worst]:.1f} for {rows['expected'][worst]:.1f}"
    )
    return rows, ("goodness_of_fit", deviance, p, p < SIGNIFICANT, detail)


def _in_time(years: Array, bins: Bins) -> Iterator[Check]:
    """In the period in which every bin is complete: a steady rate, and counts that scatter as Poisson's do."""
    start, count = bins.start_years.max(), int((years >= bins.start_years.max()).sum())
    if count < _LEAST_FOR_TIMES:
        yield "poisson_in_time", np.nan, np.nan, False, f"{count} events, and {_LEAST_FOR_TIMES} are needed to test"
        return
    along = np.sort(years[years >= start] - start) / (bins.end_year - start)
    distance = float(np.abs(along - (np.arange(count) + 0.5) / count).max() + 0.5 / count)
    p = float(special.kolmogorov(distance * (np.sqrt(count) + 0.12 + 0.11 / np.sqrt(count))))
    verdict = "is not steady" if p < SIGNIFICANT else "looks steady"
    yield "steady_rate", distance, p, p < SIGNIFICANT, f"the rate since {start:g} {verdict} (p = {p:.2g})"
    cells = min(count // 5, 200)
    counts = np.bincount((along * cells).astype(int), minlength=cells)
    ratio = float(counts.var(ddof=1) / counts.mean())
    p = float(special.chdtrc(cells - 1, ratio * (cells - 1)))
    verdict = "are more clustered than Poisson" if p < SIGNIFICANT else "look Poisson"
    detail = f"the mainshocks since {start:g} {verdict} (variance {ratio:.2f} times the mean, p = {p:.2g})"
    yield "poisson_in_time", ratio, p, p < SIGNIFICANT, detail


def _floors(quakes: Quakes, years: Array, source: Array, names: Sequence[str], bins: Bins) -> Iterator[Check]:
    """A list that stops just under the first bin lacks the events that rounding and other measures carry into it."""
    inside = (years >= bins.start_years[0]) & (years < bins.end_year)
    own_bin = bin_of(quakes.magnitude, bins.edges)
    lowest = inside & (own_bin == own_bin[inside & (own_bin >= 0)].min(initial=len(bins.edges)))
    for number in np.flatnonzero(np.bincount(source[lowest], minlength=len(names)) >= max(0.25 * lowest.sum(), 10)):
        own = quakes[inside & (source == number)]
        floor = float(np.quantile(own.magnitude, 0.02))
        margin = max(float(np.median(np.nan_to_num(own.sigma))), float(np.median(own.rounding)) / 2)
        is_near = floor > bins.edges[0] - margin
        detail = f"{names[int(number)]} stops at about M {floor:.2f}"
        if is_near:
            detail += f", not {margin:.2f} below the first bin, M {bins.edges[0]:g}: that bin may be short of events"
        yield "magnitude_floor", floor, np.nan, is_near, detail


def _disagreements(years: Array, own_bin: Array, bins: Bins, starts: list[Start]) -> Iterator[Check]:
    for k, (start, given) in enumerate(zip(starts, bins.start_years, strict=True)):
        count, since = ((years[own_bin == k] >= year).sum() for year in (given, start.year))
        if given < np.fmin(start.low, start.year) and since:
            share = (bins.end_year - start.year) / bins.years[k]
            shortfall, p = 1 - count * share / since, float(special.bdtrc(since - 1, count, share))
            if shortfall > 0.1 and p < SIGNIFICANT:
                detail = (
                    f"the bin from M {bins.edges[k]:g} is counted from {given:g}, but its rate rises in {start.year:g} "
                    f"or so; the earlier start lowers its rate by {shortfall:.0%}"
                )
                yield "completeness", shortfall, p, True, detail


def _proposal(
    quakes: Quakes, years: Array, own_bin: Array, bins: Bins, first: float
) -> tuple[dict[str, Any], list[Start]]:
    try:
        starts = propose_starts(quakes, bins.edges, first, bins.end_year)
    except InputError as error:
        starts = [Start(np.nan, np.nan, np.nan, str(error))] * len(bins.years)
    columns = {"start_year": "year", "start_year_low": "low", "start_year_high": "high", "note": "note"}
    rows: dict[str, Any] = {title: [getattr(start, name) for start in starts] for title, name in columns.items()}
    rows["count"] = [(years[own_bin == k] >= start.year).sum() for k, start in enumerate(starts)]
    return rows | {"m_low": bins.edges[:-1], "given_start_year": bins.start_years}, starts


def diagnose(
    declustered: pd.DataFrame,
    periods: pd.DataFrame,
    fitted_bins: pd.DataFrame,
    fits: Sequence[Fit],
    start: Moment | None = None,
    locate: Locate = Path,
) -> dict[str, pd.DataFrame]:
    """The tables `proposed_completeness`, `bin_checks` and `diagnostics`."""
    everything, first = Quakes.of(declustered), first_year(declustered, start)
    all_years, is_mainshock = decimal_years(everything.time), declustered.is_mainshock.to_numpy()
    source, names = pd.factorize(declustered.source)
    proposals, by_bin, checks = [], [], []
    for fit, bins, rows in by_fit(fits, periods, fitted_bins):
        region = everything.within(fit, locate)
        counted = is_mainshock[region.row] & (all_years[region.row] < bins.end_year)
        quakes = region[counted & (bin_of(region.magnitude, bins.edges) >= 0)]
        years, own_bin = all_years[quakes.row], bin_of(quakes.magnitude, bins.edges)
        proposal, starts = _proposal(quakes, years, own_bin, bins, min(first, bins.start_years.min()))
        bin_rows, goodness = _goodness(fitted_bins[rows], 2 if fit.fixed_b is None else 1)
        proposals.append({"fit": fit.name, **proposal})
        by_bin.append({"fit": fit.name, **bin_rows})
        floors = _floors(region, all_years[region.row], source[region.row], list(names), bins)
        found = [goodness, *_in_time(years, bins), *floors, *_disagreements(years, own_bin, bins, starts)]
        titles = ("kind", "statistic", "p_value", "is_warning", "detail")
        checks.append({"fit": fit.name, **dict(zip(titles, map(list, zip(*found, strict=True)), strict=True))})
    pieces = {"proposed_completeness": proposals, "bin_checks": by_bin, "diagnostics": checks}
    return {name: stack_columns(name, piece) for name, piece in pieces.items()}


def proposal_yaml(proposed: pd.DataFrame) -> str:
    """The proposed tables, to paste into the fits of a study."""
    lines = []
    for name, rows in proposed.dropna(subset="start_year").groupby("fit", sort=False):
        lines += [f"# For the fit {name!r}", "completeness:"]
        for row in rows.itertuples():
            remark = row.note if pd.notna(row.note) else f"{row.start_year_low:g} to {row.start_year_high:g}"
            lines.append(f"  - {{magnitude: {row.m_low:g}, start: {row.start_year:.8g}}}  # {remark}")
        lines.append("---")
    return "\n".join(lines[:-1] or ["# No fit has enough events."]) + "\n"
