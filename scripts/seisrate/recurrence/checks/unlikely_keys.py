"""Warnings for settings of a fit that can be used, but are probably errors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seisrate.earth.times import decimal_year
from seisrate.messages import Message
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit


def reversed_table_warnings(fit: Fit) -> list[Message]:
    """Return a warning if each larger magnitude of a completeness table starts later than the one before."""
    starts = [decimal_year(row.start) for row in fit.table]
    if len(starts) < 2 or (np.diff(starts) <= 0).any():
        return []
    return [
        Message(
            "reversed_completeness",
            f"its completeness starts later as the magnitude rises, from {starts[0]:g} to {starts[-1]:g}. Large "
            "earthquakes are known for longer, so the years may be reversed, which makes b and the rates wrong. "
            "Check them",
        )
    ]


def no_cluster_warnings(fits: Sequence[ResolvedFit], declustered: pd.DataFrame) -> list[Message]:
    """Return a warning for each entry with `events: all`, if the declustering has found no cluster."""
    if (declustered.cluster_id != declustered.event_id).any():
        return []
    text = (
        "it counts all events, but no event of the catalog shares a cluster with another. If the catalog holds "
        "aftershocks, the intervals are too narrow: choose a `method` of declustering. If they were taken out "
        "beforehand, the rates are of mainshocks only: use the whole catalog"
    )
    entries = dict.fromkeys(fit.entry for fit in fits if fit.counts_all_events)
    return [Message("no_clusters", text, entry) for entry in entries]


def low_maximum_warnings(fits: Sequence[ResolvedFit], completeness: pd.DataFrame) -> list[Message]:
    """Return a warning for each fit that has a branch of `m_max` below one of its mainshocks."""
    largest_by_fit = completeness.groupby("fit").magnitude.max()
    warnings = []
    for fit in fits:
        lowest = min(value for value, _ in fit.maxima)
        largest = largest_by_fit.get(fit.name, -np.inf)
        if lowest < min(largest, fit.m_max):
            warnings.append(
                Message(
                    "m_max_branch_too_low",
                    f"its lowest `m_max`, {lowest:g}, is below a mainshock of M {largest:g}. That branch of "
                    "the source model rules out an earthquake that has happened. Raise it",
                    fit.name,
                )
            )
    return warnings
