"""A grid against the events of a fit: its rates in each of the fit's zones, and the spatial test over its cells.

Only the nodes in the fit's outline count, each over the periods of its own zone, and only the events in the grid's
region.

**A learned pattern's own error.** A smoothed grid has chance bumps, which later earthquakes do not follow and catalogs
simulated from it do. So CSEP's test rejects a grid that was learned from a sample of the very truth. If event i carries
the share wᵢ of the rate, with a kernel of width cᵢ, the bumps lower the log likelihood of each later event by about

    v = Σ over cells of var(q) / q ≈ Σ wᵢ² Aᵢ / (2π cᵢ² fᵢ qᵢ),

where qᵢ is the share of the rate in the event's cell, Aᵢ that cell's area, and fᵢ the part of the kernel that is in
the region. On later years the simulated log likelihoods of N events are lowered by N v, and their variance is
multiplied by 1 + N Σ wᵢ².
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.earth.distances import cartesian, wrap_longitude
from seisrate.earth.regions import contains
from seisrate.evaluation.csep import cell_of, likelihood_test
from seisrate.evaluation.forecasts import Forecast, LearnedFit, in_bins, narrow_edges
from seisrate.evaluation.observed import CountedRows, Observed
from seisrate.evaluation.verdicts import NO_EVENT, TrialVerdict, with_strays
from seisrate.grids.nodes import GridNodes
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.study.grids import KM_PER_DEGREE

_B_STEP = 0.002
_M_MAX_STEP = 0.02


@dataclass(frozen=True)
class ZoneNodes:
    """The nodes of a grid that have a rate and lie in one fit's outline. Those of much the same law are one group."""

    node: Array
    """Each one's place in the grid, row by row."""
    annual_rate: Array
    group: Array
    b_value: Array
    """Of each group."""
    m_max: Array
    m_min: float

    @classmethod
    def of(cls, node: Array, cells: pd.DataFrame) -> "ZoneNodes":
        """Take them from their rows of the table `cells`."""
        annual_rate, b_value, m_max = (cells[name].to_numpy() for name in ("annual_rate", "b_value", "m_max"))
        group, _ = pd.factorize(np.round(b_value / _B_STEP) * 1000 + np.round(m_max / _M_MAX_STEP))
        sizes = np.bincount(group)
        mean_b = np.bincount(group, b_value) / sizes
        mean_m_max = (np.bincount(group, m_max) / sizes).round(6)
        return cls(node, annual_rate, group, mean_b, mean_m_max, cells.m_min.max())

    def _shares(self, edges: Array) -> Array:
        return in_bins(share_above(edges, self.b_value[:, None], self.m_min, self.m_max[:, None]))

    def forecast(self, observed: Observed, learned: LearnedFit) -> Forecast:
        """Return their summed rates. These are as uncertain as the zone's fit, bin by bin."""
        edges = narrow_edges(observed.bins)
        rates = np.bincount(self.group, self.annual_rate) @ self._shares(edges)
        of_fit = learned.forecast(edges)
        factors = np.divide(of_fit.versions, of_fit.rates, out=np.ones(of_fit.versions.shape), where=of_fit.rates > 0)
        return Forecast.of_rates(edges, rates, rates * factors)

    def expected(self, observed: Observed) -> Array:
        """Return the number of events that the catalog should show at each node."""
        open_above = np.append(observed.bins.edges[:-1], np.inf)
        return self.annual_rate * (self._shares(open_above) @ observed.events_per_rate)[self.group]


def zone_of_nodes(grid_nodes: GridNodes, zones: Sequence[Observed]) -> Array:
    """Return the number of the first zone that holds each of the grid's own nodes, or -1."""
    zone_number = np.full(grid_nodes.shape, -1)
    for number, zone in enumerate(zones):
        if zone.fit.outline is None:
            zone_number[grid_nodes.is_inside] = number  # Such a fit is no zone, and so is alone.
            continue
        _, south, _, north = zone.fit.outline.bounds
        first, stop = np.searchsorted(grid_nodes.latitudes, [south - grid_nodes.spacing, north + grid_nodes.spacing])
        band = replace(grid_nodes, latitudes=grid_nodes.latitudes[first:stop])
        in_band = zone_number[first:stop]
        in_band[band.within(zone.fit.outline) & grid_nodes.is_inside[first:stop] & (in_band < 0)] = number
    return zone_number


def nodes_by_zone(grid_nodes: GridNodes, cells: pd.DataFrame, zone_number: Array, zone_count: int) -> list[ZoneNodes]:
    """Return a grid's rows of `cells`, divided among the zones."""
    place = cell_of(grid_nodes, cells.longitude.to_numpy(), cells.latitude.to_numpy())
    node = np.ravel_multi_index(place, grid_nodes.shape)
    rows_of_zones = pd.Series(node).groupby(zone_number.ravel()[node]).indices
    all_rows = [rows_of_zones.get(number, np.zeros(0, int)) for number in range(zone_count)]
    laws = cells[["annual_rate", "b_value", "m_max", "m_min"]]
    return [ZoneNodes.of(node[rows], laws.take(rows)) for rows in all_rows]


def is_in_grid(grid_nodes: GridNodes, rows: CountedRows, catalog: pd.DataFrame) -> Array:
    """Return whether each row's event lies in the grid's region."""
    return contains(grid_nodes.region, *places_of(rows.event, catalog))


def places_of(event: Array, catalog: pd.DataFrame) -> tuple[Array, Array]:
    """Return the longitudes and latitudes of some rows of the catalog."""
    return catalog.longitude.to_numpy()[event], catalog.latitude.to_numpy()[event]


@dataclass(frozen=True)
class LearnedFrom:
    """The events that a grid's pattern was smoothed from."""

    longitude: Array
    latitude: Array
    share: Array
    """Of the grid's rate."""
    c_km: Array


@dataclass(frozen=True)
class PatternError:
    """The two sums at the top of this module."""

    loss_per_event: float
    squared_shares: float

    @classmethod
    def of(cls, events: LearnedFrom, grid_nodes: GridNodes, cells: pd.DataFrame) -> "PatternError":
        """Return the error of a grid, given its rows of the table `cells`."""
        node_share = np.zeros(grid_nodes.shape)
        node_share[cell_of(grid_nodes, cells.longitude.to_numpy(), cells.latitude.to_numpy())] = cells.annual_rate
        node_share /= node_share.sum()
        place = grid_nodes.nearest_inside(*grid_nodes.nearest(events.longitude, events.latitude))
        # No cell can take more than the whole of a kernel, and no event can lose more than its own share.
        kernel_km2 = 2 * np.pi * events.c_km**2 * _share_in_region(events, grid_nodes)
        in_own_cell = np.minimum(grid_nodes.area_km2[place] / kernel_km2, 1)
        own_share = events.share * in_own_cell
        loss = events.share * own_share / np.maximum(node_share[place], own_share)
        return cls(float(loss.sum()), float(events.share @ events.share))

    def allow_for(self, simulated: Array, event_count: float) -> Array:
        """Return the log likelihoods that catalogs of the truth would have, given those simulated from the grid."""
        widening = np.sqrt(1 + event_count * self.squared_shares)
        return simulated.mean() + (simulated - simulated.mean()) * widening - event_count * self.loss_per_event


def _share_in_region(events: LearnedFrom, grid_nodes: GridNodes) -> Array:
    """Return the part of each event's kernel that lies in the region, from 16 points of equal weight."""
    sigma_degrees = events.c_km / np.sqrt(2) / KM_PER_DEGREE
    steps = special.ndtri([1 / 8, 3 / 8, 5 / 8, 7 / 8])
    inside_count = np.zeros(len(sigma_degrees))
    for east, north in product(steps, steps):
        longitude = wrap_longitude(events.longitude + east * sigma_degrees / np.cos(np.radians(events.latitude)))
        inside_count += contains(grid_nodes.region, longitude, events.latitude + north * sigma_degrees)
    return np.maximum(inside_count, 1) / len(steps) ** 2


def cells_verdict(
    grid_nodes: GridNodes,
    is_tested: Array,
    expected: Array,
    rows: CountedRows,
    catalog: pd.DataFrame,
    rng: np.random.Generator,
    error: PatternError | None = None,
) -> TrialVerdict:
    """Test where some events fell. `is_tested` and `expected` have a value for each node, row by row.

    An event that is at least half in the counted bins counts whole. One whose cell's node lies just outside the
    outline goes to the nearest node inside.
    """
    events, event_of_row = np.unique(rows.event, return_inverse=True)
    events = events[np.bincount(event_of_row, rows.share) >= 0.5] if len(events) else events
    if len(events) == 0:
        return TrialVerdict("spatial", NO_EVENT)
    node = _tested_node_of(grid_nodes, is_tested, *places_of(events, catalog))
    is_stray = expected[node] == 0

    rest = TrialVerdict("spatial", "")
    if not is_stray.all():
        observed = np.bincount(node[~is_stray], minlength=len(expected))
        allowance = None if error is None else partial(error.allow_for, event_count=observed.sum())
        result = likelihood_test(observed, expected, rng, allowance=allowance)
        detail = f"each event fell where it is {result.ratio:.2f} times as likely as is usual for one of the grid's own"
        rest = TrialVerdict("spatial", detail, result.p_value, result.log_likelihood, result.ratio)
    return with_strays(rest, events[is_stray], catalog, "in a cell")


def _tested_node_of(grid_nodes: GridNodes, is_tested: Array, longitude: Array, latitude: Array) -> Array:
    node = np.ravel_multi_index(cell_of(grid_nodes, longitude, latitude), grid_nodes.shape)
    is_outside = ~is_tested[node]
    if is_outside.any():
        from scipy.spatial import KDTree  # It is slow to load.

        tested = np.flatnonzero(is_tested)
        row, column = np.unravel_index(tested, grid_nodes.shape)
        points = cartesian(grid_nodes.longitudes[column], grid_nodes.latitudes[row]).T
        tree = KDTree(points, balanced_tree=False, compact_nodes=False)
        _, found = tree.query(cartesian(longitude[is_outside], latitude[is_outside]).T)
        node[is_outside] = tested[found]
    return node
