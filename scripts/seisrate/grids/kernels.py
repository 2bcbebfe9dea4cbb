"""Share each event's rate among the nodes around it.

The event is moved to its nearest node. Its rate goes to the nodes within 3 c of that node, in proportion to

    A exp(−d² / c²),

where A is a node's area and d its distance. The shares sum to 1 over the grid's own nodes, so no rate is lost at an
edge. The fixed kernel is Frankel's (1995). The adaptive one is that of Helmstetter, Kagan and Jackson (2007), with a
Gaussian. Both papers are known at second hand.
"""

from collections.abc import Iterator

import numpy as np

from seisrate.arrays import Array, run_starts
from seisrate.earth.distances import EARTH_RADIUS_KM, cartesian, distance_km
from seisrate.earth.regions import contains
from seisrate.errors import InputError
from seisrate.grids.events import RatedEvents
from seisrate.grids.nodes import GridNodes
from seisrate.grids.rates import GridRates
from seisrate.progress import progress
from seisrate.study.grids import Smoothing

_REACH = 3
_USUAL_MIN_DISTANCE_KM = 3
_SHARES_AT_ONCE = 500_000


def require_enough_events(smoothing: Smoothing, event_count: int) -> None:
    """Raise InputError if an adaptive kernel would lack its neighbour."""
    if smoothing.neighbour is not None and event_count <= smoothing.neighbour:
        raise InputError(
            f"`neighbour: {smoothing.neighbour}` needs at least {smoothing.neighbour + 1} events, and there are "
            f"{event_count}. Lower it, or use a `fixed` kernel."
        )


def kernel_distances_km(smoothing: Smoothing, longitude: Array, latitude: Array) -> Array:
    """Return each event's c. For the adaptive kernel it is √2 σ, where σ is the distance to its n-th neighbour."""
    if smoothing.neighbour is None:
        return np.full(len(longitude), smoothing.distance_km)
    from scipy.spatial import KDTree

    require_enough_events(smoothing, len(longitude))
    points = cartesian(longitude, latitude).T
    _, found = KDTree(points).query(points, k=[smoothing.neighbour + 1])  # The nearest point is the event itself.
    sigma_km = distance_km(longitude, latitude, longitude[found[:, 0]], latitude[found[:, 0]])
    return np.sqrt(2) * np.maximum(sigma_km, smoothing.min_distance_km or _USUAL_MIN_DISTANCE_KM)


def smooth_events(events: RatedEvents, smoothing: Smoothing, grid_nodes: GridNodes) -> GridRates:
    """Return the grid of the events that lie in the nodes' region. Those outside it still serve as neighbours."""
    c_km = kernel_distances_km(smoothing, events.longitude, events.latitude)
    is_inside = contains(grid_nodes.region, events.longitude, events.latitude)
    if not events.annual_rate[is_inside].any():
        raise InputError("its region holds none of the events that its fit counts. Check the region.")
    row, column = grid_nodes.nearest(events.longitude[is_inside], events.latitude[is_inside])
    rate = events.annual_rate[is_inside]

    # A node's b and maximum are the means of what it receives. So rate × each is smoothed too, if it varies.
    properties = [events.b_value[is_inside], events.m_max[is_inside]]
    amounts = [rate, *(rate * values for values in properties if np.ptp(values) > 0)]
    node_rate, *sums = _spread(np.array(amounts), row, column, c_km[is_inside], grid_nodes)
    means = []
    for values in properties:
        if np.ptp(values) > 0:
            means.append(
                np.divide(sums.pop(0), node_rate, out=np.full(grid_nodes.shape, values.max()), where=node_rate > 0)
            )
        else:
            means.append(np.full(grid_nodes.shape, values[0]))
    return GridRates(grid_nodes, node_rate, b_value=means[0], m_max=means[1], m_min=events.m_min)


def _spread(amounts: Array, row: Array, column: Array, c_km: Array, grid_nodes: GridNodes) -> Array:
    """Return the grid of each row of `amounts`, which has a column for each event."""
    # Events at one node with one c are taken together.
    order = np.lexsort((column, c_km, row))
    firsts = np.flatnonzero(run_starts(row[order]) | run_starts(c_km[order]) | run_starts(column[order]))
    amounts = np.add.reduceat(amounts[:, order], firsts, axis=1)
    row, column, c_km = row[order[firsts]], column[order[firsts]], c_km[order[firsts]]

    # Those of one row, with much the same c, see the same pattern of distances around them.
    size_class = np.floor(2 * np.log2(c_km))
    groups = np.split(np.arange(len(row)), np.flatnonzero(run_starts(row) | run_starts(size_class))[1:])
    grids = np.zeros((len(amounts), *grid_nodes.shape))
    is_stranded = np.zeros(len(row), bool)
    for group in progress(groups, "smoothing"):
        for events, rows, columns, weights in _kernels(group, row[group[0]], column, c_km, grid_nodes):
            total = weights.sum(axis=(0, 2))
            is_stranded[events] = total == 0
            west, east = columns.min(), columns.max() + 1
            node = np.arange(len(weights))[:, None, None] * (east - west) + (columns - west)
            for grid, amount in zip(grids, amounts[:, events], strict=True):
                shares = weights * np.divide(amount, total, out=np.zeros(len(total)), where=total > 0)[:, None]
                window = grid[rows, west:east]
                window += np.bincount(node.ravel(), shares.ravel(), window.size).reshape(window.shape)

    # With none of the grid's own nodes in reach, the nearest takes all.
    for grid, amount in zip(grids, amounts[:, is_stranded], strict=True):
        np.add.at(grid, grid_nodes.nearest_inside(row[is_stranded], column[is_stranded]), amount)
    return grids


def _kernels(
    group: Array, row: int, column: Array, c_km: Array, grid_nodes: GridNodes
) -> Iterator[tuple[Array, slice, Array, Array]]:
    """Yield some events of one row, the rows and each one's columns in reach, and A exp(−d² / c²) at those nodes.

    The weights are by row, event and column.
    """
    reach_km = _REACH * c_km[group].max()
    row_reach = int(np.degrees(reach_km / EARTH_RADIUS_KM) / grid_nodes.spacing + 1e-9)
    rows = slice(max(row - row_reach, 0), row + row_reach + 1)
    latitudes = grid_nodes.latitudes[rows]

    # Every step along the row is tried, so that the reach goes on across 180° or over a pole.
    column_count = len(grid_nodes.longitudes)
    steps = np.arange(1 - column_count, column_count)
    least_cosines = np.cos(np.radians(grid_nodes.latitudes[row])) * np.cos(np.radians(latitudes)).min()
    least_haversine = least_cosines * np.sin(np.radians(steps * grid_nodes.spacing) / 2) ** 2
    steps = steps[least_haversine <= np.sin(min(reach_km / EARTH_RADIUS_KM, np.pi) / 2) ** 2 * (1 + 1e-9)]
    squared_km = distance_km(0, grid_nodes.latitudes[row], steps * grid_nodes.spacing, latitudes[:, None])[:, None] ** 2

    at_once = max(_SHARES_AT_ONCE // squared_km.size, 1)
    for first in range(0, len(group), at_once):
        events = group[first : first + at_once]
        has_one_c = c_km[events[0]] == c_km[events[-1]]
        squared = squared_km / c_km[events[:1] if has_one_c else events, None] ** 2
        kernel = np.where(squared <= _REACH**2, np.exp(-squared), 0)
        columns = column[events, None] + steps
        is_on_grid = (columns >= 0) & (columns < column_count)
        columns = columns.clip(0, column_count - 1)
        yield events, rows, columns, kernel * grid_nodes.area_km2[rows].take(columns, axis=1) * is_on_grid
