"""The error that comes of estimating the years of completeness. The method is our own.

Beside the proposed table, an earlier and a later one fit about as well (`completeness/proposal.py`). A fit is made
with each. If Δ holds the changes in ln rate and in b from the proposal's fit, the three tables, taken as equally
likely, add

    (Δ(earlier) Δ(earlier)ᵀ + Δ(later) Δ(later)ᵀ) / 3

to the covariance of ln rate and b. All the fits of a study take the earlier table together, or the later. So fits that
borrow one table, or share a b, err together.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, Bins
from seisrate.recurrence.events import EventArrays
from seisrate.recurrence.fitting.uncertainty import Covariance
from seisrate.recurrence.fitting.weichert import Recurrence
from seisrate.recurrence.fitting.weights import Member, fit_group, weigh
from seisrate.study.catalog import Convention
from seisrate.study.recurrence import Fit

TABLE_WEIGHT = 1 / 3

_LN_RATE_COLUMNS = ("earlier_ln_rate_change", "later_ln_rate_change")
_B_COLUMNS = ("earlier_b_change", "later_b_change")
_LN_CHANGE_IF_EMPTIED = float(np.log(0.5))
"""A rate of 0 has no logarithm. A table that leaves a zone no event is taken to halve its rate."""


@dataclass(frozen=True)
class TableSpread:
    """How a fit changes with the earlier table and with the later. Each field has those two changes."""

    ln_rate: Array
    b_value: Array

    @classmethod
    def of_row(cls, row: pd.Series) -> Self:
        """Return that of a row of `periods` or `fits`. It is 0 where the table was given."""
        ln_rate = [getattr(row, name, np.nan) for name in _LN_RATE_COLUMNS]
        b_value = [getattr(row, name, np.nan) for name in _B_COLUMNS]
        return cls(np.nan_to_num(ln_rate), np.nan_to_num(b_value))

    @property
    def covariance(self) -> Covariance:
        """What it adds to the covariance of ln rate and b.

        >>> print(round(TableSpread(ln_rate=np.array([-0.3, 0.0]), b_value=np.zeros(2)).covariance.ln_rate_variance, 9))
        0.03
        """
        return Covariance(
            ln_rate_variance=TABLE_WEIGHT * float(self.ln_rate @ self.ln_rate),
            b_variance=TABLE_WEIGHT * float(self.b_value @ self.b_value),
            cross=TABLE_WEIGHT * float(self.ln_rate @ self.b_value),
        )


def spread_columns(spread: TableSpread | None) -> dict[str, float]:
    """Return the columns that `periods` and `fits` have for it. They are empty where the table was given."""
    names = _LN_RATE_COLUMNS + _B_COLUMNS
    if spread is None:
        return dict.fromkeys(names, np.nan)
    return dict(zip(names, [*spread.ln_rate, *spread.b_value], strict=True))


class FitWithTables(NamedTuple):
    """A fit, its events of all times, and its tables."""

    fit: Fit
    events: EventArrays
    bins: Bins
    earlier_years: Array
    later_years: Array


def measure_spread(group: Sequence[FitWithTables], convention: Convention) -> list[TableSpread | None]:
    """Return the spread of each of some fits that share a b, or None if the proposal itself cannot be fitted."""
    try:
        proposed = _fit_with(group, [each.bins.start_years for each in group], convention)
    except InputError:
        return [None] * len(group)  # `fit_recurrence` says why.

    others = []
    for start_years in ([each.earlier_years for each in group], [each.later_years for each in group]):
        try:
            others.append(_fit_with(group, start_years, convention))
        except InputError:
            others.append(_fit_at_known_b(group, start_years, proposed[0].b_value, convention))

    spreads: list[TableSpread | None] = []
    for chosen, *with_others in zip(proposed, *others, strict=True):
        ln_rate = [_ln_rate_change(chosen, other) for other in with_others]
        b_value = [other.b_value - chosen.b_value for other in with_others]
        spreads.append(TableSpread(np.array(ln_rate), np.nan_to_num(b_value)))  # A group with no event has no b.
    return spreads


def _fit_with(group: Sequence[FitWithTables], start_years: Sequence[Array], convention: Convention) -> list[Recurrence]:
    members = []
    for each, years in zip(group, start_years, strict=True):
        # An event above `m_max` is an error only within the years that the fit itself counts.
        events = each.events[each.events.magnitude <= each.fit.m_max + EDGE_TOLERANCE]
        members.append(Member.counting(each.fit, replace(each.bins, start_years=years), events))
    return fit_group(members, weigh(members, convention))


def _fit_at_known_b(
    group: Sequence[FitWithTables], start_years: Sequence[Array], b_value: float, convention: Convention
) -> list[Recurrence]:
    """Return the rates under a table that leaves too few events for a b of its own."""
    fitted = []
    for each, years in zip(group, start_years, strict=True):
        with_fixed_b = each._replace(fit=each.fit.model_copy(update={"fixed_b": b_value, "b_prior": None}))
        fitted += _fit_with([with_fixed_b], [years], convention)
    return fitted


def _ln_rate_change(chosen: Recurrence, other: Recurrence) -> float:
    if chosen.annual_rate == 0:
        return 0.0
    if other.annual_rate == 0:
        return _LN_CHANGE_IF_EMPTIED
    return float(np.log(other.annual_rate / chosen.annual_rate))
