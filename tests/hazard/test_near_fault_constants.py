"""The displacement laws, the hanging-wall factor and the places of a floating rupture."""

import numpy as np
import pytest
from scipy import stats

from helpers import rated
from seisrate.hazard.hanging_wall import derive_hanging_wall, hanging_wall_factor
from seisrate.hazard.offset import average_displacement, offset_hazard
from seisrate.hazard.sources.floating import floating_places
from seisrate.hazard.sources.surfaces import DipRange, Segment, build_surface
from seisrate.study.hazard import Offset

SWUS = {  # C1 of the middle branch, C2, C3 and C4, by period. They are known at second hand.
    0.01: [1.038, 0.216, 2.029, 0.168],
    0.3: [1.041, 0.202, 2.018, 0.166],
    1: [0.872, 0.157, 1.853, 0.314],
    3: [0.304, 0.162, 1.674, 0.331],
}


@pytest.mark.parametrize(("is_strike_slip", "slope", "intercept"), [(True, 0.9, -6.32), (False, 0.69, -4.80)])
def test_wells_and_coppersmiths_average_displacement(is_strike_slip, slope, intercept):
    """Wells and Coppersmith (1994), at second hand: their laws for strike slip and for all styles."""
    magnitudes = np.array([6, 7.5])
    assert np.log10(average_displacement(magnitudes, is_strike_slip)) == pytest.approx(slope * magnitudes + intercept)


def test_the_offsets_of_the_hayward_fault():
    """The example after Abrahamson (2008), by an independent calculation, at the default sigma and return periods."""
    tables = rated({"name": "Hayward", "style": "strike_slip", "magnitude": 7, "rate": {"recurrence_years": 195.6}})
    offsets = offset_hazard(tables["sources"], tables["branches"], [Offset(source="Hayward")])["offset"]
    assert offsets.return_period_years.tolist() == [475, 975, 2475]
    assert offsets.displacement_m.tolist() == pytest.approx([1.167, 2.030, 3.393], abs=1e-3)


def test_the_hanging_wall_factor_term_by_term():
    """The form is that of the SWUS project, at second hand. A rupture 20 km wide at 60° covers 10 km of the map."""
    c1, c2, c3, c4 = SWUS[1]
    by_dip = 0.5
    by_rx = c2 + (1 - c2) * np.tanh(c3 * 12 / 10)
    by_magnitude = 1 + c4 * (7.5 - 7)
    by_distance = 1 - 2 / (13 + 0.1)
    by_depth = 1 - 3 / 12

    factor = hanging_wall_factor(SWUS[1], magnitude=7.5, dip=60, width_km=20, rx=12, rjb=2, rrup=13, ztor=3)

    assert factor == pytest.approx(c1 * by_dip * by_rx * by_magnitude * by_distance * by_depth)


def test_the_hanging_wall_starts_at_the_trace():
    factors = hanging_wall_factor(SWUS[1], magnitude=7, dip=60, width_km=20, rx=np.array([-0.001, 0]))
    assert factors == pytest.approx([0, 0.872 * 0.5 * 0.157])


@pytest.mark.parametrize("period_s", SWUS)
def test_the_derived_factor_is_within_a_tenth_of_the_published_one(period_s):
    """The published fit used other ruptures, which are not stated."""
    branches, _ = derive_hanging_wall([period_s])
    derived = branches[["c1", "c2", "c3", "c4"]].to_numpy()[2]
    site = {"magnitude": 7, "dip": 45, "width_km": 20, "rx": 10}
    assert hanging_wall_factor(derived, **site) == pytest.approx(hanging_wall_factor(SWUS[period_s], **site), rel=0.1)


def test_five_equal_branches_span_the_10th_to_90th_percentiles_of_three_models():
    branches, terms = derive_hanging_wall([0.3])
    middle = branches.iloc[2]
    c1_by_model = []
    for _, own in terms.groupby("model"):
        shape = hanging_wall_factor(
            [1, middle.c2, middle.c3, middle.c4], own.magnitude, own.dip, own.width_km, own.rx_km
        )
        c1_by_model.append(np.linalg.lstsq(shape[:, None], own.ln_factor)[0].item())
    spread = stats.norm(np.mean(c1_by_model), np.std(c1_by_model, ddof=1))

    assert set(terms.model) == {"ASK14", "CB14", "CY14"}
    assert set(terms.magnitude) == {6.5, 7, 7.5}
    assert branches.weight.tolist() == [0.2] * 5
    assert branches.c1.tolist() == pytest.approx(spread.ppf([0.1, 0.3, 0.5, 0.7, 0.9]), abs=1e-5)


def test_a_floating_rupture_takes_the_middles_of_100_parts_along_strike_and_3_down_dip():
    """On a fault of 85 × 12 km, a rupture of 15 × 6 km has 70 km of room along strike, and half of the width."""
    fault = build_surface([Segment([np.array([[0, 0], [0, 85.0]])], [DipRange(0, 12, 90)])])
    places = floating_places(fault, length_km=15, width_km=6)

    assert len(set(zip(places.start_km, places.top_share, strict=True))) == 300
    assert np.unique(places.start_km) == pytest.approx(0.35 + 0.7 * np.arange(100))
    assert np.unique(places.top_share) == pytest.approx([1 / 12, 3 / 12, 5 / 12])


def test_a_floating_rupture_reaches_a_crossing_by_its_share_of_the_length():
    """It breaks 15 of 60 km once in 250 years, and so the crossing once in 1,000. Half of those exceed AD."""
    system = {
        "name": "S",
        "magnitude": 7,
        "geometry": {"dip": 90, "lower_depth_km": 10},
        "segments": [{"name": "A", "geometry": {"length_km": 20}}, {"name": "B", "geometry": {"length_km": 40}}],
        "ruptures": [{"name": "float", "floating": True, "length_km": 15, "rate": {"recurrence_years": 250}}],
        "rupture_model": ["float"],
    }
    tables = rated(systems=[system])
    crossing = Offset(source="S", segment="A", return_periods_years=[2000], average_displacement_m=2)
    offsets = offset_hazard(tables["sources"], tables["branches"], [crossing])["offset"]
    assert offsets.displacement_m.item() == pytest.approx(2)
