"""Decide which of an event's measures count towards its magnitude (Arabasz, WGUEP, 2013).

Only the measures of the best rank present count. Instrumental and felt measures all count, but a measurement that two
catalogs repeat counts once. Of measured Mw, or of magnitudes taken as M, only the most preferred counts.

Throughout, the measures are in order of event and then of preference, and `event` gives the event of each.
"""

from enum import IntEnum

import numpy as np
import pandas as pd

from seisrate.arrays import Array, run_starts, sort_rows
from seisrate.catalog.magnitudes.estimates import NO_RANK, Estimates
from seisrate.catalog.magnitudes.relations import COMBINING_RANKS
from seisrate.readers.names import EXPECTED_M, UNKNOWN_SCALE

_UNNAMED_AGENCY = -1
"""The code that `pandas.factorize` gives to a missing value."""
_ANY_AGENCY = -2


class Verdict(IntEnum):
    """Whether a measure is used, or why it is not."""

    NO_RELATION = 0
    OUTRANKED = 1
    REPEAT = 2
    LESS_PREFERRED = 3
    USED = 4


def judge_measures(measures: pd.DataFrame, event: Array, estimates: Estimates, event_count: int) -> Array:
    """Return each measure's `Verdict`."""
    best_rank = np.full(event_count, NO_RANK)
    np.minimum.at(best_rank, event, estimates.rank)
    has_relation = estimates.rank != NO_RANK
    has_best_rank = has_relation & (estimates.rank == best_rank[event])
    combines = np.isin(estimates.rank, COMBINING_RANKS)

    verdict = np.where(has_relation, Verdict.OUTRANKED, Verdict.NO_RELATION)

    rows_to_combine = np.flatnonzero(has_best_rank & combines)
    is_repeat = _find_repeats(measures, event, rows_to_combine, estimates.is_once_per_event)
    verdict[rows_to_combine] = np.where(is_repeat, Verdict.REPEAT, Verdict.USED)

    rows_to_choose_from = np.flatnonzero(has_best_rank & ~combines)
    verdict[rows_to_choose_from] = Verdict.LESS_PREFERRED
    verdict[_most_preferred(measures, event, rows_to_choose_from)] = Verdict.USED
    return verdict


def _find_repeats(measures: pd.DataFrame, event: Array, rows: Array, is_once_per_event: Array) -> Array:
    """Return whether each of `rows` repeats another measure of its event on the same scale.

    A measure that names no agency is a repeat if another gives the same value. Of the rest, one is a repeat if an
    earlier one has the same agency, or any agency when their relations count once for each event.
    """
    scale, _ = pd.factorize(measures.scale.take(rows))
    agency, _ = pd.factorize(measures.agency.take(rows))
    is_unnamed = agency == _UNNAMED_AGENCY
    readings = pd.DataFrame(
        {
            "event": event[rows],
            "scale": scale,
            "value": measures.value.to_numpy()[rows],
            "agency": np.where(is_once_per_event[rows], _ANY_AGENCY, agency),
        }
    )

    named_first = sort_rows(np.arange(len(rows)), by=[is_unnamed])
    repeats_value = np.zeros(len(rows), bool)
    repeats_value[named_first] = readings[["event", "scale", "value"]].take(named_first).duplicated().to_numpy()
    is_repeat = is_unnamed & repeats_value

    others = np.flatnonzero(~is_repeat)
    is_repeat[others] = readings[["event", "scale", "agency"]].take(others).duplicated().to_numpy()
    return is_repeat


def _most_preferred(measures: pd.DataFrame, event: Array, rows: Array) -> Array:
    """Return the one of `rows` that each event uses: that of its most preferred source.

    Within one source, an original measure goes before a magnitude that the source made from it.
    """
    starts_event = run_starts(event[rows])
    if starts_event.all():
        return rows
    source, _ = pd.factorize(measures.source.take(rows))
    event_and_source = np.cumsum(starts_event | run_starts(source))
    is_derived = measures.scale.take(rows).isin([UNKNOWN_SCALE, EXPECTED_M]).to_numpy()
    order = sort_rows(np.arange(len(rows)), by=[event_and_source, is_derived])
    return rows[order[starts_event]]
