"""A rupture at each of its places, as the sites see it: what a ground-motion model is given."""

from collections.abc import Iterator

import numpy as np

from seisrate.arrays import Array
from seisrate.earth.distances import local_km
from seisrate.hazard.gmm.scenarios import Scenarios
from seisrate.hazard.sources.distances import distances_to
from seisrate.hazard.sources.floating import Pieces, cut_pieces, floating_places
from seisrate.hazard.sources.ruptures import Rupture
from seisrate.hazard.sources.surfaces import Surface

_DECIMALS = 3
"""Magnitudes, angles and sizes are rounded to these, so that arithmetic moves none off a model's hinge."""
_MOST_DISTANCES_AT_ONCE = 100_000
"""Pieces times sites. It limits the memory."""


def scenarios_of(rupture: Rupture, sites: Array) -> Iterator[tuple[slice, Scenarios]]:
    """Yield some of the sites, which are rows of (longitude, latitude), and their scenarios, until all are done.

    The hypocentre is at the rupture's own mid depth.
    """
    fault = rupture.fault
    pieces = cut_pieces(fault, floating_places(fault, rupture.length_km, rupture.width_km))
    width_km, height_km = _mean_width_and_height(fault, pieces, rupture.length_km)
    dip = np.degrees(np.arcsin(np.minimum(height_km / width_km, 1)))

    depths_km = fault.corner[pieces.parallelogram, 2:] + pieces.dip_range * fault.dip_edge[pieces.parallelogram, 2:]
    top_km = pieces.by_place(np.minimum, depths_km[:, :1])
    bottom_km = pieces.by_place(np.maximum, depths_km[:, 1:])

    sites_km = local_km(sites, rupture.origin)
    sites_at_once = max(_MOST_DISTANCES_AT_ONCE // len(pieces.place), 1)
    for first in range(0, len(sites), sites_at_once):
        some_sites = slice(first, first + sites_at_once)
        distances = distances_to(fault, pieces, sites_km[some_sites])
        scenarios = Scenarios(
            mag=round(rupture.magnitude, _DECIMALS),
            rake=round(rupture.rake, _DECIMALS),
            dip=dip.round(_DECIMALS),
            width=width_km.round(_DECIMALS),
            ztor=top_km.round(_DECIMALS),
            hypo_depth=((top_km + bottom_km) / 2).round(_DECIMALS),
            rrup=distances.rrup,
            rjb=distances.rjb,
            rx=distances.rx,
            ry0=distances.ry0,
        )
        yield some_sites, scenarios


def _mean_width_and_height(fault: Surface, pieces: Pieces, length_km: float) -> tuple[Array, Array]:
    """Return each place's width down dip and its range of depths, both averaged along strike, as columns."""
    share_of_length = np.diff(pieces.strike_range) * np.diff(fault.along_km)[pieces.parallelogram] / length_km
    dip_edge = np.diff(pieces.dip_range) * fault.dip_edge[pieces.parallelogram]
    width_km = pieces.by_place(np.add, share_of_length * np.linalg.norm(dip_edge, axis=1, keepdims=True))
    return width_km, pieces.by_place(np.add, share_of_length * dip_edge[:, 2:])
