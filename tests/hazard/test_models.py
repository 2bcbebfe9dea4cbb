"""Each built-in model, against values that OpenQuake 3.26's hazardlib gave, and against pygmm where that is right."""

import numpy as np
import pandas as pd
import pygmm
import pytest

from hazard.model_trials import EARTHQUAKES, STORED_VALUES, ours, scenarios, trials
from seisrate.hazard.gmm.built_in_models import BUILT_IN, BuiltInModel
from seisrate.hazard.gmm.scenarios import Site


@pytest.mark.parametrize("name", BUILT_IN)
def test_median_and_sigma_against_hazardlib(name):
    stored = pd.read_csv(STORED_VALUES).query("model == @name").set_index(["period_s", "vs30", "magnitude"])
    errors = []
    for period_s, vs30, earthquake in trials(name):
        theirs = stored.loc[period_s, vs30, earthquake[0]].drop("model").to_numpy(float)
        errors.append(np.abs(ours(name, period_s, vs30, earthquake) / theirs - 1))
    print(f"{name}: worst {np.max(errors):.2%}")
    assert len(errors) == len(stored)
    assert np.max(errors) < 0.02


@pytest.mark.parametrize("name", ["ASK14", "BSSA14", "CB14", "CY14"])
@pytest.mark.parametrize(("z1_m", "z2p5_km"), [(100, 0.8), (700, 4.5)])
def test_a_basin_against_pygmm(name, z1_m, z2p5_km):
    normal = scenarios(*EARTHQUAKES[3])
    shaking = BuiltInModel(name, 2.0, Site(300, z1_m, z2p5_km)).predict(normal)
    for place in range(normal.rx.size):
        scenario = pygmm.Scenario(
            mag=normal.mag,
            mechanism="NS",
            dip=normal.dip.item(),
            width=normal.width.item(),
            depth_tor=normal.ztor.item(),
            depth_hyp=normal.hypo_depth.item(),
            dist_rup=normal.rrup[0, place],
            dist_jb=normal.rjb[0, place],
            dist_x=normal.rx[0, place],
            dist_y0=normal.ry0[0, place],
            on_hanging_wall=normal.rx[0, place] >= 0,
            v_s30=300,
            vs_source="measured",
            depth_1_0=z1_m / 1000,
            depth_2_5=z2p5_km,
        )
        theirs = getattr(pygmm, BUILT_IN[name].full_name)(scenario)
        assert np.exp(shaking.ln_median[0, place]) == pytest.approx(theirs.interp_spec_accels(2.0), rel=0.01)
