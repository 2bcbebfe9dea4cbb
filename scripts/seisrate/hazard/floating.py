"""Ruptures that are smaller than their fault: their size, their places on it, and a grid for their distances."""

import numpy as np

from seisrate.arrays import Array
from seisrate.hazard.distances import BESIDE_TOP_EDGE_KM, Distances
from seisrate.hazard.surfaces import ROUNDING_ERROR, Surface

_ASPECT_RATIO = 1.5
"""A rupture's length over its width, for as long as that shape fits on the fault."""
_PLACE_SPACING_KM = 2.0
_MOST_PLACES_ALONG = 25
_MOST_PLACES_DOWN = 3

_DISTANCE_STEP = 0.2
"""The coarsest spacing of the grid of distances, in ln(1 + km)."""
_PLACES_FOR_COARSEST_GRID = 40
_GOLDEN_SECTION = 0.618034


def rupture_area_share(magnitude: float, characteristic_magnitude: float, characteristic_share: float) -> float:
    """Return the share of the fault's area that an earthquake breaks.

    share = characteristic share × 10^(m - M), and at most 1, where M is the characteristic magnitude.
    It assumes that log10 of the area grows by one for each unit of magnitude.

    >>> rupture_area_share(6.0, characteristic_magnitude=7.0, characteristic_share=1.0)
    0.1
    """
    return min(characteristic_share * 10 ** (magnitude - characteristic_magnitude), 1.0)


def floating_places(fault: Surface, area_share: float, characteristic_share: float = 1.0) -> list[Surface]:
    """Return the equally likely places of a rupture that breaks `area_share` of the fault.

    The rupture is 1.5 times as long as it is wide, or has the characteristic rupture's shape if that is shorter.
    Once it fills the fault's width it grows only in length. It lies wholly inside the fault: the room that it has,
    along strike and down dip, is cut into equal parts, and it takes the middle of each.

    >>> from seisrate.hazard.surfaces import Layer, Segment, build_surface
    >>> northward = np.array([[0.0, 0.0], [0.0, 40.0]])
    >>> fault = build_surface([Segment([northward], [Layer(top_km=0, bottom_km=10, dip=90)])])
    >>> places = floating_places(fault, area_share=0.9)
    >>> [(float(place.corner[0, 1]), place.length_km) for place in places]
    [(1.0, 36.0), (3.0, 36.0)]
    """
    if area_share >= 1 - ROUNDING_ERROR:
        return [fault]
    fault_length = fault.length_km
    fault_width = fault.width_km

    aspect_ratio = min(_ASPECT_RATIO, characteristic_share * fault_length / fault_width)
    width_share = np.sqrt(area_share * fault_length / fault_width / aspect_ratio)
    width_share = max(width_share, area_share)  # Any narrower, and it would be longer than the fault.
    width_share = min(width_share, 1)
    length_km = area_share / width_share * fault_length

    room_along_km = fault_length - length_km
    room_down_km = (1 - width_share) * fault_width
    starts_km = _middles(room_along_km, most=_MOST_PLACES_ALONG) * room_along_km
    top_shares = _middles(room_down_km, most=_MOST_PLACES_DOWN) * (1 - width_share)

    places = []
    for start in starts_km:
        for top in top_shares:
            places.append(fault.cut(along_km=(start, start + length_km), down_share=(top, top + width_share)))
    return places


def _middles(room_km: float, most: int) -> Array:
    """Cut the room into equal parts, and return the middle of each as a share of the room."""
    count = int(np.clip(np.ceil(room_km / _PLACE_SPACING_KM), 1, most))
    return (np.arange(count) + 0.5) / count


def round_to_grid(distances: Distances, place_count: int) -> Distances:
    """Return a floating rupture's distances, moved onto a grid in ln(1 + km). They have a row for each place.

    Most scenarios then repeat, and a model that is called once for each scenario has far fewer to evaluate. Each place
    rounds up or down at a threshold of its own, and the thresholds are evenly spread. So the mean over the places
    interpolates between points of the grid, and the more places there are, the coarser the grid can be.
    """
    step = _DISTANCE_STEP * min(place_count / _PLACES_FOR_COARSEST_GRID, 1)
    thresholds = _scattered_thresholds(place_count)[:, None]

    def rounded(km: Array) -> Array:
        steps = np.floor(np.log1p(km) / step + thresholds)
        return np.expm1(steps * step)

    # The sign of Rx tells the hanging wall from the footwall, so it must not be rounded to 0.
    size_of_rx = rounded(np.abs(distances.rx)) + BESIDE_TOP_EDGE_KM
    return Distances(
        rrup=rounded(distances.rrup),
        rjb=rounded(distances.rjb),
        rx=np.copysign(size_of_rx, distances.rx),
        ry0=rounded(distances.ry0),
    )


def _scattered_thresholds(count: int) -> Array:
    """Return evenly spaced values between 0 and 1, in an order that gives neighbouring places very different ones.

    >>> _scattered_thresholds(5)
    array([0.1, 0.7, 0.3, 0.9, 0.5])
    """
    scattered = (np.arange(count) * _GOLDEN_SECTION) % 1
    rank = scattered.argsort().argsort()
    return (rank + 0.5) / count
