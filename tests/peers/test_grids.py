"""The exported grids, as OpenQuake, pyCSEP and GDAL read them."""

import csep
import numpy as np
import pytest
import rasterio
import yaml
from csep.core.catalogs import CSEPCatalog
from csep.core.poisson_evaluations import spatial_test

from helpers import run, shared, table, write_study
from peers.test_engine import rate_above, read_sources, run_engine


def test_openquake_finds_the_whole_rate_and_runs_the_tree(built, tmp_path):
    results = built("tree", "export")
    fitted = table(results, "rates").query("magnitude == 5").annual_rate.item()
    (grid,) = read_sources(results / "export/grids/g.xml")
    assert rate_above(list(grid), 5) == pytest.approx(fitted, rel=1e-6)
    (curve,) = run_engine(results / "export", tmp_path, area_source_discretization=200)
    assert 0 < curve[0] < 1


def test_gdal_places_the_raster(built):
    results = built("tree", "export")
    cells = table(results, "cells")
    with rasterio.open(results / "export/grids/g.asc") as raster:
        values = np.concatenate(list(raster.sample(zip(cells.longitude, cells.latitude, strict=True))))
        assert raster.crs.is_geographic
    assert values == pytest.approx(cells.annual_rate.to_numpy(), rel=1e-6)


def test_pycsep_finds_the_same_likelihood(built, tmp_path):
    """A study that ends in 2000 exports the grid that the skill is scored on."""
    study = yaml.safe_load(shared("studies/usgs-grids.yaml").read_text())
    study["recurrence"] = [study["recurrence"][0] | {"end": 2000}]
    study["grids"] = [study["grids"][0] | {"floor": 0.01}]
    write_study(tmp_path, study | {"data_dir": str(shared("data")), "export": {"formats": ["csep"]}})
    run(tmp_path, "run", "export")
    forecast = csep.load_gridded_forecast(str(tmp_path / "results/usgs-grids/export/grids/m27.dat"))

    whole = built("usgs-grids", "grids")
    counted = table(whole, "n_star").query("fit.str.startswith('m27/')").event_id
    later = table(whole, "declustered").set_index("event_id").loc[counted].query("time >= '2000'")
    longitude = np.floor(later.longitude * 10 + 0.5 + 1e-6) / 10
    latitude = np.ceil(later.latitude * 10 - 0.5 - 1e-6) / 10
    rows = [(str(number), 0, *place, 5, 3) for number, place in enumerate(zip(latitude, longitude, strict=True))]

    result = spatial_test(forecast, CSEPCatalog(data=rows, region=forecast.region), num_simulations=1, seed=0)

    assert result.observed_statistic == pytest.approx(-3474.53, abs=0.01)
