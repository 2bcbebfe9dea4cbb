from importlib.util import find_spec

import numpy as np
import pygmm
import pytest
from scipy import stats

from helpers import rated, tree
from seisrate.errors import InputError
from seisrate.hazard import ruptures
from seisrate.hazard.ground_motion import ground_motion_hazard
from seisrate.hazard.hanging_wall import hanging_wall_factor
from seisrate.hazard.offset import offset_hazard
from seisrate.hazard.surfaces import build_surface, distances, floating
from seisrate.study.hazard import GroundMotion, Offset

GEOMETRY = {"trace": [[0, -0.2], [0, 0.2]], "dip": 45, "lower_depth_km": 15}
FAULT = {"name": "F", "style": "normal", "geometry": GEOMETRY, "magnitude": 7, "rate": {"annual_rate": 0.002}}


def shaking(*faults, **keys):
    tables = rated(*faults)
    entry = {
        "name": "g",
        "sources": [fault["name"] for fault in faults],
        "sites": [[-0.1, 0], [0.1, 0]],
        "vs30": 760,
        "period_s": 0.3,
        "models": ["BSSA14"],
    }
    return ground_motion_hazard(
        tables["sources"], tables["branches"], tables["traces"], [GroundMotion(**entry | keys)]
    )[0]


def levels(*faults, **keys):
    return (
        shaking(*faults, **keys)["ground_motion"]
        .query("model == 'mean'")
        .pivot(index="site", columns="branch", values="sa_g")
    )


def test_distances_from_a_straight_fault():
    surface = build_surface([([np.array([[0, 0], [0, 40.0]])], [(2, 12, 45)])])
    found = distances(np.array([[-5, 20], [10, 20], [40, 20], [2, 50.0]]), surface)
    assert found["rx"] == pytest.approx([-7, 8, 38, 0], abs=1e-5) and found["rjb"] == pytest.approx([7, 0, 28, 10])
    assert found["rrup"] == pytest.approx([53**0.5, 50**0.5, 928**0.5, 104**0.5]) and found["ry0"] == pytest.approx(
        [0, 0, 0, 10]
    )


def test_distances_from_a_bent_fault_against_a_cloud_of_points():
    trace, depth = np.array([[0, 0], [6, 15], [-3, 30], [0, 45.0]]), np.linspace(0, 12, 121)
    along = np.concatenate([np.linspace(a, b, 200) for a, b in zip(trace, trace[1:], strict=False)])
    east = np.minimum(depth, 5) / np.tan(np.radians(70)) + np.maximum(depth - 5, 0) / np.tan(np.radians(35))
    cloud = np.array([(x + shift, y, z) for x, y in along for shift, z in zip(east, depth, strict=True)])
    sites = np.random.default_rng(0).uniform([-20, -20], [40, 60], (40, 2))
    found = distances(sites, build_surface([([trace], [(0, 5, 70), (5, 12, 35)])]))
    flat = ((sites[:, None] - cloud[:, :2]) ** 2).sum(axis=2)
    assert found["rjb"] == pytest.approx(flat.min(axis=1) ** 0.5, abs=0.1)
    assert found["rrup"] == pytest.approx((flat + cloud[:, 2] ** 2).min(axis=1) ** 0.5, abs=0.1)
    assert (found["rx"][sites[:, 0] > 7] > 0).all() and (found["rx"][sites[:, 0] < -4] < 0).all()


@pytest.mark.parametrize("share", [0.01, 0.3, 0.9])
def test_floating_ruptures_have_their_share_of_the_area(share):
    surface = build_surface([([np.array([[0, 0], [5, 30], [0, 60.0]])], [(0, 15, 50)])])
    areas = [part.length * part.width for part in floating(surface, share)]
    assert len(areas) > 1 and np.allclose(areas, share * surface.length * surface.width)


def test_one_rupture_against_the_closed_form():
    model = pygmm.BooreStewartSeyhanAtkinson2014(pygmm.Scenario(mag=7, dist_jb=11.119, v_s30=760, mechanism="NS"))
    epsilon = stats.norm.isf(-np.log(0.98) / 50 / 0.002)
    assert levels(FAULT)["mean"][1] == pytest.approx(
        model.interp_spec_accels(0.3) * np.exp(epsilon * model.interp_ln_stds(0.3)), rel=1e-3
    )


def test_a_split_is_the_fault_with_that_choice_made():
    split = levels(
        FAULT | {"geometry": GEOMETRY | {"dip": tree((45, 0.3), (70, 0.7))}, "seismogenic_probability": 0.5}, by="dip"
    )
    assert split["45"].tolist() == pytest.approx(levels(FAULT | {"seismogenic_probability": 0.5})["mean"].tolist())
    assert split["70"][2] < split["mean"][2] < split["45"][2]


def test_a_distribution_floats_and_keeps_its_rate():
    fault = FAULT | {"mfd": {"model": "youngs_coppersmith", "b_value": 1, "m_min": 6}}
    curve = shaking(fault)["hazard_curves"].annual_rate
    assert curve[0] == pytest.approx(rated(fault)["sources"].annual_rate[0])
    assert 1 < levels(fault)["mean"][1] / levels(FAULT)["mean"][1] < 1.2


def test_rounding_the_distances_of_floating_ruptures_changes_little(monkeypatch):
    fault = FAULT | {"mfd": {"model": "truncated_exponential", "b_value": 1, "m_min": 5.5}}
    keys = {"models": ["BSSA14", "CY14"], "sites": [[-0.05, 0], [0.02, 0.1], [0.1, 0], [0.3, 0.3]]}
    rounded = shaking(fault, **keys)["ground_motion"].sa_g
    monkeypatch.setattr(ruptures, "_DISTANCE_STEP", 1e-9)
    error = (rounded / shaking(fault, **keys)["ground_motion"].sa_g - 1).abs().max()
    print(f"worst {error:.2%}")
    assert error < 0.01


def test_shares():
    shares = shaking(FAULT, FAULT | {"name": "G", "rate": {"annual_rate": 0.006}}, share_annual_rate=1e-4)["shares"]
    assert shares.share.tolist() == pytest.approx([0.25, 0.75] * 2) and shares.distance_km[0] == pytest.approx(
        11.119, abs=1e-3
    )


def test_the_hanging_wall_factor_raises_only_the_hanging_wall():
    ratio = levels(FAULT, models=[{"name": "BSSA14", "hanging_wall": True}])["mean"] / levels(FAULT)["mean"]
    assert ratio[1] == pytest.approx(1) and 1.8 < ratio[2] < 2.1
    tapered = hanging_wall_factor([1, 0.2, 2, 0.1], 7, 45, 20, 10, rjb=5, rrup=9.9, ztor=np.array([0, 6, 15]))
    assert tapered / hanging_wall_factor([1, 0.2, 2, 0.1], 7, 45, 20, 10) == pytest.approx([0.5, 0.25, 0])


def test_a_probability_out_of_reach_gives_zero_and_the_reason():
    rows = shaking(FAULT, probability=0.5)["ground_motion"]
    assert not rows.sa_g.any() and "only 0.095 in 50 years" in rows.note[0]


@pytest.mark.parametrize(
    "name", ["ASK14", "CB14", "CY14", "I14", "ASB14", "DBC13", "AB06", "C03", "Pea11", "TP05", "AGA16"]
)
def test_every_pygmm_model_gives_a_plausible_level(name):
    assert 0.1 < levels(FAULT, models=[name], vs30=2800 if name in ("C03", "Pea11", "TP05") else 760)["mean"][1] < 2.5


@pytest.mark.parametrize(
    ("fault", "keys", "message"),
    [
        ({"geometry": {"length_km": 30}}, {}, "fault 'F' has no surface. Give it a `trace`"),
        ({}, {"period_s": 20}, "BSSA14 covers 0.01 to 10 s"),
        ({}, {"vs30": 100}, "BSSA14 covers 150 to 1500 m/s"),
        ({}, {"models": ["BSA14"]}, "Did you mean 'BSSA14'"),
        ({}, {"models": [{"name": "CY14", "hanging_wall": True}]}, "CY14 has a hanging-wall term of its own"),
        ({}, {"sources": ["G"]}, "no rated fault 'G'"),
        ({}, {"by": "dipp"}, "Did you mean 'dip'"),
        *([({}, {"models": ["BA08"]}, "needs OpenQuake")] if find_spec("openquake") is None else []),
    ],
)
def test_bad_entries(fault, keys, message):
    with pytest.raises(InputError, match=message):
        shaking(FAULT | fault, **keys)


def offsets(crossing, **section):
    tables = rated(**section)
    return offset_hazard(tables["sources"], tables["branches"], [Offset(**crossing)])["offset"].iloc[0]


def test_offset_over_a_tree():
    fault = FAULT | {"rate": {"annual_rate": tree((0.001, 0.3), (0.004, 0.7))}}
    row = offsets(
        {"source": "F", "return_periods_years": [2000], "average_displacement_m": 2, "sigma": 0.3}, sources=[fault]
    )
    wanted = 2 * 10 ** (0.3 * stats.norm.isf(1 / 2000 / np.array([0.0031, 0.001, 0.004])))
    assert [row.displacement_m, row.displacement_p05_m, row.displacement_p95_m] == pytest.approx(wanted)


def test_offset_sums_the_ruptures_that_break_a_segment():
    system = {"name": "S", "magnitude": 7, "rate": {"annual_rate": 0.002}, "segments": [{"name": "A"}, {"name": "B"}]}
    system["rupture_model"] = tree((["A", "B", "A+B"], 0.7), (["A+B"], 0.3))
    row = offsets({"source": "S", "segment": "A", "return_periods_years": [2000]}, systems=[system])
    wanted = 10 ** (0.69 * 7 - 4.8 + 0.39 * stats.norm.isf(1 / 2000 / np.array([0.0034, 0.002, 0.004])))
    assert [row.displacement_m, row.displacement_p16_m, row.displacement_p50_m] == pytest.approx(wanted)


def test_each_key_of_a_split_is_held_on_its_own():
    def system_levels(models, dips, **keys):
        segments = [
            {"name": name, "geometry": {"trace": [[0, south], [0, south + 0.3]]}}
            for name, south in (("A", -0.3), ("B", 0))
        ]
        system = {
            "name": "S",
            "style": "normal",
            "magnitude": {"scaling": "wc94_area"},
            "rate": {"slip_mm_yr": 3},
            "segments": segments,
        }
        tables = rated(systems=[system | {"rupture_model": models, "geometry": {"dip": dips, "lower_depth_km": 15}}])
        entry = GroundMotion(name="g", sources=["S"], sites=[[0.1, 0]], vs30=760, period_s=0, models=["BSSA14"], **keys)
        rows = ground_motion_hazard(tables["sources"], tables["branches"], tables["traces"], [entry])[0][
            "ground_motion"
        ]
        return dict(rows.query("model == 'mean'")[["branch", "sa_g"]].to_numpy())

    split = system_levels(
        tree((["A", "B"], 0.5), (["A+B"], 0.5)), tree((30, 0.5), (80, 0.5)), by=["rupture_model", "dip"]
    )
    alone = {
        f"{', '.join(model)}, {dip}": system_levels(model, dip)["mean"]
        for model in (["A", "B"], ["A+B"])
        for dip in (30, 80)
    }
    assert split == pytest.approx(alone | {"mean": split["mean"]})
