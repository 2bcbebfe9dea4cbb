"""A grid as a source of hazard. Its mean rates are those of the exported grid: the fitted b, and one maximum.

Its rates are no surer than those of its fits. So it takes their branches of b and of rate, as factors whose mean is 1
at every magnitude.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.hazard.sources.distributed import DistributedEarthquakes, GridEpicentres, bin_middles, magnitude_edges
from seisrate.hazard.sources.source import HazardSource, SourceBranch, TreeNode, branch_table, list_paths
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.model.area_rates import AreaRates
from seisrate.publish.model.grid_sources import GridSource, NodeRates, cells_by_band, rates_in_bins
from seisrate.publish.site_sources.versions import (
    SIGMAS,
    Version,
    b_node_name,
    count_sigma,
    rate_factor,
    rupture_kinds,
    three_point_node,
)
from seisrate.recurrence.completeness.bins import bins_of_fits
from seisrate.recurrence.fitting.fit_summary import fitted_rate_above
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.recurrence.zone_rows import fits_in

_MOST_SHAPES = 12
"""Nodes are grouped by their b and limits into at most this many groups. Otherwise each bin is summed alone."""
_LARGEST_MAGNITUDE = 12


def grid_source(name: str, versions: Sequence[Version], shared_nodes: Sequence[TreeNode]) -> HazardSource:
    """Return a grid, with a branch for each choice at the shared nodes, and of its fits' b and rate."""
    found = []
    for version in versions:
        for grid in version.background.grids:
            if grid.area.name == name:
                found.append((version, grid, _active_rows(version, grid.area.fits_of_b)))
    _, first_grid, first_fits = found[0]
    area = first_grid.area
    b_names = {b_node_name(each.fit) for each in area.fits_of_b if each.fit.name in first_fits.fit.tolist()}
    b_name = b_names.pop() if len(b_names) == 1 else f"{name}: b_value"
    b_node = three_point_node(b_name, [fits.b_sigma_sandwich.max() for _, _, fits in found])
    ln_sigmas = [_ln_sigma_of_total(version, grid) for version, grid, _ in found]
    has_one_fits_rate = len(first_fits) == 1 and (area.has_scaled_b or not area.scaled_to)
    rate_node = three_point_node(f"{first_fits.fit.item() if has_one_fits_rate else name}: annual_rate", ln_sigmas)

    earthquakes: list[DistributedEarthquakes] = []
    for number, (version, grid, fits) in enumerate(found):
        distributions = number * len(b_node.weights) + np.arange(len(b_node.weights))
        fitted = _fitted_rates(version, fits)
        by_band = cells_by_band(version.results.of("cells", "grid", name), grid.area)
        for part in grid.parts:
            for epicentres, edges, annual_rates in _alike_nodes(grid, by_band[part.band]):
                by_b = annual_rates * _b_factors(fitted, b_node.weights, edges)
                for kind, share in rupture_kinds(part.kind).items():
                    earthquakes.append(
                        DistributedEarthquakes(epicentres, kind, bin_middles(edges), distributions, share * by_b)
                    )

    nodes = [*shared_nodes, b_node, rate_node]
    branches = []
    for weight, choices in list_paths(nodes):
        branch = SourceBranch(weight, choices)
        for number, (version, _, _) in enumerate(found):
            if version.is_taken(choices):
                distribution = number * len(b_node.weights) + list(b_node.weights).index(choices[b_node.name])
                scale = rate_factor(rate_node, choices[rate_node.name], ln_sigmas[number])
                branch = SourceBranch(weight, choices, distribution, scale)
        branches.append(branch)
    region = first_grid.area.kind.tectonic_region
    return HazardSource(
        name,
        "grid",
        region,
        branch_table(branches),
        (),
        earthquakes,
        nodes,
        notes=first_grid.notes(),
        events=first_grid.events,
    )


def _alike_nodes(grid: GridSource, cells: pd.DataFrame) -> Iterator[tuple[GridEpicentres, Array, Array]]:
    """Yield some nodes, the edges of their bins of magnitude, and the rates by which their shares are multiplied."""
    rates = NodeRates.of(cells, grid.m_start, grid.cap)
    nodes = pd.concat(rates.nodes())
    by_shape = nodes.groupby([nodes.b_value.round(6), nodes.m_max.round(6), nodes.top.round(6)], sort=False)
    if by_shape.ngroups > _MOST_SHAPES:
        edges = magnitude_edges(grid.m_start, nodes.top.max())

        def own_rates(some: slice) -> Array:
            return rates_in_bins(nodes[some], np.minimum(edges, nodes[some][["top"]].to_numpy()))

        epicentres = GridEpicentres(nodes.longitude.to_numpy(), nodes.latitude.to_numpy(), own_rates, len(edges) - 1)
        yield epicentres, edges, np.ones(len(edges) - 1)
        return

    for _, alike in by_shape:
        first = alike.iloc[0]
        edges = magnitude_edges(grid.m_start, first.top)
        total = alike.annual_rate.sum()
        shares = alike[["annual_rate"]].to_numpy() / total
        epicentres = GridEpicentres(alike.longitude.to_numpy(), alike.latitude.to_numpy(), shares.__getitem__)
        yield epicentres, edges, total * -np.diff(share_above(edges, first.b_value, first.m_min, first.m_max))


def _fitted_rates(version: Version, fits: pd.DataFrame) -> list[AreaRates]:
    resolved = fits_in(version.results["zones"])
    rates = []
    for fit, bins in zip(resolved, bins_of_fits(resolved, version.results["periods"]), strict=True):
        rates += [AreaRates.of(row, bins, fit.maxima, None, np.inf) for _, row in fits[fits.fit == fit.name].iterrows()]
    return rates


def _b_factors(fitted: Sequence[AreaRates], weights: Mapping[str, float], edges: Array) -> Array:
    """Return, by choice of b and bin, the fits' summed rate under that choice over its mean. Their b move together."""
    in_bins = np.zeros((len(weights), len(edges) - 1))
    for row, choice in enumerate(weights):
        for rates in fitted:
            b_value, annual_rate = rates.at_b(SIGMAS[choice])
            in_bins[row] -= annual_rate * np.diff(share_above(edges, b_value, rates.bins.edges[0], _LARGEST_MAGNITUDE))
    return in_bins / np.average(in_bins, axis=0, weights=list(weights.values()))


def _active_rows(version: Version, areas: Sequence[FitArea]) -> pd.DataFrame:
    fits = version.results["fits"]
    return fits[fits.fit.isin([area.fit.name for area in areas]) & (fits.annual_rate > 0)]


def _ln_sigma_of_total(version: Version, grid: GridSource) -> float:
    """Return the error of ln of the grid's rate that its b does not explain, from independent errors of the fits.

    That is the error of its fits' counts or, if other fits set its rate but not its b, the whole error of their rates.
    """
    fits = _active_rows(version, grid.area.scaled_to or grid.area.fits)
    annual_rates = np.asarray(fitted_rate_above(fits, grid.m_min))
    keeps_other_b = grid.area.scaled_to and not grid.area.has_scaled_b
    ln_sigmas = [fit.ln_rate_sigma if keeps_other_b else count_sigma(fit) for _, fit in fits.iterrows()]
    return float(np.linalg.norm(annual_rates * ln_sigmas) / annual_rates.sum())
