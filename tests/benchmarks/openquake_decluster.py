"""Time OpenQuake's Gardner-Knopoff on a table of events. Runs in the peers' environment."""

import sys
import time

import numpy as np
import pandas as pd
from openquake.hmtk.seismicity.catalogue import Catalogue
from openquake.hmtk.seismicity.declusterer.dec_gardner_knopoff import GardnerKnopoffType1
from openquake.hmtk.seismicity.declusterer.distance_time_windows import GardnerKnopoffWindow

events = pd.read_parquet(sys.argv[1])
columns = {
    name: getattr(events.time.dt, name).to_numpy(int) for name in ("year", "month", "day", "hour", "minute", "second")
}
columns |= {name: events[name].to_numpy().copy() for name in ("longitude", "latitude", "magnitude")}
catalogue = Catalogue.make_from_dict(columns | {"eventID": np.arange(len(events))})
began = time.perf_counter()
_, flags = GardnerKnopoffType1().decluster(
    catalogue, {"time_distance_window": GardnerKnopoffWindow(), "fs_time_prop": 1.0}
)
print(time.perf_counter() - began, (flags == 0).sum())
