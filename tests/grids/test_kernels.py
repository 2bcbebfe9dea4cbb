"""Smoothing of simulated events."""

import numpy as np
import pytest
import shapely

from seisrate.earth.distances import distance_km, wrap_longitude
from seisrate.earth.regions import box, contains
from seisrate.errors import InputError
from seisrate.grids.events import RatedEvents
from seisrate.grids.kernels import smooth_events
from seisrate.grids.nodes import GridNodes
from seisrate.grids.rates import with_floor
from seisrate.grids.skill import score
from seisrate.study.grids import Smoothing
from seisrate.study.load import parse_study

REGIONS = {
    "across 180": (box(177, -177, -20, -15), 0.25, 60),
    "around the pole": (box(-180, 180, 80, 90), 2, 200),
    "the globe": (box(-180, 180, -90, 90), 10, 2500),
    "round the globe, with a short last step": (box(-180, 180, -30, 30), 47, 3000),
    "a triangle": (shapely.Polygon([(0, 60), (6, 61), (1, 66)]), 0.3, 17),
}


def rated(longitude, latitude, rng):
    count = len(longitude)
    return RatedEvents(
        longitude, latitude, rng.uniform(0.5, 1, count), rng.uniform(0.8, 1.2, count), np.full(count, 7.0), 4
    )


@pytest.mark.parametrize("name", REGIONS)
@pytest.mark.parametrize("kernel", ["fixed", "adaptive"])
def test_against_one_event_at_a_time(name, kernel):
    region, spacing, fixed_km = REGIONS[name]
    rng = np.random.default_rng(3)
    west, south, east, north = region.bounds
    events = rated(wrap_longitude(rng.uniform(west, east, 60)), rng.uniform(south, north, 60), rng)
    grid_nodes = GridNodes.of(region, spacing)
    longitude, latitude = np.meshgrid(grid_nodes.longitudes, grid_nodes.latitudes)

    rate = np.zeros(grid_nodes.shape)
    rate_times_b = np.zeros(grid_nodes.shape)
    inside = np.flatnonzero(contains(region, events.longitude, events.latitude))
    for event in inside:
        place = events.longitude[event], events.latitude[event]
        c_km = (
            fixed_km
            if kernel == "fixed"
            else 2**0.5 * np.sort(distance_km(*place, events.longitude, events.latitude))[2]
        )
        node = (abs((longitude - place[0] + 180) % 360 - 180) + abs(latitude - place[1])).argmin()
        km = distance_km(longitude.flat[node], latitude.flat[node], longitude, latitude)
        weight = grid_nodes.area_km2 * np.exp(-((km / c_km) ** 2)) * (km <= 3 * c_km)
        rate += events.annual_rate[event] * weight / weight.sum()
        rate_times_b += events.annual_rate[event] * events.b_value[event] * weight / weight.sum()

    keys = {"distance_km": fixed_km} if kernel == "fixed" else {"neighbour": 2}
    grid = smooth_events(events, Smoothing(kernel=kernel, **keys), grid_nodes)

    assert grid.annual_rate == pytest.approx(rate)
    assert grid.annual_rate * grid.b_value == pytest.approx(rate_times_b)
    assert with_floor(grid, 0.3).annual_rate.sum() == pytest.approx(events.annual_rate[inside].sum())


def test_with_no_node_in_reach_the_nearest_takes_all():
    grid_nodes = GridNodes.of(shapely.Polygon([(0, 0), (2, 0), (2, 0.1), (4, 0.45), (0, 0.45)]), spacing=1)
    events = rated(np.array([3.8]), np.array([0.44]), np.random.default_rng(0))
    grid = smooth_events(events, Smoothing(kernel="fixed", distance_km=56), grid_nodes)
    assert grid.annual_rate.tolist() == [[0, 0, events.annual_rate[0], 0, 0]]


def test_the_skill_picks_a_kernel_near_the_best():
    """The true density is twelve blobs. The best kernel is the one whose grid is nearest to it, by cross-entropy."""
    rng = np.random.default_rng(4)
    grid_nodes = GridNodes.of(box(0, 10, -5, 5), 0.1)
    longitude, latitude = np.meshgrid(grid_nodes.longitudes, grid_nodes.latitudes)
    centres = rng.uniform([1.5, -3.5], [8.5, 3.5], (12, 2))
    density = sum(np.exp(-((longitude - x) ** 2 + (latitude - y) ** 2) / (2 * 0.3**2)) for x, y in centres).ravel()
    density /= density.sum()
    learnt, tested = (rng.choice(density.size, count, p=density) for count in (400, 200))

    grids = []
    for km in (8, 12, 18, 27, 40, 60, 90, 135):
        events = rated(longitude.flat[learnt], latitude.flat[learnt], rng)
        grids.append(with_floor(smooth_events(events, Smoothing(kernel="fixed", distance_km=km), grid_nodes), 0.01))
    best = np.argmax([density @ np.log(grid.annual_rate.ravel() / grid.annual_rate.sum()) for grid in grids])
    picked = np.argmax([score(grid, longitude.flat[tested], latitude.flat[tested]).gain_per_event for grid in grids])

    assert 0 < best < 7 and abs(picked - best) <= 1


def test_too_few_events_for_the_neighbour():
    events = rated(np.ones(4), np.ones(4), np.random.default_rng(0))
    with pytest.raises(InputError, match="needs at least 5 events, and there are 4"):
        smooth_events(events, Smoothing(kernel="adaptive", neighbour=4), GridNodes.of(box(0, 2, 0, 2), 1))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"spacing_degrees": 0.001}, "it would have 100,020,001 nodes"),
        ({"spacing_degrees": 1}, "a kernel of 30 km is narrower than its cells"),
        ({"fit": "al"}, "Did you mean 'all'"),
        ({"smoothing": {"kernel": "adaptive"}}, "takes `neighbour`"),
        ({"fit": None, "smoothing": None, "mix": [{"grid": "g", "weight": 1}]}, "no earlier grid is named 'g'"),
    ],
)
def test_a_bad_grid_is_refused_with_the_study(keys, message):
    region = {"west": 0, "east": 10, "south": 0, "north": 10}
    grid = {"name": "g", "fit": "all", "region": region, "smoothing": {"kernel": "fixed", "distance_km": 30}}
    fit = {"name": "all", "bin_width": 1, "m_max": 7, "completeness": [{"magnitude": 3, "start": 1990}]}
    study = {"name": "s", "catalog": {"sources": [{"name": "a", "path": "a.csv"}]}, "recurrence": [fit]}
    with pytest.raises(ValueError, match=message):
        parse_study(study | {"grids": [grid | keys]})
