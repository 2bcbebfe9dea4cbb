"""A grid's rates in bins of magnitude, for OpenQuake and for CSEP."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.publish.exports.area_rates import BIN_WIDTH
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.results import Results
from seisrate.recurrence.weichert import share_above

_ROUNDING_ERROR = 1e-6


def rates_in_bins(cells: pd.DataFrame, edges: Array) -> Array:
    """Return the annual rate by node and bin, each node by its own b and maximum."""
    rate, b_value, m_min, m_max = (cells[[name]].to_numpy() for name in ("annual_rate", "b_value", "m_min", "m_max"))
    above = rate * share_above(edges, b_value, m_min, m_max)
    return above[:, :-1] - above[:, 1:]


def bin_edges(m_start: float, m_stop: float, width: float) -> Array:
    """Return the edges of as many whole bins as reach `m_stop`."""
    count = max(np.ceil((m_stop - m_start) / width - _ROUNDING_ERROR), 0)
    return (m_start + width * np.arange(count + 1)).round(6)


@dataclass(frozen=True)
class GridSource:
    """A grid's earthquakes from `m_start` up to any cap."""

    area: GridArea
    cells: pd.DataFrame
    """The nodes that have such earthquakes."""
    m_start: float
    cap: float

    @classmethod
    def of(cls, results: Results, area: GridArea, m_start: float | None, cap: float = np.inf) -> Self:
        """Return a grid's source. Without `m_start` it starts where the grid does, but never below M 0."""
        cells = results.of("cells", "grid", area.name)
        m_start = max(cells.m_min.max(), 0) if m_start is None else m_start
        return cls(area, cells[np.minimum(cells.m_max, cap) > m_start + _ROUNDING_ERROR], m_start, cap)

    @cached_property
    def annual_rates(self) -> Array:
        """By node and bin of 0.1."""
        top = min(self.cap, self.cells.m_max.max()) if len(self.cells) else self.m_start
        return rates_in_bins(self.cells, np.minimum(bin_edges(self.m_start, top, BIN_WIDTH), top))

    @property
    def total_rate(self) -> float:
        """Of all its nodes and bins."""
        return float(rates_in_bins(self.cells, np.array([self.m_start, self.cap])).sum())
