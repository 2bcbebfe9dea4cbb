"""Which cells keep working hours, after Wiemer and Baer (2000), whom we know at second hand.

Earthquakes keep no hours, and quarries work by day. The day runs from 07:00 to 19:00, local solar time. A cell counts
at most one event in each day and one in each night, so that a swarm cannot sway it. One that counts n ≥ 10 is tested,
and is flagged if k ≥ 0.75 n of them are by day and

    P(k or more of n, at even odds) < 0.05 / the number of cells tested.

Rough epicentres scatter a quarry's blasts, so there are five sizes of cell, each also moved by half a cell. The number
tested is that of all ten grids. These choices are ours.
"""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from seisrate.arrays import Array, run_starts
from seisrate.catalog.links import Links, connected_groups
from seisrate.earth.times import HOUR

DAY_STARTS = 7
DAY_ENDS = 19
CELL_DEGREES = (0.05, 0.1, 0.2, 0.4, 0.8)
_FEWEST_TESTED = 10
_LEAST_SHARE_BY_DAY = 0.75
_SIGNIFICANCE = 0.05
_ON_EDGE = 1e-9
"""Puts a coordinate that lies on the edge of two cells in the upper one, however the float falls."""


class TimedEpicentres(NamedTuple):
    """Events whose hours are known."""

    longitude: Array
    latitude: Array
    time: Array
    """Local solar time, in ticks."""

    def select(self, rows: Array) -> "TimedEpicentres":
        """Return the events that a mask or an array of row numbers picks out."""
        return TimedEpicentres(self.longitude[rows], self.latitude[rows], self.time[rows])

    def half_days(self) -> Array:
        """Return the number of each event's day or night. Days are even."""
        return (self.time - DAY_STARTS * HOUR) // (12 * HOUR)


@dataclass(frozen=True)
class CellsOfDegrees:
    """A grid over the whole Earth. Its cells are numbered row by row, from the south-west."""

    degrees: float
    shift: float = 0
    """In cells."""

    @property
    def column_count(self) -> int:
        """The number of cells around the Earth."""
        return round(360 / self.degrees)

    def cell_of(self, events: TimedEpicentres) -> Array:
        """Return the cell of each event."""
        column = np.floor((events.longitude + 180) / self.degrees + self.shift + _ON_EDGE).astype(np.int64)
        row = np.floor((events.latitude + 90) / self.degrees + self.shift + _ON_EDGE).astype(np.int64)
        return row * self.column_count + column % self.column_count

    def touching(self, cells: Array) -> Array:
        """Return a number for each cell, which it shares with those that it touches, directly or through others."""
        row, column = np.divmod(cells, self.column_count)
        columns_apart = (column[:, None] - column) % self.column_count
        is_beside = (columns_apart <= 1) & (np.abs(row[:, None] - row) <= 1)
        return connected_groups(len(cells), Links(*np.nonzero(is_beside)))


@dataclass(frozen=True)
class FlaggedCells:
    """Flagged cells that touch one another."""

    cell_degrees: float
    rows: Array
    """Their events, by day and by night."""
    day_count: int
    night_count: int
    p_value: float
    """The least of any one cell."""


class CellTests:
    """The tests of the cells of all ten grids. When events are set aside, only their cells are tested again."""

    def __init__(self, events: TimedEpicentres):
        self._half_day = events.half_days()
        self._is_left = np.ones(len(events.time), bool)
        self.grids = [CellsOfDegrees(degrees, shift) for degrees, shift in product(CELL_DEGREES, (0, 0.5))]
        self._cells = [grid.cell_of(events).astype(np.int32) for grid in self.grids]
        self.tests = [_test_cells(cell, self._half_day) for cell in self._cells]

    def keep_only(self, is_left: Array) -> None:
        """Set aside the events that are not marked. None that was set aside before may come back."""
        gone = np.flatnonzero(self._is_left & ~is_left)
        self._is_left = is_left
        for number, (cell, tested) in enumerate(zip(self._cells, self.tests, strict=True)):
            rows = np.flatnonzero(is_left & np.isin(cell, cell[gone]))
            unchanged = tested[~np.isin(tested.cell, cell[gone])]
            again = _test_cells(cell[rows], self._half_day[rows])
            self.tests[number] = pd.concat([unchanged, again]).sort_values("cell", ignore_index=True)


def flagged_cells(events: TimedEpicentres, cell_tests: CellTests) -> list[FlaggedCells]:
    """Return the groups of flagged cells in the finest grid that has any, the least probable first.

    `events` are those that `cell_tests` has left.
    """
    grids, tests = cell_tests.grids, cell_tests.tests
    tested_count = sum(len(tested) for tested in tests)

    for grid, tested in zip(grids, tests, strict=True):
        is_mostly_by_day = tested.day_count >= _LEAST_SHARE_BY_DAY * (tested.day_count + tested.night_count)
        flagged = tested[is_mostly_by_day & (tested.p_value * tested_count < _SIGNIFICANCE)]
        if flagged.empty:
            continue
        cell = grid.cell_of(events)
        in_flagged = np.flatnonzero(np.isin(cell, flagged.cell))
        groups = []
        for _, cells in flagged.groupby(grid.touching(flagged.cell.to_numpy())):
            rows = in_flagged[np.isin(cell[in_flagged], cells.cell)]
            day_count, night_count = int(cells.day_count.sum()), int(cells.night_count.sum())
            groups.append(FlaggedCells(grid.degrees, rows, day_count, night_count, float(cells.p_value.min())))
        return sorted(groups, key=lambda group: (group.p_value, -group.day_count))
    return []


def _test_cells(cell: Array, half_day: Array) -> pd.DataFrame:
    """Return the `day_count`, `night_count` and `p_value` of each `cell` that counts enough events.

    >>> _test_cells(cell=np.full(13, 7), half_day=np.array([0, 0, 0, 1, 2, 4, 6, 8, 10, 12, 14, 16, 16])).round(4)
       cell  day_count  night_count  p_value
    0     7          9            1   0.0107
    """
    first_day = half_day.min(initial=0) // 2 * 2
    span = (half_day.max(initial=0) - first_day) // 2 * 2 + 2
    keys = np.sort(cell.astype(np.int64) * span + (half_day - first_day))
    keys = keys[run_starts(keys)]
    starts = np.flatnonzero(run_starts(keys // span))
    count = np.diff(starts, append=len(keys))
    night_count = np.add.reduceat(keys & 1, starts)

    is_tested = count >= _FEWEST_TESTED
    count, night_count = count[is_tested], night_count[is_tested]
    day_count = count - night_count
    p_value = bdtrc(day_count - 1, count, 0.5)
    return pd.DataFrame(
        {
            "cell": keys[starts[is_tested]] // span,
            "day_count": day_count,
            "night_count": night_count,
            "p_value": p_value,
        }
    )
