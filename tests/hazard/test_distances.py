from types import SimpleNamespace

import numpy as np
import pytest

from seisrate.hazard.sources.distances import distances_to
from seisrate.hazard.sources.floating import cut_pieces, floating_places
from seisrate.hazard.sources.surfaces import DipRange, Segment, build_surface


def distances_to_whole(surface, sites):
    places = floating_places(surface, surface.length_km, surface.width_km)
    distances = distances_to(surface, cut_pieces(surface, places), sites)
    return SimpleNamespace(**{name: values[0] for name, values in vars(distances).items()})


def test_distances_from_a_straight_fault():
    northward = np.array([[0, 0], [0, 40.0]])
    surface = build_surface([Segment([northward], [DipRange(top_km=2, bottom_km=12, dip=45)])])
    # On the footwall, above the fault, past its bottom edge, and past its end.
    sites = np.array([[-5, 20], [10, 20], [40, 20], [2, 50.0]])

    distances = distances_to_whole(surface, sites)

    assert distances.rx == pytest.approx([-7, 8, 38, 0], abs=1e-5)
    assert distances.rjb == pytest.approx([7, 0, 28, 10])
    assert distances.rrup == pytest.approx(np.sqrt([53, 50, 928, 104]))
    assert distances.ry0 == pytest.approx([0, 0, 0, 10])


def test_distances_from_a_bent_fault_against_a_cloud_of_points():
    trace = np.array([[0, 0], [6, 15], [-3, 30], [0, 45.0]])
    layers = [DipRange(top_km=0, bottom_km=5, dip=70), DipRange(top_km=5, bottom_km=12, dip=35)]
    sites = np.random.default_rng(0).uniform([-20, -20], [40, 60], (40, 2))

    along_trace = np.linspace(trace[:-1], trace[1:], 200).reshape(-1, 2)
    cloud = []
    for depth in np.linspace(0, 12, 121):
        shift = min(depth, 5) / np.tan(np.radians(70)) + max(depth - 5, 0) / np.tan(np.radians(35))
        cloud += [(east + shift, north, depth) for east, north in along_trace]
    cloud = np.array(cloud)
    squared_on_map = ((sites[:, None] - cloud[:, :2]) ** 2).sum(axis=2)
    squared_in_space = squared_on_map + cloud[:, 2] ** 2

    distances = distances_to_whole(build_surface([Segment([trace], layers)]), sites)

    assert distances.rjb == pytest.approx(np.sqrt(squared_on_map.min(axis=1)), abs=0.1)
    assert distances.rrup == pytest.approx(np.sqrt(squared_in_space.min(axis=1)), abs=0.1)
    assert (distances.rx[sites[:, 0] > 7] > 0).all()
    assert (distances.rx[sites[:, 0] < -4] < 0).all()
