"""The tables that stand beside each fit for a reviewer: its maximum magnitudes and its b-positive."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from seisrate.earth.time_arrays import decimal_years
from seisrate.errors import located
from seisrate.messages import Message
from seisrate.recurrence.checks.b_positive import BPositive, fit_b_positive
from seisrate.recurrence.checks.m_max import Estimate, Largest, epri, kijko_sellevoll, kijko_sellevoll_bayes
from seisrate.recurrence.checks.outcome import Check
from seisrate.recurrence.completeness.bins import Bins, bin_of, bins_of_fits
from seisrate.recurrence.completeness.counting import touched_bins
from seisrate.recurrence.completeness.gaps import is_in_gap
from seisrate.recurrence.events import EventArrays
from seisrate.study.recurrence import Fit, MaximumPrior
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.tables.frames import stack_columns
from seisrate.tables.recurrence import METHOD_NAMES
from seisrate.wording import some

_MOST_NAMES = 60
_ONE_SIDED_95 = 1.645
_DISAGREEING_SIGMAS = 2
_BEYOND_CHANCE_SIGMAS = 3.3
"""Chance goes beyond this in 1 catalog in 1,000."""


class CrossChecks(NamedTuple):
    """What `cross_check` returns."""

    m_max: pd.DataFrame
    b_positive: pd.DataFrame
    warnings: list[Message]
    notes: list[Message]


def cross_check(
    declustered: pd.DataFrame, periods: pd.DataFrame, fitted: pd.DataFrame, fits: Sequence[ResolvedFit]
) -> CrossChecks:
    """Return the tables `m_max` and `b_positive`. `fitted` is the table `fits`.

    `declustered` needs the column `is_mainshock` and the `EVENT_COLUMNS`.
    """
    catalog = EventArrays.from_table(declustered).large_enough_for(fits)
    catalog = catalog[np.argsort(catalog.time, kind="stable")]
    is_mainshock = declustered.is_mainshock.to_numpy()

    maxima = []
    b_values = []
    far_exceeded: list[str] = []
    just_exceeded: list[str] = []
    each_fit = zip(fits, catalog.by_fit(fits), bins_of_fits(fits, periods), fitted.itertuples(), strict=True)
    for fit, events, bins, row in each_fit:
        if row.annual_rate == 0:
            continue
        its_events = events.of_kind(fit, is_mainshock)
        largest = largest_counted(its_events, fit, bins, row.annual_rate, row.b_value, row.b_sigma)
        with located(fit.place):
            estimates = estimate_all(largest, fit.m_max_prior)
        maxima.append({"fit": fit.name, **m_max_columns(largest, estimates)})
        for check in describe_excess(estimates, its_events):
            lowest = np.nanmin([estimate.m_max for estimate in estimates.values()])
            exceeded = far_exceeded if check.is_warning else just_exceeded
            exceeded.append(f"{fit.name} ({lowest:.2f}, below an M {its_events.magnitude.max():g})")

        positive = _b_positive_in_first_period(events, bins)
        b_values.append(
            {
                "fit": [fit.name],
                "b_value": row.b_value,
                "b_positive": positive.b_value,
                "b_positive_sigma": positive.b_sigma,
                "difference_count": positive.count,
                "rounding": positive.step,
            }
        )
    return CrossChecks(
        stack_columns("m_max", maxima),
        stack_columns("b_positive", b_values),
        warnings=_exceeded_messages("m_max", far_exceeded),
        notes=_exceeded_messages("m_max_exceeded", just_exceeded),
    )


def _exceeded_messages(kind: str, fits_in_words: list[str]) -> list[Message]:
    """Return one message for all the fits whose estimate lies below an earthquake that they do not count."""
    if not fits_in_words:
        return []
    text = (
        f"The estimated maximum magnitude is too low for {some(fits_in_words, _MOST_NAMES)}: such an earthquake "
        "happened outside the complete periods. No rate uses the estimate; do not take it for `m_max`"
    )
    return [Message(kind, text)]


def largest_counted(
    mainshocks: EventArrays, fit: Fit, bins: Bins, annual_rate: float, b_value: float, b_sigma: float
) -> Largest:
    """Return the largest mainshock that a fit counts, the earliest on a tie.

    It is the largest of n = `annual_rate` × the years of its bin: all the earthquakes above the first edge in the
    period in which it was the largest, recorded or not. That is our choice. The plain count is far too small.
    """
    touches = touched_bins(mainshocks.time, mainshocks.magnitude, mainshocks.rounding, bins, fit.is_spread)
    counted = mainshocks[touches.event[touches.is_complete]]
    event = np.lexsort((counted.time, -counted.magnitude))[0]
    its_bin = max(int(bin_of(counted.magnitude[event], bins.edges)), 0)
    return Largest(
        magnitude=float(counted.magnitude[event]),
        sigma=float(np.nan_to_num(counted.sigma[event])),
        count=float(annual_rate * bins.years[its_bin]),
        m_min=float(bins.edges[0]),
        b_value=b_value,
        b_sigma=b_sigma,
    )


def estimate_all(largest: Largest, prior: MaximumPrior | None) -> dict[str, Estimate]:
    """Return the estimate of each method. The EPRI posterior needs a prior."""
    estimates = {"kijko_sellevoll": kijko_sellevoll(largest), "kijko_sellevoll_bayes": kijko_sellevoll_bayes(largest)}
    if prior is not None:
        estimates["epri"] = epri(largest, prior)
    return estimates


def m_max_columns(largest: Largest, estimates: dict[str, Estimate]) -> dict[str, object]:
    """Return one fit's rows of the table `m_max`."""
    columns: dict[str, object] = {
        "method": list(estimates),
        "m_max": [estimate.m_max for estimate in estimates.values()],
        "m_max_sigma": [estimate.sigma for estimate in estimates.values()],
        "m_observed": largest.magnitude,
        "m_observed_sigma": largest.sigma,
        "largest_of": largest.count,
    }
    for number in range(5):
        columns[f"m_max_{number + 1}"] = [estimate.five_points[number] for estimate in estimates.values()]
    return columns


def describe_excess(estimates: dict[str, Estimate], mainshocks: EventArrays) -> list[Check]:
    """Say so if a mainshock that the fit does not count is larger than an estimate.

    It is a warning only if the excess is over 1.645 times its standard error, which comes from those of the
    estimate and of the mainshock. Less is common by chance.
    """
    largest = mainshocks.magnitude.argmax()
    largest_mainshock = mainshocks.magnitude[largest]
    its_sigma = np.nan_to_num(mainshocks.sigma[largest])
    exceeded = {method: estimate for method, estimate in estimates.items() if largest_mainshock > estimate.m_max}
    if not exceeded:
        return []
    values = [f"{estimate.m_max:.2f} by {METHOD_NAMES[method]}" for method, estimate in exceeded.items()]
    detail = (
        f"a mainshock outside the complete periods has M {largest_mainshock:g}, above the estimated maximum magnitude "
        f"({', '.join(values)}). A maximum cannot be below an earthquake that has happened. The fitted rates do not "
        "use the estimate. Do not take it for `m_max`"
    )
    z_scores = [
        (largest_mainshock - estimate.m_max) / np.hypot(estimate.sigma, its_sigma) for estimate in exceeded.values()
    ]
    return [Check("m_max", detail, is_warning=max(z_scores) > _ONE_SIDED_95)]


def _b_positive_in_first_period(events: EventArrays, bins: Bins) -> BPositive:
    """Take the events from the first edge up in the first bin's period, dependent ones too. They are in time order."""
    years = decimal_years(events.time)
    is_in_period = (years >= bins.start_years[0]) & (years < bins.end_year) & ~is_in_gap(years, bins.gaps)
    return fit_b_positive(events.magnitude[is_in_period & (bin_of(events.magnitude, bins.edges) >= 0)])


def no_solution_notes(m_max: pd.DataFrame) -> list[Message]:
    """Return a line on the fits for which either of Kijko's estimates has no solution, if there are any."""
    names = []
    for name, rows in m_max[m_max.method != "epri"].groupby("fit", sort=False):
        unsolved = rows.method[rows.m_max.isna()]
        if len(unsolved):
            names.append(f"{name}" if len(unsolved) == len(rows) else f"{name} (by {METHOD_NAMES[unsolved.iloc[0]]})")
    if not names:
        return []
    text = (
        f"Kijko's maximum magnitude has no solution for {some(names, _MOST_NAMES)}: the counted earthquakes show no "
        "upper limit. That is common, and changes no rate"
    )
    return [Message("m_max_unsolved", text)]


def b_positive_meaning(b_positive: float, b_positive_sigma: float, b_value: float) -> str:
    """Return what it means that b-positive disagrees with a fit's b, or nothing if it does not.

    >>> b_positive_meaning(1.08, 0.09, b_value=1.17), b_positive_meaning(1.28, 0.097, b_value=1.01)[:36]
    ('', 'they differ by 2.8 sigmas, as chance')
    """
    sigmas = abs(b_positive - b_value) / b_positive_sigma if b_positive_sigma > 0 else 0
    if not sigmas > _DISAGREEING_SIGMAS:
        return ""
    causes = "the completeness, the declustering or the conversions of magnitude"
    if sigmas > _BEYOND_CHANCE_SIGMAS:
        return f"they differ by {sigmas:.1f} sigmas, which is hardly chance: check {causes}. No rate uses b-positive"
    one_in = float(f"{1 / special.erfc(sigmas / np.sqrt(2)):.1g}")
    return (
        f"they differ by {sigmas:.1f} sigmas, as chance does in about 1 sound catalog in {one_in:,.0f}; the other "
        f"causes are {causes}. No rate uses b-positive"
    )


def summary_lines(m_max: pd.DataFrame, b_positive: pd.DataFrame) -> list[str]:
    """Return a line for each row of `b_positive`, with that fit's maximum magnitudes and what a disagreement means."""
    solved: dict[str, list[str]] = {}
    for row in m_max.dropna(subset="m_max").itertuples():
        solved.setdefault(row.fit, []).append(f"{row.m_max:.2f} ± {row.m_max_sigma:.2f} ({METHOD_NAMES[row.method]})")
    lines = []
    for row in b_positive.itertuples():
        line = f"{row.fit}: "
        if row.fit in solved:
            line += f"maximum magnitude {', '.join(solved[row.fit])}; "
        if np.isnan(row.b_positive):
            line += "too few events for b-positive"
        else:
            line += f"b-positive = {row.b_positive:.2f} ± {row.b_positive_sigma:.2f}, beside b = {row.b_value:.2f}"
        meaning = b_positive_meaning(row.b_positive, row.b_positive_sigma, row.b_value)
        lines.append(f"{line}: {meaning}" if meaning else line)
    return lines
