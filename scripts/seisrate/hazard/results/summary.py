"""What a run says of an entry of `hazard.ground_motion`."""

import pandas as pd

from seisrate.hazard.curves.calculation import Calculation
from seisrate.hazard.curves.site_models import VS30_STEP
from seisrate.hazard.sources.selection import SIMULATED_NOTE
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, holds_dependent_events
from seisrate.wording import listed, years

_MOST_PERIODS = 6


def summary_lines(calculation: Calculation, accelerations: pd.DataFrame, shares: pd.DataFrame) -> list[str]:
    """Return the mean acceleration at each period, and at a lone site the source that gives the most."""
    entry = calculation.entry
    means = accelerations.query("branch == 'mean' and model == 'mean'")
    ranges = means.groupby("period_s").sa_g.agg(["min", "max"])
    at_periods = []
    for period_s, (lowest, highest) in ranges[:_MOST_PERIODS].iterrows():
        span = f"{lowest:.3f}" if len(calculation.sites) == 1 else f"{lowest:.3f} to {highest:.3f}"
        at_periods.append(f"{span} g at {period_s:g} s")
    if len(ranges) > _MOST_PERIODS:
        at_periods.append(f"more up to {ranges.index[-1]:g} s")
    line = f"Ground motion {entry.name}: {listed(at_periods)}, {entry.probability * 100:g}% in {years(entry.years)}"

    at_first_period = shares[shares.period_s == entry.periods[0]].dropna(subset="share")
    if len(calculation.sites) == 1 and len(at_first_period) > 1:
        largest = at_first_period.loc[at_first_period.share.idxmax()]
        line += f"; {largest.source} gives the most at {largest.period_s:g} s, {largest.share:.0%}"
    if holds_dependent_events(source.events for source in calculation.sources):
        line += f". It {CLUSTERED_NOTE}"
    if calculation.is_simulated:
        line += f". It {SIMULATED_NOTE}, and is no result for design"
    if calculation.tabulated_vs30 is None:
        return [line]
    return [
        line,
        f"Its sites have many values of Vs30, so the hazard is interpolated between values {VS30_STEP:.0%} apart",
    ]
