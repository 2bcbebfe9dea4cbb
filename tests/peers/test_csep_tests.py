"""The number, magnitude and spatial tests, beside pyCSEP's."""

import numpy as np
import pytest
import shapely
from csep.core import poisson_evaluations
from csep.core.binomial_evaluations import negative_binomial_number_test
from csep.core.catalogs import CSEPCatalog
from csep.core.forecasts import GriddedForecast
from csep.core.regions import CartesianGrid2D

import seisrate
from evaluation.forecast_case import VARIANCE, forecast_and_counts
from seisrate.evaluation.csep import cell_of
from seisrate.grids.nodes import GridNodes

MAGNITUDES = 4 + 0.5 * np.arange(6)


def region_of(east, north):
    """Cells of 0.25° around nodes from 20° E, 40° N."""
    corners = np.column_stack([19.875 + 0.25 * east, 39.875 + 0.25 * north])
    return CartesianGrid2D.from_origins(corners, dh=0.25, magnitudes=MAGNITUDES)


def test_the_three_tests_agree():
    east, north, expected, observed = forecast_and_counts()
    region = region_of(east, north)
    forecast = GriddedForecast(data=expected, region=region, magnitudes=MAGNITUDES)
    cell, size = np.unravel_index(np.repeat(np.arange(observed.size), observed.ravel()), observed.shape)
    places = zip(40 + 0.25 * north[cell], 20 + 0.25 * east[cell], MAGNITUDES[size] + 0.2, strict=True)
    rows = [(str(n), 0, latitude, longitude, 5, m) for n, (latitude, longitude, m) in enumerate(places)]
    catalog = CSEPCatalog(data=rows, region=region)

    ours = seisrate.csep_tests(expected, observed)
    poisson = poisson_evaluations.number_test(forecast, catalog).quantile
    wider = negative_binomial_number_test(forecast, catalog, VARIANCE).quantile
    print(poisson, wider)
    assert ours.p_value["number"] == pytest.approx(2 * min(poisson), rel=1e-9)
    ours_wider = seisrate.csep_tests(expected, observed, variance=VARIANCE)
    assert ours_wider.p_value["number"] == pytest.approx(2 * min(wider), rel=1e-9)
    for name in ("magnitude", "spatial"):
        theirs = getattr(poisson_evaluations, f"{name}_test")(forecast, catalog, num_simulations=20_000, seed=1)
        print(name, theirs.observed_statistic, theirs.quantile, ours.p_value[name])
        assert ours.log_likelihood[name] == pytest.approx(theirs.observed_statistic, rel=1e-9)
        standard_error = np.sqrt(theirs.quantile * (1 - theirs.quantile) / 1000)
        assert ours.p_value[name] == pytest.approx(theirs.quantile, abs=3 * standard_error)


def test_events_on_edges_and_corners_fall_in_the_same_cells():
    east, north, _, _ = forecast_and_counts()
    longitude, latitude = (each.ravel() for each in np.meshgrid(np.arange(20, 22.7, 0.125), np.arange(40, 42.2, 0.125)))
    row, column = cell_of(GridNodes.of(shapely.box(20, 40, 22.75, 42.25), 0.25), longitude, latitude)
    theirs = region_of(east, north).get_index_of(longitude, latitude)
    assert (row.tolist(), column.tolist()) == (north[theirs].tolist(), east[theirs].tolist())
