"""The fits as OpenQuake's area sources: which of them go into the source model, and with what rates."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from seisrate.arrays import Array
from seisrate.earth.regions import Shape, shared_fraction
from seisrate.errors import InputError
from seisrate.recurrence.weichert import share_above
from seisrate.study.faults import Background

BIN_WIDTH = 0.1
"""Of the magnitude bins of every source in the source model."""

_LONGEST_EDGE_DEGREES = 1
"""Our edges are straight in degrees and OpenQuake's are great circles. Short edges keep the two close together."""

_NEGLIGIBLE_OVERLAP = 1e-6
"""Regions that only touch may share this much of their area by rounding."""


@dataclass(frozen=True)
class Volume:
    """Where a fit counts its earthquakes, and the depths at which its source puts them."""

    area: Shape | None
    min_depth_km: float | None
    max_depth_km: float | None
    source_depths_km: tuple[float, float]

    def lies_above(self, other: "Volume") -> bool:
        """Return whether all the depths that this fit counts are less than those of the other."""
        if self.max_depth_km is None or other.min_depth_km is None:
            return False
        return self.max_depth_km <= other.min_depth_km


@dataclass(frozen=True)
class AreaSource:
    """One fit's earthquakes, spread evenly over its region."""

    id: str
    name: str
    outline: Array
    """Rows of (longitude, latitude). The first point is not repeated at the end."""
    m_min: float
    """The lower edge of the first bin."""
    annual_rates: Array
    """The rate in each bin."""
    depths_km: tuple[float, float]
    """Its top and its bottom."""


def binned_rates(annual_rate: float, b_value: float, m_min: float, m_max: float, cap: float = np.inf) -> Array:
    """Return the annual rate of a fit in each bin of 0.1, from `m_min` up to the lesser of `m_max` and `cap`.

    A bin's rate is N(lower edge) − N(upper edge). N is the fitted, truncated exponential distribution,

        N(m) = annual_rate × (10^(−b m) − 10^(−b m_max)) / (10^(−b m_min) − 10^(−b m_max)).

    The cap only drops the earthquakes above it, and changes no rate below it. The last bin may be narrower than the
    others, although OpenQuake puts its rate at the centre of a whole bin.

    With b = 1, each bin holds 10^−0.1 = 0.794 times the rate of the one before:

    >>> binned_rates(annual_rate=1.794, b_value=1.0, m_min=5.0, m_max=5.2).round(3)
    array([1.   , 0.794])
    """
    top = min(cap, m_max)
    rounding_error = 1e-6
    bin_count = np.ceil((top - m_min) / BIN_WIDTH - rounding_error)
    edges = np.minimum(m_min + BIN_WIDTH * np.arange(bin_count + 1), top)
    rate_above_edges = annual_rate * share_above(edges, b_value, m_min, m_max)
    return -np.diff(rate_above_edges)


def area_sources(
    fits: pd.DataFrame,
    areas: Mapping[str, Volume],
    background: Background | None,
    chosen_fits: list[str] | None,
) -> tuple[list[AreaSource], list[str]]:
    """Return an area source for each fit that can be one, and a note on each fit that is left out or capped.

    `areas` has each fit's volume by its name. `chosen_fits` is `export.nrml.fits`. Without it, a fit that overlaps an
    earlier source is left out, because their common earthquakes would count twice. The background's fit goes first,
    so that no other can displace it.
    """
    background_fit = background.fit if background else None
    background_first = sorted(fits.itertuples(), key=lambda fit: fit.fit != background_fit)

    sources = []
    areas_taken: dict[str, Volume] = {}
    notes = []
    for fit in background_first:
        volume = areas[fit.fit]
        area = volume.area
        try:
            if chosen_fits is not None and fit.fit not in chosen_fits:
                raise InputError("it is not under `export.nrml.fits`")
            if area is None:
                raise InputError("it has no region")
            if chosen_fits is None:
                _refuse_overlap(volume, areas_taken)
            outline = _outline(area)
            if fit.m_min < 0:
                raise InputError("OpenQuake takes no magnitude below 0")
        except InputError as reason:
            notes.append(f"fit '{fit.fit}' is left out: {reason}")
            continue

        cap = np.inf
        if background and fit.fit == background.fit:
            cap = background.m_max
        if cap < fit.m_max:
            notes.append(f"fit '{fit.fit}' stops at the background's cap, M {cap:g}; faults keep all their magnitudes")
        annual_rates = binned_rates(fit.annual_rate, fit.b_value, fit.m_min, fit.m_max, cap)
        sources.append(
            AreaSource(f"area{fit.Index + 1}", fit.fit, outline, fit.m_min, annual_rates, volume.source_depths_km)
        )
        areas_taken[fit.fit] = volume

    if sources:
        notes.append("the area sources' depths and nodal plane are settings of the study, not results")
    return sources, notes


def _refuse_overlap(volume: Volume, areas_taken: Mapping[str, Volume]) -> None:
    for name, other in areas_taken.items():
        if volume.lies_above(other) or other.lies_above(volume):
            continue
        if shared_fraction(volume.area, other.area) > _NEGLIGIBLE_OVERLAP:
            raise InputError(f"it overlaps '{name}' and would count twice; choose with `export.nrml.fits`")


def _outline(area: Shape) -> Array:
    west, _, east, _ = area.bounds
    if area.geom_type != "Polygon" or area.interiors or east - west >= 180:
        raise InputError("OpenQuake needs one polygon, without holes and under 180° wide")
    closed_ring = shapely.get_coordinates(shapely.segmentize(area.exterior, _LONGEST_EDGE_DEGREES))
    return closed_ring[:-1]
