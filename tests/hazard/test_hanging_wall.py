import numpy as np
import pytest

from seisrate.hazard.hanging_wall import hanging_wall_factor


def test_the_factor_tapers_with_distance_and_with_depth():
    coefficients = [1, 0.2, 2, 0.1]
    above_a_surface_rupture = hanging_wall_factor(coefficients, magnitude=7, dip=45, width_km=20, rx=10)
    tapered = hanging_wall_factor(
        coefficients, magnitude=7, dip=45, width_km=20, rx=10, rjb=5, rrup=9.9, ztor=np.array([0, 6, 15])
    )
    assert tapered / above_a_surface_rupture == pytest.approx([0.5, 0.25, 0])
