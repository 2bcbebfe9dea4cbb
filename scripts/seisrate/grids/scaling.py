"""A grid scaled to a fit: its pattern stays, and its nodes in the fit's outline get the fit's rate.

Each function takes some rows of the table `fits`, and their outlines. No outline means everywhere.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.regions import Shape, shared_fraction
from seisrate.errors import InputError
from seisrate.grids.nodes import GridNodes
from seisrate.grids.rates import GridRates
from seisrate.messages import Message
from seisrate.recurrence.events import share_counted_within
from seisrate.recurrence.fitting.fit_summary import fitted_rate_above
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE

_MOST_SHARE_OUTSIDE = 0.005
_MOST_DEPARTURE = 1.2
"""The factor by which a scaled grid's rate of large earthquakes may differ from its fit's, without a warning."""

Outlines = Sequence[Shape | None]


def scale_factor(rates: GridRates, fitted: pd.DataFrame, outlines: Outlines) -> float:
    """Return the fits' rate over that of the nodes in their outlines, above the highest of their first edges."""
    magnitude = max(rates.m_min, fitted.m_min.max())
    own_rate = rates.rate_above(magnitude)[_nodes_within(rates.grid_nodes, outlines)].sum()
    wanted_rate = fitted_rate_above(fitted, magnitude).sum()
    if own_rate == 0 or wanted_rate == 0:
        raise InputError("scale_to: in the region of that fit, it or the grid has no rate. Check the regions.")
    return float(wanted_rate / own_rate)


def with_b_of_fits(rates: GridRates, fitted: pd.DataFrame, outlines: Outlines) -> GridRates:
    """Return the grid with each node's b from the first fit that holds it. Each node keeps its rate at `m_min`.

    A node in none of them, or in one without events, takes the mean of their b, weighted by their rates.
    """
    weights = fitted_rate_above(fitted, max(rates.m_min, fitted.m_min.max())).to_numpy()
    if not weights.any():
        return rates  # `scale_factor` refuses this.
    mean_b = np.average(fitted.b_value[weights > 0], weights=weights[weights > 0])
    b_value = np.full(rates.grid_nodes.shape, mean_b)
    for its_b, weight, outline in reversed(list(zip(fitted.b_value, weights, outlines, strict=True))):
        b_value[_nodes_within(rates.grid_nodes, [outline])] = its_b if weight > 0 else mean_b
    return replace(rates, b_value=b_value)


def other_b_warnings(scaled: GridRates, fitted: pd.DataFrame, outlines: Outlines) -> list[Message]:
    """Return a warning if a scaled grid's own b takes it far from its fit at large magnitudes.

    Declustering removes more small earthquakes than large ones, so mainshocks have a lower b than all earthquakes.
    A grid of mainshocks that is scaled at a small magnitude then has too many large earthquakes.
    """
    magnitude = max(REFERENCE_MAGNITUDE, scaled.m_min, fitted.m_min.max()) + 1
    is_in_fit = _nodes_within(scaled.grid_nodes, outlines)
    own_rate = scaled.rate_above(magnitude)[is_in_fit].sum()
    fitted_rate = fitted_rate_above(fitted, magnitude).sum()
    if own_rate == 0 or fitted_rate == 0 or 1 / _MOST_DEPARTURE < own_rate / fitted_rate < _MOST_DEPARTURE:
        return []
    own_b = np.average(scaled.b_value[is_in_fit], weights=scaled.annual_rate[is_in_fit])
    with_events = fitted[fitted.annual_rate > 0]
    fitted_b = np.average(with_events.b_value, weights=with_events.annual_rate)
    text = (
        f"it keeps its own b, {own_b:.2f}, but is scaled to a fit of all earthquakes whose b is {fitted_b:.2f}. So its "
        f"rate of M ≥ {magnitude:g} is {own_rate / fitted_rate:.2f} times that fit's. Set `scale_b: true` to take "
        "that b too, and give both the same `m_max`"
    )
    return [Message("scaled_with_other_b", text)]


def beyond_grid_warnings(
    grid_nodes: GridNodes, fitted: pd.DataFrame, outlines: Outlines, results: dict[str, pd.DataFrame]
) -> list[Message]:
    """Return a warning if the fits have a part outside a grid: of their area, or of their events if they have none."""
    drawn = [outline for outline in outlines if outline is not None]
    if drawn:
        outside = sum(outline.area * (1 - shared_fraction(outline, grid_nodes.region)) for outline in drawn)
        share_outside = outside / sum(outline.area for outline in drawn)
    else:
        counted_ids = results["n_star"].event_id[results["n_star"].fit.isin(fitted.fit)]
        share_outside = 1 - share_counted_within(grid_nodes.region, counted_ids, results["declustered"])
    if share_outside <= _MOST_SHARE_OUTSIDE:
        return []
    text = (
        "the fit that it is scaled to reaches beyond the grid, whose nodes get all of its rate. They are too high by "
        "the rate that lies outside. Widen the grid's `region`"
    )
    return [Message("fit_beyond_grid", text)]


def _nodes_within(grid_nodes: GridNodes, outlines: Outlines) -> Array:
    is_within = np.zeros(grid_nodes.shape, bool)
    for outline in outlines:
        is_within |= True if outline is None else grid_nodes.within(outline)
    return is_within
