"""Whether a main source stops so near the first edge that the first bin lacks events."""

from collections.abc import Sequence

import numpy as np

from seisrate.arrays import Array
from seisrate.recurrence.checks.outcome import Check
from seisrate.recurrence.completeness.bins import Bins, bin_of
from seisrate.recurrence.events import EventArrays

_MAIN_SOURCE_SHARE = 0.25
_MAIN_SOURCE_EVENTS = 10
"""A source is checked if it supplies that share of the lowest bin, and this many of its events."""
_THRESHOLD_QUANTILE = 0.02
"""A source's threshold is this quantile of its magnitudes, so that a few stray small events do not hide it."""


def check_reporting_thresholds(
    events: EventArrays, years: Array, source_number: Array, source_names: Sequence[str], bins: Bins
) -> list[Check]:
    """Test whether each main source of the lowest bin goes on far enough below that bin.

    A source that stops just under the first edge lacks the events that rounding and other measures would carry into
    the bin. Far enough is the source's median sigma, or half its median rounding step if that is more.

    `events` are all the events of the fit's region, dependent ones too. `years` and `source_number` go with them.
    """
    is_in_period = (years >= bins.start_years[0]) & (years < bins.end_year)
    bin_number = bin_of(events.magnitude, bins.edges)
    is_binned = is_in_period & (bin_number >= 0)
    if not is_binned.any():
        return []
    is_in_lowest_bin = is_in_period & (bin_number == bin_number[is_binned].min())

    supplied = np.bincount(source_number[is_in_lowest_bin], minlength=len(source_names))
    least_supplied = max(_MAIN_SOURCE_SHARE * is_in_lowest_bin.sum(), _MAIN_SOURCE_EVENTS)
    checks = []
    for number, name in enumerate(source_names):
        if supplied[number] >= least_supplied:
            source_events = events[is_in_period & (source_number == number)]
            checks.append(_check_threshold(name, source_events, first_edge=bins.edges[0]))
    return checks


def _check_threshold(source_name: str, events: EventArrays, first_edge: float) -> Check:
    threshold = float(np.quantile(events.magnitude, _THRESHOLD_QUANTILE))
    typical_sigma = float(np.median(np.nan_to_num(events.sigma)))
    typical_step = float(np.median(events.rounding))
    margin = max(typical_sigma, typical_step / 2)
    is_too_near = threshold > first_edge - margin

    detail = f"the source {source_name} stops at about M {threshold:.2f}, but for a few events"
    if is_too_near:
        detail += (
            f". It should go on to M {first_edge - margin:.2f}, since errors and rounding carry smaller events up into "
            f"the first bin, from M {first_edge:g}. That bin may be short of events, which lowers b and raises the "
            "rates of large earthquakes. Start the bins higher, or fetch smaller magnitudes"
        )
    return Check("magnitude_floor", detail, statistic=threshold, is_warning=is_too_near)
