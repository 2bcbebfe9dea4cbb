"""A grid's rates in bins of magnitude, for OpenQuake and for CSEP."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.hazard.sources.slab_bands import REACH_KM
from seisrate.messages import Message
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.model.cap import Cap
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.study.site_hazard.source_kinds import SourceKind
from seisrate.wording import figures

NODES_AT_ONCE = 20_000

_ROUNDING_ERROR = 1e-6
_MOST_OF_OTHER_KINDS = 0.01
_MOST_MOVED = 0.05


def rates_in_bins(cells: pd.DataFrame, edges: Array) -> Array:
    """Return the annual rate by node and bin, each node by its own b and maximum. Each may have its own edges too."""
    rate, b_value, m_min, m_max = (cells[[name]].to_numpy() for name in ("annual_rate", "b_value", "m_min", "m_max"))
    above = rate * share_above(edges, b_value, m_min, m_max)
    return above[:, :-1] - above[:, 1:]


def bin_edges(m_start: float, m_stop: float, width: float) -> Array:
    """Return the edges of as many whole bins as reach `m_stop`."""
    count = max(np.ceil((m_stop - m_start) / width - _ROUNDING_ERROR), 0)
    return (m_start + width * np.arange(count + 1)).round(6)


@dataclass(frozen=True)
class NodeRates:
    """A grid's earthquakes from `m_start` up to each node's cap. It hands them out some nodes at a time."""

    cells: pd.DataFrame
    m_start: float
    tops: Array
    """For each row of `cells`, the lower of its maximum magnitude and any cap there."""

    @classmethod
    def of(cls, cells: pd.DataFrame, m_start: float | None, cap: Cap) -> Self:
        """Return those of a grid's rows of `cells`. Without `m_start` they start where it does, but not below M 0."""
        m_start = max(cells.m_min.max(), 0) if m_start is None else m_start
        tops = cells.m_max.to_numpy().copy()
        for some in _some_at_a_time(len(cells)):
            nodes = cells[some]
            tops[some] = np.minimum(tops[some], cap.at(nodes.longitude.to_numpy(), nodes.latitude.to_numpy()))
        return cls(cells, m_start, tops)

    @property
    def node_count(self) -> int:
        """The number of nodes that have such earthquakes."""
        return int(self._has_earthquakes.sum())

    @cached_property
    def _has_earthquakes(self) -> Array:
        return self.tops > self.m_start + _ROUNDING_ERROR

    def nodes(self) -> Iterator[pd.DataFrame]:
        """Yield their rows of `cells`, with the column `top`."""
        for some in _some_at_a_time(len(self.cells)):
            if self._has_earthquakes[some].any():
                yield self.cells[some].assign(top=self.tops[some])[self._has_earthquakes[some]]

    def in_bins(self) -> Iterator[Array]:
        """Yield their annual rates, by node and by bin of the source model."""
        edges = bin_edges(self.m_start, self.tops.max(), BIN_WIDTH)
        for nodes in self.nodes():
            yield rates_in_bins(nodes, np.minimum(edges, nodes[["top"]].to_numpy()))

    def rate_removed(self) -> float:
        """Return the rate from `m_start` up that the cap takes away."""
        removed = 0.0
        for some in _some_at_a_time(len(self.cells)):
            nodes = self.cells[some]
            top = np.maximum(self.tops[some], self.m_start)
            removed += (nodes.annual_rate * share_above(top, nodes.b_value, nodes.m_min, nodes.m_max)).sum()
        return removed


def _some_at_a_time(count: int) -> Iterator[slice]:
    for first in range(0, count, NODES_AT_ONCE):
        yield slice(first, first + NODES_AT_ONCE)


def cells_by_band(cells: pd.DataFrame, area: GridArea) -> dict[int | None, pd.DataFrame]:
    """Return a grid's rows of `cells`: under None or, if it follows a slab, under the number of each band.

    The rate of the nodes that are out of the slab's reach goes to the others, in proportion to their own.
    """
    bands = area.main_fit.bands
    if bands is None:
        return {None: cells}
    band = bands.band_at(cells.longitude.to_numpy(), cells.latitude.to_numpy())
    if not band.any():
        slab = bands.ground.slab.name
        raise InputError(f"grids[{area.name}]: has no rate within {REACH_KM} km of the slab '{slab}'. Check `region`.")
    cells = cells.assign(annual_rate=cells.annual_rate * cells.annual_rate.sum() / cells.annual_rate[band > 0].sum())
    return {number: cells[band == number] for number in np.unique(band[band > 0]).tolist()}


@dataclass(frozen=True)
class GridPart:
    """A grid's nodes in one band of a slab, or all of them."""

    band: int | None
    kind: SourceKind
    annual_rates: Array
    """The sum over those nodes, in each bin."""


@dataclass(frozen=True)
class GridSource:
    """What the source model needs to know of a grid. Its nodes stay in the table `cells`."""

    area: GridArea
    m_start: float
    m_min: float
    """Where the grid itself starts."""
    parts: list[GridPart]
    """Those that have such earthquakes."""
    cap: Cap
    rate_removed: float
    busiest_node: tuple[float, float]
    share_moved: float
    """The share of its rate that lay out of reach of the slab that it follows."""
    events: str
    """What its rates are of, as in `cells`."""

    @classmethod
    def of(cls, cells: pd.DataFrame, area: GridArea, m_start: float | None, cap: Cap) -> Self:
        """Return the source of a grid's rows of `cells`."""
        bands = area.main_fit.bands
        parts = []
        rate_removed = 0.0
        rate_in_reach = 0.0
        for band, its_cells in cells_by_band(cells, area).items():
            grid = NodeRates.of(its_cells, m_start, cap)
            sums = [rates.sum(axis=0) for rates in grid.in_bins()]
            if sums:
                kind = bands.kinds[band - 1] if bands and band else area.kind
                parts.append(GridPart(band, kind, np.sum(sums, axis=0)))
            rate_removed += grid.rate_removed()
            rate_in_reach += cells.annual_rate.loc[its_cells.index].sum() if band else cells.annual_rate.sum()
        busiest = cells.iloc[cells.annual_rate.argmax()]
        place = (busiest.longitude, busiest.latitude)
        share_moved = 1 - rate_in_reach / cells.annual_rate.sum()
        return cls(area, grid.m_start, cells.m_min.max(), parts, cap, rate_removed, place, share_moved, busiest.events)

    @property
    def annual_rate(self) -> float:
        """The rate that it holds."""
        return sum(part.annual_rates.sum() for part in self.parts)

    @property
    def rate_outside(self) -> float:
        """The rate that it lacks of its fits', because their events lie outside its region."""
        if self.area.share_kept > 1 - _ROUNDING_ERROR:
            return 0
        return self.annual_rate * (1 / self.area.share_kept - 1)

    def notes(self) -> list[str]:
        """Return what notes.txt says of it."""
        notes = []
        if self.rate_outside:
            notes.append(f"it lacks {1 - self.area.share_kept:.2%} of its fit's rate, which lies outside its region")
        if self.rate_removed > 0:
            nodes = "it stops" if self.cap.outline is None else "some of its nodes stop"
            notes.append(
                f"{nodes} at the background's cap, M {self.cap.magnitude:g}, "
                f"which takes {figures(self.rate_removed)} a year"
            )
        if self.m_start < self.m_min - _ROUNDING_ERROR:
            notes.append(f"it is carried down from M {self.m_min:g} to M {self.m_start:g} by its b")
        if self.area.has_other_maxima:
            notes.append("it has only the heaviest of its fit's maximum magnitudes, and only the fitted b")
        if len(self.area.kinds) > 1:
            notes.append(self._describe_kind())
        bands = self.area.main_fit.bands
        if bands is not None and self.parts:
            notes.append(f"it {bands.describe([part.band for part in self.parts if part.band])}")
        if self.share_moved > _ROUNDING_ERROR:
            notes.append(self._describe_move())
        return notes

    def warnings(self) -> list[Message]:
        """Return a warning if much of its rate has other depths, mechanisms or models, or is far from its slab."""
        warnings = []
        if self.area.kinds[self.area.kind] < 1 - _MOST_OF_OTHER_KINDS:
            text = (
                f"in the source model {self._describe_kind()}. The rest has other depths, other mechanisms or "
                "another tectonic region, so its hazard may be wrong there. Export those zones as areas instead"
            )
            warnings.append(Message("mixed_grid", text, self.area.name))
        if self.share_moved > _MOST_MOVED:
            text = (
                f"in the source model {self._describe_move()}. Narrow its `region` or its kernel, or widen the slab's"
            )
            warnings.append(Message("grid_off_slab", text, self.area.name))
        return warnings

    def _describe_move(self) -> str:
        return (
            f"the {figures(100 * self.share_moved, 2)}% of its rate that lies over {REACH_KM} km from its slab is "
            "shared among its other nodes"
        )

    def _describe_kind(self) -> str:
        kind = self.area.kind
        depths = f"from {kind.upper_depth_km:g} to {kind.lower_depth_km:g} km deep"
        if kind.follows is not None:
            depths = f"along the slab '{kind.follows.slab}'"
        return (
            f"all its nodes are '{kind.tectonic_region}', with the same mechanisms, {depths}, as are the zones that "
            f"give {self.area.kinds[kind]:.0%} of its rate"
        )
