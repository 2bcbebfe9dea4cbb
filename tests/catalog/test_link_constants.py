"""The constants of Reasenberg (1985) and of Zaliapin and Ben-Zion (2013). Both are known at second hand."""

import numpy as np
import pytest
from scipy import stats

from seisrate.catalog.declustering.eta_mixture import Mixture, fit_mixture
from seisrate.catalog.declustering.nearest_neighbours import nearest_neighbours
from seisrate.catalog.declustering.reasenberg import Parameters, crack_radius_km
from seisrate.earth.distances import cartesian

DAY = 86_400_000_000
KM_PER_DEGREE = 6371 * np.pi / 180


def test_reasenbergs_defaults():
    assert Parameters() == Parameters(tau_min=1, tau_max=10, p=0.95, xk=0.5, xmeff=1.5, rfact=10)


def test_the_crack_radius_of_cluster2000_and_zmap():
    """a(M) = 0.011 × 10^(0.4 M) km."""
    assert crack_radius_km(np.array([0, 2.5, 5, 7.5])) == pytest.approx([0.011, 0.11, 1.1, 11])


@pytest.mark.parametrize(
    ("days_since", "largest_magnitude", "look_ahead_days"),
    [
        (2, 5, 2 * np.log(20)),  # ΔM is 1.
        (20, 8, 20 * np.log(20) / 10),  # ΔM is 2.5.
        (0.5, 2, 0.5 * np.log(20) * 10 ** (2 / 3)),  # ΔM is held at 0.
        (0.1, 5, 1),
        (100, 5, 10),
    ],
)
def test_the_look_ahead_time(days_since, largest_magnitude, look_ahead_days):
    """τ = −ln(1 − 0.95) t / 10^(2 (ΔM − 1) / 3), held between 1 and 10 days, with ΔM = M / 2 − 1.5."""
    assert Parameters().look_ahead_days(days_since, largest_magnitude) == pytest.approx(look_ahead_days)


@pytest.mark.parametrize(("km", "log_eta"), [(10, 1.6 - 5), (0.1, -1.6 - 5), (0, -1.6 - 5)])
def test_eta_one_year_after_an_m5(km, log_eta):
    """η = years × max(r, 0.1 km)^1.6 × 10^(−M), in years of 365.25 days."""
    time = np.array([0, round(365.25 * DAY)])
    xyz = cartesian(np.zeros(2), np.array([0, km / KM_PER_DEGREE]))
    assert nearest_neighbours(time, xyz, np.array([5.0, 3.0])).log_eta[1] == pytest.approx(log_eta)


def test_the_threshold_is_where_the_weighted_densities_cross():
    """Gaussians of one σ cross at the middle of their means, plus σ² ln(w₁ / w₂) over the distance between those."""
    mixture = Mixture(mean=np.array([-7.0, -3.0]), sigma=np.full(2, 0.8), weight=np.array([0.75, 0.25]))
    assert mixture.threshold() == pytest.approx(-5 + 0.8**2 * np.log(3) / 4)


def test_the_densities_are_weighted_gaussians():
    mixture = Mixture(mean=np.array([-7.0, -3.0]), sigma=np.array([1.5, 0.7]), weight=np.array([0.6, 0.4]))
    expected = [0.6 * stats.norm.pdf(-4, -7, 1.5), 0.4 * stats.norm.pdf(-4, -3, 0.7)]
    assert mixture.densities(np.array([-4.0]))[0] == pytest.approx(expected)


def test_the_mixture_recovers_two_simulated_gaussians():
    """The values are evenly spaced quantiles, so they have no sampling error."""
    clustered = stats.norm.ppf((np.arange(6000) + 0.5) / 6000, -6.6, 1.7)
    background = stats.norm.ppf((np.arange(4000) + 0.5) / 4000, -2.4, 0.7)

    mixture = fit_mixture(np.concatenate([clustered, background]))

    assert mixture.mean == pytest.approx([-6.6, -2.4], abs=0.002)
    assert mixture.sigma == pytest.approx([1.7, 0.7], abs=0.002)
    assert mixture.weight == pytest.approx([0.6, 0.4], abs=0.001)
