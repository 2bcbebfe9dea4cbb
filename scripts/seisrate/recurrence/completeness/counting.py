"""Which events count in which bin."""

from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array, spread_ranges
from seisrate.earth.times import microseconds
from seisrate.errors import InputError
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, Bins, bin_of
from seisrate.recurrence.completeness.gaps import is_in_gap


@dataclass(frozen=True)
class Touches:
    """One row for each event and bin that it touches. The rows of one event are next to each other."""

    event: Array
    """The event's place in the arrays that `touched_bins` was given."""
    bin_number: Array
    is_complete: Array
    """Whether the event lies in this bin's period, and in no gap. Only such rows count."""
    is_own_bin: Array
    """Whether the magnitude itself lies in this bin, and not only a part of its rounding interval."""


def touched_bins(time: Array, magnitude: Array, rounding: Array, bins: Bins, is_spread: bool) -> Touches:
    """Return the bins that each event touches, and whether it lies in the period of each. `time` is in ticks.

    An event touches the bin of its magnitude. With `is_spread` it touches every bin that its rounding interval,
    M ± `rounding` / 2, overlaps, even if M is below the first edge. Each bin's own period decides whether it counts
    there. An event above `m_max` is an error if it lies in the last bin's period, and otherwise touches nothing.

    An M 4 of 1970, rounded to a whole unit, counts only in the upper of its two bins:

    >>> bins = Bins(edges=np.array([3.0, 4, 5]), start_years=np.array([1990.0, 1950]), end_year=2020)
    >>> touches = touched_bins(np.array([microseconds(1970)]), np.array([4.0]), np.ones(1), bins, is_spread=True)
    >>> touches.bin_number, touches.is_complete
    (array([0, 1]), array([False,  True]))
    """
    starts = np.array([microseconds(year) for year in bins.start_years.tolist()])
    gaps = [(microseconds(gap_start), microseconds(gap_end)) for gap_start, gap_end in bins.gaps]
    is_observed = (time < microseconds(bins.end_year)) & ~is_in_gap(time, gaps)

    m_max = bins.edges[-1]
    is_above_m_max = magnitude > m_max + EDGE_TOLERANCE
    is_in_last_period = (time >= starts[-1]) & is_observed
    if (is_above_m_max & is_in_last_period).any():
        largest = magnitude[is_above_m_max].max()
        raise InputError(f"has a mainshock of M {largest:g}, above `m_max`, {m_max:g}. Raise `m_max`.")

    own_bin = bin_of(magnitude, bins.edges)
    if is_spread:
        half_step = rounding / 2
        lowest_bin = bin_of(magnitude - half_step, bins.edges)
        # An interval that ends on an edge does not reach into the bin above that edge.
        highest_bin = bin_of(magnitude + half_step - 2 * EDGE_TOLERANCE, bins.edges)
        highest_bin = np.maximum(highest_bin, own_bin)
    else:
        lowest_bin = own_bin
        highest_bin = own_bin

    first = np.maximum(lowest_bin, 0)
    stop = np.where(is_above_m_max, first, highest_bin + 1)
    event, bin_number = spread_ranges(first, stop)
    return Touches(
        event=event,
        bin_number=bin_number,
        is_complete=(time[event] >= starts[bin_number]) & is_observed[event],
        is_own_bin=bin_number == own_bin[event],
    )
