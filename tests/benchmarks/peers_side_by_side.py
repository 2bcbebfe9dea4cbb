"""Time smoothing beside OpenQuake's toolkit, and nearest neighbours beside bruces. Runs in the peers' environment."""

import sys
import timeit

import bruces
import numpy as np
import pandas as pd
from openquake.hmtk.seismicity.smoothing.kernels.isotropic_gaussian import IsotropicGaussian

from seisrate.catalog.declustering.nearest_neighbours import nearest_neighbours
from seisrate.earth.distances import cartesian
from seisrate.earth.regions import box
from seisrate.earth.time_arrays import ticks
from seisrate.grids.events import RatedEvents
from seisrate.grids.kernels import smooth_events
from seisrate.grids.nodes import GridNodes
from seisrate.study.grids import Smoothing


def seconds(work, repeat=1):
    return min(timeit.repeat(work, number=1, repeat=repeat))


rng = np.random.default_rng(0)
ones = np.ones(2000)
events = RatedEvents(rng.uniform(0, 9.9, 2000), rng.uniform(35, 44.9, 2000), ones, ones, 7 * ones, 4)
region = box(0, 9.9, 35, 44.9)
kernel = Smoothing(kernel="fixed", distance_km=50)
grid_nodes = GridNodes.of(region, 0.1)
counts = np.zeros(grid_nodes.shape)
np.add.at(counts, grid_nodes.nearest(events.longitude, events.latitude), 1)
longitude, latitude = np.meshgrid(grid_nodes.longitudes, grid_nodes.latitudes)
nodes = np.column_stack([longitude.ravel(), latitude.ravel(), np.zeros(counts.size), counts.ravel()])
print(seconds(lambda: smooth_events(events, kernel, GridNodes.of(region, 0.1)), repeat=3))
print(seconds(lambda: IsotropicGaussian().smooth_data(nodes, {"BandWidth": 50, "Length_Limit": 3})))

largest = pd.read_parquet(sys.argv[1]).nlargest(20_000, "magnitude").sort_values("time")
magnitude = largest.magnitude.to_numpy()


def by_bruces(rows):
    columns = {f"{name}s": rows[name].to_numpy() for name in ("latitude", "longitude", "magnitude")}
    catalog = bruces.Catalog(origin_times=list(rows.time.dt.to_pydatetime()), depths=np.zeros(len(rows)), **columns)
    return lambda: catalog.time_space_distances(d=1.6, w=1.0)


by_bruces(largest[:100])()  # So that its compiling is not timed.
print(
    seconds(
        lambda: nearest_neighbours(ticks(largest.time), cartesian(largest.longitude, largest.latitude), magnitude), 3
    )
)
print(seconds(by_bruces(largest)))
