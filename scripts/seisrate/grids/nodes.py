"""The nodes of a grid: at west + i × spacing and south + j × spacing, those in its region, edges included."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from shapely.affinity import translate

from seisrate.arrays import Array
from seisrate.earth.distances import EARTH_RADIUS_KM, cartesian, wrap_longitude
from seisrate.earth.regions import Shape, contains
from seisrate.errors import InputError, located, suggest
from seisrate.study.grids import Grid, check_size
from seisrate.study.resolved_fits import ResolvedFit, Zone

_CELL_ERROR = 1e-6
_DECIMALS = 9


@dataclass(frozen=True)
class GridNodes:
    """Arrays of nodes have a row for each latitude, from the south, and a column for each longitude."""

    region: Shape
    spacing: float
    longitudes: Array
    """They run on past 180° without a jump."""
    latitudes: Array

    @classmethod
    def of(cls, region: Shape, spacing: float) -> Self:
        """Return the nodes of a region."""
        west, south, east, north = region.bounds
        try:
            check_size(east - west, north - south, spacing)
        except ValueError as error:
            raise InputError(f"{error}.") from None
        longitudes = west + spacing * np.arange(int((east - west) / spacing + _CELL_ERROR) + 1)
        longitudes = longitudes[longitudes < west + 360 - _CELL_ERROR]  # Around the globe, the last would be the first.
        latitudes = south + spacing * np.arange(int((north - south) / spacing + _CELL_ERROR) + 1)
        grid_nodes = cls(region, spacing, longitudes.round(_DECIMALS), latitudes.round(_DECIMALS))
        if not grid_nodes.is_inside.any():
            raise InputError("its region holds no node. Lower `spacing_degrees`.")
        return grid_nodes

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.latitudes), len(self.longitudes)

    @cached_property
    def is_inside(self) -> Array:
        """Whether each node is the grid's own."""
        return self.within(self.region)

    @cached_property
    def area_km2(self) -> Array:
        """The area of the cell around each node, which goes as cos(latitude). It is 0 outside the region."""
        edges = np.clip(self.latitudes[:, None] + [-self.spacing / 2, self.spacing / 2], -90, 90)
        return EARTH_RADIUS_KM**2 * np.radians(self.spacing) * np.diff(np.sin(np.radians(edges))) * self.is_inside

    def within(self, outline: Shape) -> Array:
        """Return whether each node lies in an outline."""
        longitude, latitude = np.meshgrid(wrap_longitude(self.longitudes), self.latitudes)
        return contains(outline, longitude.ravel(), latitude.ravel()).reshape(self.shape)

    def has_same_nodes(self, other: "GridNodes") -> bool:
        """Return whether two grids can be added."""
        corner_apart = np.subtract(self.region.bounds[:2], other.region.bounds[:2])
        is_same_corner = np.allclose((corner_apart + 180) % 360 - 180, 0)
        return self.spacing == other.spacing and is_same_corner and np.array_equal(self.is_inside, other.is_inside)

    def nearest(self, longitude: Array, latitude: Array) -> tuple[Array, Array]:
        """Return the row and the column nearest to points of the region. One half way goes east, or south.

        >>> GridNodes.of(shapely.box(179, 0, 181, 2), spacing=1).nearest(np.array([-179.5]), np.array([0.5]))
        (array([0]), array([2]))
        """
        row_count, column_count = self.shape
        cells_east = (longitude - self.longitudes[0]) % 360 / self.spacing
        column = np.floor(cells_east + 0.5 + _CELL_ERROR).astype(int).clip(max=column_count - 1)
        # Going on round the globe, the first column may be nearer still.
        cells_to_first = 360 / self.spacing - cells_east
        column[cells_to_first <= np.abs(cells_east - column) + 2 * _CELL_ERROR] = 0
        row = np.ceil((latitude - self.latitudes[0]) / self.spacing - 0.5 - _CELL_ERROR).astype(int)
        return row.clip(0, row_count - 1), column

    def nearest_inside(self, row: Array, column: Array) -> tuple[Array, Array]:
        """Return the grid's own nodes that are nearest to these, some of which may lie just outside its region."""
        is_outside = ~self.is_inside[row, column]
        if not is_outside.any():
            return row, column
        from scipy.spatial import KDTree

        own_rows, own_columns = np.nonzero(self.is_inside)
        tree = KDTree(cartesian(self.longitudes[own_columns], self.latitudes[own_rows]).T)
        _, found = tree.query(cartesian(self.longitudes[column], self.latitudes[row]).T)
        return np.where(is_outside, own_rows[found], row), np.where(is_outside, own_columns[found], column)


def fits_named(name: str, fits: Sequence[ResolvedFit]) -> list[int]:
    """Return the numbers of the fits that a name means: one, or all the zones of an entry."""
    numbers = [number for number, fit in enumerate(fits) if name in (fit.name, fit.entry)]
    if not numbers:
        raise InputError(f"there is no fit '{name}'. {suggest(name, [fit.name for fit in fits])}")
    return numbers


def nodes_of_grids(
    grids: Sequence[Grid], fits: Sequence[ResolvedFit], outlines: Mapping[str, Shape]
) -> dict[str, GridNodes]:
    """Return the nodes of each of `Study.resolved_grids`. One without a region takes its fit's zones."""
    nodes_by_grid: dict[str, GridNodes] = {}
    for grid in grids:
        with located(grid.place):
            if grid.region is not None:
                region = outlines[grid.name]
            elif grid.mix is not None:
                region = nodes_by_grid[grid.mix[0].grid].region
            else:
                region = _union_of_zones([fits[number] for number in fits_named(grid.fit or "", fits)])
            nodes_by_grid[grid.name] = grid_nodes = GridNodes.of(region, grid.spacing)
            for part in grid.mix or []:
                if not nodes_by_grid[part.grid].has_same_nodes(grid_nodes):
                    raise InputError(f"mix: '{part.grid}' has another region or spacing. Give them all the same.")
    return nodes_by_grid


def _union_of_zones(fits: Sequence[ResolvedFit]) -> Shape:
    """Each part is first moved by whole turns to lie near the first, in case they meet at 180°."""
    parts = shapely.get_parts([fit.outline for fit in fits if isinstance(fit, Zone)])
    if len(parts) == 0:
        raise InputError("has no `region`, nor has its fit or the catalog. Give it one.")
    turns = [360 * round((parts[0].centroid.x - part.centroid.x) / 360) for part in parts]
    return shapely.union_all([translate(part, turn) for part, turn in zip(parts, turns, strict=True)])
