import numpy as np
import pytest

from seisrate.hazard.floating import floating_places
from seisrate.hazard.surfaces import Layer, Segment, build_surface


@pytest.mark.parametrize("share", [0.01, 0.3, 0.9])
def test_floating_ruptures_have_their_share_of_the_area(share):
    trace = np.array([[0, 0], [5, 30], [0, 60.0]])
    fault = build_surface([Segment([trace], [Layer(top_km=0, bottom_km=15, dip=50)])])

    areas = [place.length_km * place.width_km for place in floating_places(fault, share)]

    assert len(areas) > 1
    assert np.allclose(areas, share * fault.length_km * fault.width_km)
