"""What a run says of its fits."""

from collections.abc import Sequence

import pandas as pd

from seisrate.messages import Message
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE, fits_with_rate_near_m5, quoted_b_sigma
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS
from seisrate.recurrence.zones import zones_by_entry
from seisrate.study.recurrence import Fit
from seisrate.wording import counted, figures, some

_LOOSE_B_SIGMA = 0.25


def fitted_rate_above(fitted: pd.DataFrame, magnitude: float) -> pd.Series:
    """Return the annual rate above a magnitude for each row of `fits` or `cells`, even below its first edge."""
    share = share_above(magnitude, fitted.b_value, fitted.m_min, fitted.m_max)
    return (fitted.annual_rate * share).where(fitted.annual_rate > 0, 0)


def summary_lines(fitted: pd.DataFrame, rates: pd.DataFrame, fits: Sequence[Fit]) -> list[str]:
    """Return a line for each plain fit, for each entry with zones, and for each of its groups."""
    lines = []
    for row in fits_with_rate_near_m5(fitted[fitted.zone.isna() & (fitted.annual_rate > 0)], rates).itertuples():
        lines.append(
            f"{row.fit}: b = {row.b_value:.4f} ± {quoted_b_sigma(row):.4f}; "
            f"M ≥ {row.magnitude:g} {figures(row.annual_rate, 4)} a year "
            f"(90%: {figures(row.annual_rate_low)} to {figures(row.annual_rate_high)}), "
            f"from {counted(row.count, 'event')}; a rate of {KINDS_IN_WORDS[row.events]}"
        )

    group_lines = []
    for entry, zones in zones_by_entry(fits).items():
        rows = fitted[fitted.fit.isin([zone.name for zone in zones])]
        lines.append(f"{entry}: {_sum_of_zones(rows)}; a rate of {KINDS_IN_WORDS[zones[0].kind_of_events]}")
        for group, its_rows in rows[rows.b_sigma > 0].groupby("b_group"):
            b_value = f"b = {its_rows.b_value.iloc[0]:.4f} ± {quoted_b_sigma(its_rows.iloc[0]):.4f}"
            group_lines.append(f"{entry}, group {group}: {b_value}; {_sum_of_zones(its_rows)}")
    return lines + group_lines


def _sum_of_zones(rows: pd.DataFrame) -> str:
    rate = figures(fitted_rate_above(rows, REFERENCE_MAGNITUDE).sum(), 4)
    events = counted(int(rows["count"].sum()), "event")
    return f"M ≥ {REFERENCE_MAGNITUDE:g} {rate} a year, from {events} in {counted(len(rows), 'zone')}"


def scarcity_warnings(fitted: pd.DataFrame) -> list[Message]:
    """Return warnings for the fits that have no event, and for the zones that have too few for their b."""
    warnings = []
    empty = fitted.fit[fitted.annual_rate == 0].tolist()
    if empty:
        warnings.append(
            Message(
                "empty_fits",
                f"there is no mainshock inside the completeness periods of {some(empty, 60)}. The rate there is 0, "
                "and no source is exported, although earthquakes may happen. `annual_rate_high` bounds the rate, "
                "where b is known. Check the outline and the table, or merge it with a neighbour",
                ", ".join(empty),
                lead="",
            )
        )
    loose = fitted.fit[fitted.zone.notna() & (fitted.annual_rate > 0) & (fitted.b_sigma > _LOOSE_B_SIGMA)].tolist()
    if loose:
        warnings.append(
            Message(
                "loose_b",
                f"b has an error of over {_LOOSE_B_SIGMA} in {some(loose, 30)}. The rate of large earthquakes there "
                "may be off several times over. Share b with more zones by `b_group`, or set `b_prior`",
                ", ".join(loose),
                lead="",
            )
        )
    return warnings
