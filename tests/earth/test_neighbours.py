import numpy as np
import pytest

from seisrate.earth.distances import cartesian, distance_km
from seisrate.earth.neighbours import Windows, build_index, find_neighbours


def test_a_quarter_of_a_great_circle():
    assert distance_km(170, 0, -100, 0) == pytest.approx(np.pi / 2 * 6371)


@pytest.mark.parametrize(("longitude", "latitude"), [(-112, 40), (180, -20), (0, 87)])
def test_the_search_finds_what_every_distance_taken_in_turn_does(longitude, latitude):
    rng = np.random.default_rng(0)
    count = 300
    x = longitude + rng.uniform(-4, 4, count)
    y = latitude + rng.uniform(-3, 3, count)
    events = np.arange(count)
    windows = Windows(events, events + 1, np.minimum(events + 80, count), radius_km=rng.uniform(1, 250, count))

    expected = set()
    for opener in events:
        for other in range(windows.first[opener], windows.stop[opener]):
            if distance_km(x[opener], y[opener], x[other], y[other]) <= windows.radius_km[opener]:
                expected.add((opener, other))
    pairs = find_neighbours(build_index(cartesian(x, y), cube_km=60), windows)
    assert len(expected) > 1000
    assert sorted(zip(*pairs, strict=True)) == sorted(expected)
