"""Signs that a bin lacks events: a source that stops too near the first edge, or a start year that is too early."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.recurrence.bins import Bins, bin_of
from seisrate.recurrence.change_point import Start
from seisrate.recurrence.checks import SIGNIFICANCE, Check
from seisrate.recurrence.quakes import Quakes

_MAIN_SOURCE_SHARE = 0.25
_MAIN_SOURCE_EVENTS = 10
"""A source is checked if it supplies that share of the lowest bin, and this many of its events."""
_FLOOR_QUANTILE = 0.02
"""A source's floor is this quantile of its magnitudes, so that a few stray small events do not hide it."""
_LEAST_SHORTFALL = 0.1


def check_magnitude_floors(
    quakes: Quakes, years: Array, source_number: Array, source_names: Sequence[str], bins: Bins
) -> list[Check]:
    """Test whether each main source of the lowest bin goes on far enough below that bin.

    A source that stops just under the first edge lacks the events that rounding and other measures would carry into
    the bin. Far enough is the source's median sigma, or half its median rounding step if that is more.

    `quakes` are all the events of the fit's region, dependent ones too. `years` and `source_number` go with them.
    """
    is_in_period = (years >= bins.start_years[0]) & (years < bins.end_year)
    bin_number = bin_of(quakes.magnitude, bins.edges)
    is_binned = is_in_period & (bin_number >= 0)
    if not is_binned.any():
        return []
    is_in_lowest_bin = is_in_period & (bin_number == bin_number[is_binned].min())

    supplied = np.bincount(source_number[is_in_lowest_bin], minlength=len(source_names))
    least_supplied = max(_MAIN_SOURCE_SHARE * is_in_lowest_bin.sum(), _MAIN_SOURCE_EVENTS)
    checks = []
    for number, name in enumerate(source_names):
        if supplied[number] >= least_supplied:
            source_quakes = quakes[is_in_period & (source_number == number)]
            checks.append(_check_floor(name, source_quakes, first_edge=bins.edges[0]))
    return checks


def _check_floor(source_name: str, quakes: Quakes, first_edge: float) -> Check:
    floor = float(np.quantile(quakes.magnitude, _FLOOR_QUANTILE))
    typical_sigma = float(np.median(np.nan_to_num(quakes.sigma)))
    typical_step = float(np.median(quakes.rounding))
    margin = max(typical_sigma, typical_step / 2)
    is_too_near = floor > first_edge - margin

    detail = f"{source_name} stops at about M {floor:.2f}"
    if is_too_near:
        detail += f", not {margin:.2f} below the first bin, M {first_edge:g}: that bin may be short of events"
    return Check("magnitude_floor", detail, statistic=floor, is_warning=is_too_near)


def check_start_years(years: Array, bin_number: Array, bins: Bins, proposed: Sequence[Start]) -> list[Check]:
    """Return a warning for each bin whose start is before the proposed range, and lowers its rate by over 10%.

    Of the bin's n events since the start that the fit uses, m came since the proposed start, in the share s of the
    time. Then

        shortfall = 1 − n s / m,

    and the p-value is the binomial chance that a steady rate puts m or more of the n events in that share of the time.
    A start that is later than proposed only loses data, and is not tested.

    `years` and `bin_number` are those of the fit's mainshocks before its end.
    """
    checks = []
    for number, proposal in enumerate(proposed):
        used_start = bins.start_years[number]
        earliest_likely_start = np.fmin(proposal.low, proposal.year)
        if np.isnan(earliest_likely_start) or used_start >= earliest_likely_start:
            continue
        bin_years = years[bin_number == number]
        count_since_used = (bin_years >= used_start).sum()
        count_since_proposed = (bin_years >= proposal.year).sum()
        if count_since_proposed == 0:
            continue

        share_of_time = (bins.end_year - proposal.year) / bins.years[number]
        shortfall = 1 - count_since_used * share_of_time / count_since_proposed
        p_value = float(special.bdtrc(count_since_proposed - 1, count_since_used, share_of_time))
        if shortfall > _LEAST_SHORTFALL and p_value < SIGNIFICANCE:
            detail = (
                f"the bin from M {bins.edges[number]:g} is counted from {used_start:g}, but its rate rises in "
                f"{proposal.year:g} or so; the earlier start lowers its rate by {shortfall:.0%}"
            )
            checks.append(Check("completeness", detail, statistic=shortfall, p_value=p_value, is_warning=True))
    return checks
