"""What the models of subduction need of the hazard: the hypocentral distance, their ground, and the right sources."""

import numpy as np
import pytest
from scipy import stats

from hazard.entries import calculation_of, entry_hazard
from hazard.model_trials import ON_AN_INTERFACE, ours
from helpers import rated
from seisrate.earth.distances import distance_km
from seisrate.hazard.gmm.built_in_models import BUILT_IN, BuiltInModel
from seisrate.hazard.gmm.scenarios import Scenarios, Site
from seisrate.hazard.results.entry_warnings import entry_warnings
from seisrate.hazard.sources.rupture_scenarios import FaultView, scenarios_of
from seisrate.publish.report.methods.hazard import _MODEL_AUTHORS
from seisrate.study.hazard import GroundMotion

GEOMETRY = {"trace": [[0, -0.2], [0, 0.2]], "dip": 45, "upper_depth_km": 20, "lower_depth_km": 40}
FAULT = {"name": "F", "style": "reverse", "geometry": GEOMETRY, "magnitude": 7, "rate": {"annual_rate": 0.002}}
ZONE = {"name": "Z", "region": {"west": -0.5, "east": 0.5, "south": -0.5, "north": 0.5}, "depths_km": [30]}
ZONE |= {"rake": -90, "rupture_size": "point", "annual_rate": 0.05, "b_value": 1, "m_min": 7, "m_max": 7.01}
ENTRY = {"name": "g", "sources": ["Z"], "sites": [[0.2, 0]], "vs30": 760, "periods_s": [0], "models": ["AGA16_slab"]}


@pytest.mark.parametrize("earthquake", ON_AN_INTERFACE)
def test_aga16_is_aga16_interface(earthquake):
    assert (ours("AGA16", 0.4, 300, earthquake) == ours("AGA16_interface", 0.4, 300, earthquake)).all()


def test_the_report_knows_the_authors_of_every_model():
    assert set(_MODEL_AUTHORS) == set(BUILT_IN)


@pytest.mark.parametrize("name", ["Zea06_interface", "Zea06_slab", "AG20_slab", "AG20_interface_taiwan", "AGA16_slab"])
def test_the_shaking_jumps_with_vs30_only_at_the_listed_steps(name):
    vs30 = [*range(160, 1500, 10), 1032.5, 1053.5, 1085.7]
    jumps = set()
    for period_s in (0, 0.05, 0.075, 0.1, 1):

        def ln_median(value, period_s=period_s):
            return np.log(ours(name, period_s, value, ON_AN_INTERFACE[1])[0])

        jumps |= {value for value in vs30 if abs(ln_median(value + 1e-6) - ln_median(value - 1e-6)) > 1e-5}
    assert jumps == set(BUILT_IN[name].vs30_steps)


def whole_fault_scenarios(geometry, sites):
    entry = GroundMotion(**ENTRY | {"sources": ["F"]})
    (rupture,) = calculation_of(rated(FAULT | {"geometry": geometry}), entry).sources[0].ruptures
    ((_, scenarios),) = scenarios_of(rupture, FaultView.of(rupture, np.array(sites), False), 1000)
    return rupture, scenarios


def test_rhypo_of_a_plane_is_to_its_centre():
    """The plane meets the ground at the trace, so its centre is 30 km down and 30 km east."""
    _, scenarios = whole_fault_scenarios(GEOMETRY, [[0, 0], [30 / 111.195, 0], [0, 0.5]])
    assert scenarios.rhypo[0] == pytest.approx([np.hypot(30, 30), 30, np.linalg.norm([30, 30, 55.6])], rel=1e-3)


def test_rhypo_of_a_bent_fault_weighs_its_pieces_by_area():
    """A vertical fault runs 0.3° north and then 0.1° east. Its centre is 0.0125° east and 0.1875° north."""
    bent = {"trace": [[0, 0], [0, 0.3], [0.1, 0.3]], "dip": 90, "lower_depth_km": 2}
    _, scenarios = whole_fault_scenarios(bent, [[0.5, -0.2], [0.0125, 0.1875]])
    assert scenarios.rhypo[0, 0] == pytest.approx(np.hypot(distance_km(0.5, -0.2, 0.0125, 0.1875), 1), rel=1e-4)
    assert scenarios.rhypo[0, 1] == scenarios.rrup[0, 1] == pytest.approx(0.0125 * 111.195, rel=1e-3)


def test_a_zone_in_a_slab_against_a_sum_over_its_hypocentres():
    zone = ZONE | {"depths_km": [50, 150]}
    tables, _ = entry_hazard(rated(FAULT), [GroundMotion(**ENTRY | {"levels_g": [0.05, 0.2, 0.6]})], [zone])

    longitude, latitude = np.meshgrid(*[np.linspace(-0.495, 0.495, 100)] * 2)
    depth_km = np.array([[50.0], [150.0]])
    rhypo = np.hypot(distance_km(longitude.ravel(), latitude.ravel(), 0.2, 0), depth_km)
    unused = dict.fromkeys(["rake", "dip", "width", "ztor", "rrup", "rjb", "rx", "ry0"], np.nan)
    shaking = BuiltInModel("AGA16_slab", 0, Site(760)).predict(
        Scenarios(7.005, hypo_depth=depth_km, rhypo=rhypo, **unused)
    )
    expected = [0.05 * stats.norm.sf(np.log(g), shaking.ln_median, shaking.sigma).mean() for g in (0.05, 0.2, 0.6)]
    assert tables["hazard_curves"].annual_rate.to_numpy()[-3:] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("region", "model", "is_by_region", "is_warned"),
    [
        ("Subduction Interface", "Zea06_interface", True, False),
        ("Subduction Interface", "AGA16", False, False),
        ("Subduction Intraslab", "AG20_slab_taiwan", True, False),
        ("Subduction Interface", "AG20_slab", True, True),
        ("Subduction Interface", "CY14", False, True),
        ("Subduction IntraSlab", "AGA16", True, True),
        ("Subduction IntraSlab", "BSSA14", True, True),
        ("Active Shallow Crust", "AGA16_slab", True, True),
        ("Active Shallow Crust", "AGA16", False, False),
        ("Active Shallow Crust", "CY14", True, False),
        ("Cascadia", "AGA16", True, False),
    ],
)
def test_a_model_of_another_kind_of_earthquake(region, model, is_by_region, is_warned):
    entry = GroundMotion(**ENTRY | {"models": {region: [model]} if is_by_region else [model]})
    warnings = entry_warnings(calculation_of(rated(FAULT), entry, [ZONE | {"tectonic_region": region}]))
    assert [warning.kind for warning in warnings] == ["model_of_another_region"] * is_warned
