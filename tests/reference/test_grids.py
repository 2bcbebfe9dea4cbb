"""The USGS's 2014 grids for the central and eastern US. The other values come from an independent calculation."""

import numpy as np
import pandas as pd
import pytest

from helpers import shared, table
from seisrate.grids.tables import smooth_grids
from seisrate.study.grids import Grid, read_grid_outlines
from seisrate.study.load import load_study
from seisrate.study.zones import resolve_fits

TRIALS = [{"kernel": "fixed", "distance_km": km} for km in (25, 50, 75)]
TRIALS += [{"kernel": "adaptive", "neighbour": count} for count in (2, 4, 8)]


def smoothed(built, changes, more=()):
    """The tables of some of the study's grids with other keys, and of more grids."""
    study, data = load_study(shared("studies/usgs-grids.yaml"))
    grids = [Grid(**vars(grid) | changes[grid.name]) for grid in study.grids if grid.name in changes]
    study = study.model_copy(update={"grids": grids + [Grid(**keys) for keys in more]})
    results = {name: table(built("usgs-grids", "grids"), name) for name in ("declustered", "periods", "n_star", "fits")}
    fits = resolve_fits(study.fit_entries(), data.joinpath).fits
    grids = study.resolved_grids()
    return smooth_grids(grids, fits, results, read_grid_outlines(grids, data.joinpath)).tables


def by_node(cells, name):
    rows = cells[cells.grid == name]
    return rows.annual_rate.set_axis(
        [(rows.longitude * 10).round().astype(int), (rows.latitude * 10).round().astype(int)]
    )


def assert_grid(cells, name, m_min, *expected):
    rates = by_node(cells, name)
    assert set(cells.m_min[cells.grid == name]) == {m_min}
    assert [rates.sum(), rates[-896, 365], rates[-740, 407]] == pytest.approx(expected, rel=1e-4)


def test_totals_and_nodes(built):
    cells = table(built("usgs-grids", "grids"), "cells")
    assert_grid(cells, "m27", 2.7, 71.374, 0.064435, 0.0022093)
    assert_grid(cells, "m37", 3.7, 6.2373, 0.0015521, 0.00010069)
    assert_grid(cells, "m47", 4.7, 0.50720, 0.00013482, 0.000063284)
    assert_grid(cells, "adaptive", 3.15, 25.208, 0.033652, 0.00098639)


def test_a_mix_and_a_scaling(built):
    parts = [{"grid": "m27", "weight": 0.5}, {"grid": "m37", "weight": 0.25}, {"grid": "m47", "weight": 0.25}]
    cells = smoothed(built, {"m27": {}, "m37": {}, "m47": {}}, [{"name": "mixed", "mix": parts}])["cells"]
    assert_grid(cells, "mixed", 4.7, 0.63936, 0.00039451, 0.000029378)
    assert smoothed(built, {"m27": {"scale_to": "m47"}})["cells"].annual_rate.sum() == pytest.approx(50.745, rel=1e-4)


def test_the_published_grids(built):
    cells = table(built("usgs-grids", "grids"), "cells")

    def in_their_units(name, magnitude, published, west=0, north=0):
        nodes = [(published.lon * 10).round().astype(int) - west, (published.lat * 10).round().astype(int) + north]
        rates = by_node(cells, name).reindex(pd.MultiIndex.from_arrays(nodes), fill_value=0).to_numpy()
        return rates * 10**magnitude * (10**0.05 - 10**-0.05)

    fixed = pd.read_csv(shared("data/grids/ceus-2014-fixed.csv"))
    parts = (("m27", 2.7, 0.5), ("m37", 3.7, 0.25), ("m47", 4.7, 0.25))
    ours = sum(weight * in_their_units(name, magnitude, fixed) for name, magnitude, weight in parts)
    fixed_share = (abs(ours / fixed.value - 1) <= 0.05).mean()

    # Their adaptive program puts each event half a cell east and south of its node.
    adaptive = pd.read_csv(shared("data/grids/ceus-2014-adaptive.csv"))
    ours = np.prod(
        [in_their_units("adaptive", 3.2, adaptive, west, north) for west in (0, 1) for north in (0, 1)], axis=0
    )
    adaptive_share = (abs(ours**0.25 / adaptive.value - 1) <= 0.05).mean()

    print(f"{fixed_share:.1%} and {adaptive_share:.1%}")
    assert fixed_share >= 0.95 and adaptive_share >= 0.93


@pytest.mark.parametrize(
    ("name", "count", "likelihoods", "best_gain"),
    [
        ("m27", 780, [-3563.33, -3474.53, -3561.77, -3308.31, -3331.38, -3388.76], 10.476),
        ("adaptive", 252, [-1589.55, -1524.44, -1535.68, -1502.85, -1500.51, -1514.37], 5.072),
    ],
)
def test_the_skill(built, name, count, likelihoods, best_gain):
    skill = smoothed(built, {name: {"floor": 0.01, "skill": {"learn_end": 2000, "trials": TRIALS}}})["skill"]
    assert skill.grid[[0, 1, 4]].tolist() == [name, f"{name}/fixed-25", f"{name}/adaptive-2"]
    assert set(skill["count"]) == {count}
    assert skill.log_likelihood[1:].tolist() == pytest.approx(likelihoods, abs=0.006)
    assert skill.gain_per_event.max() == pytest.approx(best_gain, abs=0.0006)
