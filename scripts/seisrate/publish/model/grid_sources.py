"""A grid's rates in bins of magnitude, for OpenQuake and for CSEP."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.messages import Message
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.weichert import share_above

_ROUNDING_ERROR = 1e-6
_MOST_OF_OTHER_KINDS = 0.01


def rates_in_bins(cells: pd.DataFrame, edges: Array) -> Array:
    """Return the annual rate by node and bin, each node by its own b and maximum."""
    rate, b_value, m_min, m_max = (cells[[name]].to_numpy() for name in ("annual_rate", "b_value", "m_min", "m_max"))
    above = rate * share_above(edges, b_value, m_min, m_max)
    return above[:, :-1] - above[:, 1:]


def bin_edges(m_start: float, m_stop: float, width: float) -> Array:
    """Return the edges of as many whole bins as reach `m_stop`."""
    count = max(np.ceil((m_stop - m_start) / width - _ROUNDING_ERROR), 0)
    return (m_start + width * np.arange(count + 1)).round(6)


def nodes_in_range(cells: pd.DataFrame, m_start: float, cap: float) -> pd.DataFrame:
    """Return the nodes that have earthquakes between `m_start` and a cap."""
    return cells[np.minimum(cells.m_max, cap) > m_start + _ROUNDING_ERROR]


def node_rates(nodes: pd.DataFrame, m_start: float, cap: float) -> Array:
    """Return the annual rates of those nodes in the source model's bins."""
    top = min(cap, nodes.m_max.max())
    return rates_in_bins(nodes, np.minimum(bin_edges(m_start, top, BIN_WIDTH), top))


@dataclass(frozen=True)
class GridSource:
    """A grid's earthquakes from `m_start` up to any cap."""

    area: GridArea
    cells: pd.DataFrame
    """The nodes that have such earthquakes."""
    m_start: float
    cap: float

    @classmethod
    def of(cls, results: ResultTables, area: GridArea, m_start: float | None, cap: float = np.inf) -> Self:
        """Return a grid's source. Without `m_start` it starts where the grid does, but never below M 0."""
        cells = results.of("cells", "grid", area.name)
        m_start = max(cells.m_min.max(), 0) if m_start is None else m_start
        return cls(area, nodes_in_range(cells, m_start, cap), m_start, cap)

    @property
    def total_rate(self) -> float:
        """Of all its nodes and bins."""
        return float(rates_in_bins(self.cells, np.array([self.m_start, self.cap])).sum())

    @property
    def rate_outside(self) -> float:
        """The rate that it lacks of its fits', because their events lie outside its region."""
        if self.area.share_kept > 1 - _ROUNDING_ERROR:
            return 0
        return self.total_rate * (1 / self.area.share_kept - 1)

    def notes(self) -> list[str]:
        """Return what notes.txt says of it."""
        notes = []
        if self.rate_outside:
            notes.append(f"it lacks {1 - self.area.share_kept:.2%} of its fit's rate, which lies outside its region")
        if self.cap < self.cells.m_max.max():
            notes.append(f"it stops at the background's cap, M {self.cap:g}")
        if self.m_start < self.cells.m_min.max() - _ROUNDING_ERROR:
            notes.append(f"it is carried down from M {self.cells.m_min.max():g} to M {self.m_start:g} by its b")
        if self.area.has_other_maxima:
            notes.append("it has only the heaviest of its fit's maximum magnitudes, and only the fitted b")
        if len(self.area.kinds) > 1:
            notes.append(self._describe_kind())
        return notes

    def warnings(self) -> list[Message]:
        """Return a warning if much of its rate belongs at other depths, or to another ground-motion model."""
        if self.area.kinds[self.area.kind] >= 1 - _MOST_OF_OTHER_KINDS:
            return []
        return [
            Message(
                "mixed_grid",
                f"in the source model {self._describe_kind()}. The rest belongs at other depths or in "
                "another tectonic region, so its hazard may be wrong there. Export those zones as areas instead",
                self.area.name,
            )
        ]

    def _describe_kind(self) -> str:
        (top, bottom), region = kind = self.area.kind
        return (
            f"all its nodes are '{region}', from {top:g} to {bottom:g} km deep, as are the zones that give "
            f"{self.area.kinds[kind]:.0%} of its rate"
        )
