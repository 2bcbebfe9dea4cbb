"""A source's branches as ruptures: each a magnitude, a rate, and its distances from the sites."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.distances import local_km
from seisrate.faults.distributions import HALF_WIDTH, Distributions
from seisrate.hazard.distances import Distances, distances_to
from seisrate.hazard.floating import floating_places, round_to_grid, rupture_area_share
from seisrate.hazard.scenarios import Scenarios
from seisrate.hazard.surfaces import Layer, Segment, Surface, build_surface

_MAGNITUDE_STEP = 0.1
_DECIMALS = 3
"""A rupture's magnitude, angles and sizes are rounded to these, so that ruptures which are alike are equal."""


@dataclass(frozen=True)
class Rupture:
    """The earthquakes of one magnitude on one surface, which are equally likely at each of their places."""

    scenarios: Scenarios
    """Every site for the first place, then every site for the second place, and so on."""
    annual_rates: Array
    """The rate of all places together, under each split of the logic tree."""


def list_ruptures(branches: pd.DataFrame, weights: Array, traces: pd.DataFrame, sites: Array) -> list[Rupture]:
    """Return the ruptures of one source, as seen from `sites`, which are rows of (longitude, latitude).

    `weights` has a row for each split of the tree and a column for each branch. Hazard is linear in the rate, so
    branches that differ only in their rates share their ruptures, with rate = Σ weight × the branch's rate.
    """
    active = branches.reset_index(drop=True).query("characteristic_rate > 0")
    has_one_magnitude = active.mfd_model == "single"
    same_ruptures = active.groupby(
        ["planes", "magnitude", "floating_fraction", "rake", has_one_magnitude], sort=False, dropna=False
    )
    ruptures = []
    for (planes, characteristic_magnitude, characteristic_share, rake, is_single), group in same_ruptures:
        fault, origin = _fault_surface(planes, traces)
        sites_km = local_km(sites, origin)

        if is_single:
            magnitudes = np.array([characteristic_magnitude])
            branch_rates = group.characteristic_rate.to_numpy()[:, None]
        else:
            magnitudes, branch_rates = _magnitude_bins(group, characteristic_magnitude)
        split_rates = weights[:, group.index] @ branch_rates

        for magnitude, annual_rates in zip(magnitudes, split_rates.T, strict=True):
            area_share = rupture_area_share(magnitude, characteristic_magnitude, characteristic_share)
            places = floating_places(fault, area_share, characteristic_share)
            ruptures.append(Rupture(_scenarios(places, sites_km, magnitude, rake), annual_rates))
    return ruptures


def _magnitude_bins(branches: pd.DataFrame, characteristic_magnitude: float) -> tuple[Array, Array]:
    """Return the middle of each bin of magnitude, and the annual rate by branch and bin."""
    distributions = Distributions.of(branches)
    m_min = distributions.m_min.min()
    m_max = characteristic_magnitude + HALF_WIDTH
    edges = distributions.edges(_MAGNITUDE_STEP).clip(m_min, m_max)
    middles = (edges[1:] + edges[:-1]) / 2
    rates = -np.diff(distributions.above(edges), axis=1)
    return middles, rates


def _fault_surface(planes: str, traces: pd.DataFrame) -> tuple[Surface, Array]:
    """Return the surface that a branch's `planes` describe, and the (longitude, latitude) from which its km count.

    That origin is the middle point of the first segment's trace.
    """
    traces_and_layers = json.loads(planes)
    first_trace_id, _ = traces_and_layers[0]
    first_trace = _degrees(traces[traces.trace_id == first_trace_id])
    origin = first_trace[len(first_trace) // 2]

    segments = []
    for trace_id, layers in traces_and_layers:
        trace = traces[traces.trace_id == trace_id]
        parts = [local_km(_degrees(part), origin) for _, part in trace.groupby("part")]
        segments.append(Segment(parts, [Layer(*layer) for layer in layers]))
    return build_surface(segments), origin


def _degrees(trace: pd.DataFrame) -> Array:
    return trace[["longitude", "latitude"]].to_numpy()


def _scenarios(places: list[Surface], sites_km: Array, magnitude: float, rake: float) -> Scenarios:
    """Return a scenario for each place and site. The hypocentre is at the rupture's mid depth."""
    by_place = [distances_to(place, sites_km) for place in places]
    distances = Distances(
        rrup=np.array([from_place.rrup for from_place in by_place]),
        rjb=np.array([from_place.rjb for from_place in by_place]),
        rx=np.array([from_place.rx for from_place in by_place]),
        ry0=np.array([from_place.ry0 for from_place in by_place]),
    )
    if len(places) > 1:
        distances = round_to_grid(distances, len(places))

    def at_every_site(value_of_each_place: list[float]) -> Array:
        rounded = [round(value, _DECIMALS) for value in value_of_each_place]
        return np.repeat(rounded, len(sites_km))

    return Scenarios(
        mag=at_every_site([magnitude] * len(places)),
        rake=at_every_site([rake] * len(places)),
        dip=at_every_site([place.mean_dip for place in places]),
        width=at_every_site([place.width_km for place in places]),
        ztor=at_every_site([place.top_km for place in places]),
        hypo_depth=at_every_site([(place.top_km + place.bottom_km) / 2 for place in places]),
        rrup=distances.rrup.ravel(),
        rjb=distances.rjb.ravel(),
        rx=distances.rx.ravel(),
        ry0=distances.ry0.ravel(),
    )
