"""The PEER tests of hazard programs, and the USGS's fault databases, against their published values."""

import json

import numpy as np
import pandas as pd
import pytest

from helpers import rated, shared, table


def peer_probabilities(built, case, entry, model):
    """Ours and the published annual probabilities, by site and level."""
    published = pd.read_csv(shared(f"data/peer/Set2-Case{case}.csv")).iloc[:, 3:]
    curves = table(built("peer", "hazard"), "hazard_curves").query("name == @entry and model == @model")
    rates = curves.pivot(index="site", columns="sa_g", values="annual_rate")
    assert rates.columns.tolist() == list(map(float, published.columns))
    return -np.expm1(-rates.to_numpy()), published.to_numpy()


@pytest.mark.parametrize(("case", "model"), [("2a", "ASK14"), ("2b", "BSSA14"), ("2c", "CB14"), ("2d", "CY14")])
def test_peer_case_2(built, case, model):
    ours, published = peer_probabilities(built, case, "case_2", model)
    errors = np.where(published > 1e-5, np.abs(ours / published - 1), 0).max(axis=1)
    print(f"sites 1 to 5 {errors[:5].max():.2%}, site 6 {errors[5]:.2%}")
    assert errors[:5].max() < 0.02
    assert errors[5] < 0.06


def test_peer_case_3b(built):
    ours, published = peer_probabilities(built, "3b", "case_3", "BSSA14")
    error = np.abs(ours - published).max() / published.max()
    print(f"{error:.2%}")
    assert error < 0.03


def test_the_usgs_faults_of_2018(built):
    results = built("usgs-faults", "faults")
    features = json.loads(shared("data/faults/nshm2018-sections.geojson").read_text())["features"]
    names = {feature["properties"]["FaultID"]: feature["properties"]["FaultName"].strip() for feature in features}
    published = pd.read_csv(shared("data/faults/nshm2018-rates.csv"), index_col="FaultID").published_rate.rename(names)
    ours = table(results, "sources").set_index("source").annual_rate
    ratio = ours / published
    print(ratio[abs(ratio - 1) > 0.005].round(3))

    assert len(ours) == 273 and ours.sum() == pytest.approx(0.07103, abs=1e-5)
    assert (abs(ratio - 1) <= 0.005).sum() == 262
    assert table(results, "skipped").reason.str.contains("has no row in nshm2018-rates.csv").tolist() == [True] * 11


def test_the_usgs_faults_of_2023_in_the_wasatch_front():
    file = {
        "path": str(shared("data/faults/nshm2023-sections.geojson")),
        "join": {"path": str(shared("data/faults/nshm2023-slip.geojson")), "key": "FaultID"},
        "defaults": {"magnitude": {"scaling": "wc94_length_all"}},
    }
    region = {"west": -113.25, "east": -110.75, "south": 39, "north": 42.5}
    shares = rated(files=[file], region=region)["branches"].query("region_share > 0").set_index("source").region_share
    print(shares[shares < 1])
    assert len(shares) == 67
    assert sorted(shares[shares < 1].round(3)) == [0.136, 0.770, 0.975]
