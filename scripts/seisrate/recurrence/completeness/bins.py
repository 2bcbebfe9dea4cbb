"""A fit's magnitude bins, and the period in which each is complete."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions
from seisrate.recurrence.completeness.gaps import Gaps, observed_years
from seisrate.study.recurrence import Fit

EDGE_TOLERANCE = 1e-6
"""A magnitude this near an edge is on it. So 3.3 stays in the bin from 3.3 even if it was stored as float32."""


@dataclass(frozen=True)
class Bins:
    """Magnitude bins, each counted from its own start year to one end year."""

    edges: Array
    """There is one more edge than there are bins. The last is `m_max`."""
    start_years: Array
    end_year: float
    gaps: Gaps = ()

    @property
    def count(self) -> int:
        """The number of bins."""
        return len(self.start_years)

    @property
    def years(self) -> Array:
        """The length of each bin's period, less the gaps: Weichert's Tₖ."""
        return observed_years(self.start_years, self.end_year, self.gaps)

    def without_first(self) -> "Bins":
        """Return all the bins but the lowest."""
        return replace(self, edges=self.edges[1:], start_years=self.start_years[1:])


def bin_of(magnitude: Array, edges: Array) -> Array:
    """Return the number of each magnitude's bin, or -1 below the first edge.

    An edge belongs to the bin above it. The last edge, and anything above it, belongs to the last bin.

    >>> bin_of(np.array([2.99, 3.0, 4.0, 5.0]), edges=np.array([3.0, 4, 5]))
    array([-1,  0,  1,  1])
    """
    nudged_up = np.asarray(magnitude, float) + EDGE_TOLERANCE
    edge_below = np.searchsorted(edges, nudged_up, side="right") - 1
    last_bin = len(edges) - 2
    return np.minimum(edge_below, last_bin)


def rows_of_fits(fits: Sequence[Fit], table: pd.DataFrame) -> list[slice]:
    """Return each fit's rows of a table. The table must be in the order of the fits, as every recurrence table is."""
    fit_number = positions(table.fit, among=[fit.name for fit in fits])
    first_rows = np.searchsorted(fit_number, np.arange(len(fits) + 1))
    return [slice(first_rows[number], first_rows[number + 1]) for number in range(len(fits))]


def bins_of_fits(fits: Sequence[Fit], periods: pd.DataFrame) -> list[Bins]:
    """Return each fit's bins, from the table `periods`."""
    m_low = periods.m_low.to_numpy()
    m_high = periods.m_high.to_numpy()
    start_year = periods.start_year.to_numpy()
    end_year = periods.end_year.to_numpy()

    all_bins = []
    for fit, rows in zip(fits, rows_of_fits(fits, periods), strict=True):
        edges = np.append(m_low[rows], m_high[rows][-1])
        all_bins.append(Bins(edges, start_year[rows], float(end_year[rows][0]), fit.gap_years()))
    return all_bins
