"""Each grid with its nodes and the properties of its source, as the maps and the exports need them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.catalog.classes.selection import is_selected, labels_of, with_classes
from seisrate.earth.regions import Shape, shared_fraction
from seisrate.errors import located
from seisrate.grids.nodes import GridNodes, nodes_of_grids
from seisrate.hazard.sources.slab_bands import SlabGround, slab_grounds
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.fit_summary import fitted_rate_above
from seisrate.study.export import Nrml
from seisrate.study.grids import Grid
from seisrate.study.site_hazard.source_kinds import SourceKind

_LEAST_SHARE = 1e-9
"""A zone that only touches a grid may still give it the events on its border."""


@dataclass(frozen=True)
class GridArea:
    """Where a grid's nodes are, and what its source is like."""

    name: str
    grid_nodes: GridNodes
    shares: Sequence[tuple[FitArea, float]]
    """Each of its `fits` that has a rate, with its share of the grid's."""
    share_kept: float
    """The share of its fits' rate that it holds. The rest is that of the events outside its region."""
    fits: Sequence[FitArea]
    """Those whose events it is made of, with the grid's own choice of events and keys of a source."""
    scaled_to: Sequence[FitArea] = ()
    """Those that set its rate instead, if any do."""
    has_scaled_b: bool = False
    """Whether they set its b too."""

    @property
    def fits_of_b(self) -> Sequence[FitArea]:
        """Those whose b its nodes have."""
        return self.scaled_to if self.has_scaled_b else self.fits

    @property
    def kinds(self) -> dict[SourceKind, float]:
        """The share of its rate that comes from the fits of each kind."""
        shares: dict[SourceKind, float] = defaultdict(float)
        for area, share in self.shares:
            shares[area.kind] += share
        return shares

    @property
    def main_fit(self) -> FitArea:
        """A fit of the kind that gives the most. All the nodes are like its source."""
        kinds = self.kinds
        return max((area for area, _ in self.shares), key=lambda area: kinds[area.kind])

    @property
    def kind(self) -> SourceKind:
        """That of its source."""
        return self.main_fit.kind

    @property
    def has_other_maxima(self) -> bool:
        """Whether its fits have maximum magnitudes besides the heaviest, which is the only one that a grid takes."""
        return any(len({value for value, _ in area.fit.maxima}) > 1 for area, _ in self.shares)

    def as_raster(self, cells: pd.DataFrame, values: Array) -> Array:
        """Return a value of each row of `cells` at its node. Other nodes have 0, or NaN outside the region."""
        raster = np.where(self.grid_nodes.is_inside, 0.0, np.nan)
        raster[self.grid_nodes.nearest(cells.longitude.to_numpy(), cells.latitude.to_numpy())] = values
        return raster


def grid_areas(
    grids: Sequence[Grid], areas: Sequence[FitArea], results: ResultTables, outlines: Mapping[str, Shape], nrml: Nrml
) -> dict[str, GridArea]:
    """Return one for each of `Study.resolved_grids`, given the tables `fits`, `cells` and `slabs`.

    A grid that has its own `classes` or `slab` needs `n_star` and `classes` too.
    """
    nodes_by_grid = nodes_of_grids(grids, [area.fit for area in areas], outlines)
    slabs = slab_grounds(results["slabs"])
    described: dict[str, GridArea] = {}
    for grid in grids:
        if grid.mix is None:
            described[grid.name] = _smoothed_area(grid, nodes_by_grid[grid.name], areas, results)
        else:
            described[grid.name] = _mixed_area(grid, nodes_by_grid[grid.name], described, results)
        scaled_to = [area for area in areas if area.is_named(grid.scale_to or "")]
        of_parts = [area for part in grid.mix or [] for area in described[part.grid].scaled_to]
        whole = described[grid.name]
        with located(grid.place):
            shares = [(_as_in_grid(area, grid, nrml, slabs), share) for area, share in whole.shares]
            fits = [_as_in_grid(area, grid, nrml, slabs) for area in whole.fits]
        has_scaled_b = bool(grid.scale_b)
        if grid.mix is not None and not scaled_to:
            has_scaled_b = all(described[part.grid].has_scaled_b for part in grid.mix)
        described[grid.name] = replace(
            whole, shares=shares, fits=fits, scaled_to=scaled_to or of_parts, has_scaled_b=has_scaled_b
        )
    return described


def _as_in_grid(area: FitArea, grid: Grid, nrml: Nrml, slabs: Mapping[str, SlabGround]) -> FitArea:
    fit = grid.narrowed(area.fit)
    if grid.m_max is not None:
        fit = fit.model_copy(update={"maxima": [(grid.m_max, 1.0)]})
    return FitArea.of(fit, area.outline, nrml, slabs)


def _smoothed_area(grid: Grid, grid_nodes: GridNodes, areas: Sequence[FitArea], results: ResultTables) -> GridArea:
    cells = results.of("cells", "grid", grid.name)
    fitted_rates = fitted_rate_above(results["fits"], cells.m_min.max())
    fits = [area for area in areas if area.is_named(grid.fit or "")]
    if grid.classes or grid.slab:
        shares = _shares_selected(grid, results)
        fitted_rates = fitted_rates * results["fits"].fit.map(shares).fillna(0).to_numpy()
        fits = [area for area in fits if shares.get(area.fit.name, 0) > 0]
    whole_rate = 0.0
    rates = []
    for area, rate in zip(areas, fitted_rates, strict=True):
        if area.is_named(grid.fit or "") and rate > 0:
            whole_rate += rate
            share_inside = 1 if area.outline is None else shared_fraction(area.outline, grid_nodes.region)
            rates.append((area, rate * max(share_inside, _LEAST_SHARE)))
    share_kept = 1 if grid.scale_to else cells.annual_rate.sum() / whole_rate
    return GridArea(grid.name, grid_nodes, _as_shares(rates), share_kept, fits)


def _shares_selected(grid: Grid, results: ResultTables) -> pd.Series:
    """Return, by fit, the share of its N*, and so of its rate, that is of the grid's own classes and slab."""
    events = with_classes(results["n_star"], results["classes"])
    is_kept = is_selected(labels_of(events, "tectonic_class"), labels_of(events, "slab"), grid.classes, grid.slab)
    return (events.n_star * is_kept).groupby(events.fit).sum() / events.n_star.groupby(events.fit).sum()


def _mixed_area(grid: Grid, grid_nodes: GridNodes, earlier: Mapping[str, GridArea], results: ResultTables) -> GridArea:
    parts = grid.mix or []
    magnitude = results.of("cells", "grid", grid.name).m_min.max()
    whole_rate = 0.0
    rates = []
    for part in parts:
        cells = results.of("cells", "grid", part.grid)
        rate = part.weight * fitted_rate_above(cells, magnitude).sum()
        whole_rate += rate / earlier[part.grid].share_kept
        rates += [(area, rate * share) for area, share in earlier[part.grid].shares]
    share_kept = 1 if grid.scale_to else sum(rate for _, rate in rates) / whole_rate
    fits = [area for part in parts for area in earlier[part.grid].fits]
    return GridArea(grid.name, grid_nodes, _as_shares(rates), share_kept, fits)


def _as_shares(rates: Sequence[tuple[FitArea, float]]) -> list[tuple[FitArea, float]]:
    total = sum(rate for _, rate in rates)
    return [(area, rate / total) for area, rate in rates]
