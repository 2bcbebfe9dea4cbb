"""Each grid with its lattice and the properties of its source, as the maps and the exports need them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.grids.lattice import Lattice, lattices_of
from seisrate.paths import Locate
from seisrate.publish.fit_areas import FitArea
from seisrate.study.grids import Grid


@dataclass(frozen=True)
class GridArea:
    """Where a grid's nodes are, and what its source is like."""

    name: str
    lattice: Lattice
    source_depths_km: tuple[float, float]
    tectonic_region: str
    is_uniform: bool
    """Whether all the fits behind it have those depths and that region."""

    def as_raster(self, cells: pd.DataFrame, values: Array) -> Array:
        """Return a value of each row of `cells` at its node. Other nodes have 0, or NaN outside the region."""
        raster = np.where(self.lattice.is_inside, 0.0, np.nan)
        raster[self.lattice.nearest(cells.longitude.to_numpy(), cells.latitude.to_numpy())] = values
        return raster


def grid_areas(grids: Sequence[Grid], areas: Sequence[FitArea], locate: Locate) -> dict[str, GridArea]:
    """Return one for each of `Study.resolved_grids`. It takes the depths and the region of most of its fits."""
    lattices = lattices_of(grids, [area.fit for area in areas], locate)
    kinds: dict[str, list[tuple[tuple[float, float], str]]] = {}
    described = {}
    for grid in grids:
        own = [(area.source_depths_km, area.tectonic_region) for area in areas if area.is_named(grid.fit or "")]
        kinds[grid.name] = own + [kind for part in grid.mix or [] for kind in kinds[part.grid]]
        depths_km, region = max(kinds[grid.name], key=kinds[grid.name].count)
        described[grid.name] = GridArea(
            grid.name, lattices[grid.name], depths_km, region, len(set(kinds[grid.name])) == 1
        )
    return described
