"""`seisrate.smooth`."""

import os
from collections.abc import Mapping

import numpy as np
import pandas as pd

from seisrate.earth.distances import wrap_longitude
from seisrate.earth.time_arrays import ticks
from seisrate.errors import InputError
from seisrate.grids.events import RatedEvents
from seisrate.grids.kernels import smooth_events
from seisrate.grids.nodes import GridNodes
from seisrate.grids.rates import with_floor
from seisrate.interface.fit_keywords import RegionKeys, region_file
from seisrate.interface.fitting import RecurrenceFit
from seisrate.interface.frames import numbers, utc_times
from seisrate.interface.keywords import parse_keywords, warn
from seisrate.messages import Message
from seisrate.progress import keeping_warnings
from seisrate.study.grids import Grid
from seisrate.study.outlines import shape


def smooth(
    events: pd.DataFrame,
    fit: RecurrenceFit,
    *,
    region: RegionKeys,
    smoothing: Mapping[str, object],
    spacing_degrees: float = 0.1,
    floor: float = 0,
    **unknown: object,
) -> pd.DataFrame:
    """Spread a fit's rate over a grid, around the events that it counts. `grids/kernels.py` has the equation.

    `fit` is what `fit_weichert` made of these same `events`, which also need `longitude` and `latitude`. The keywords
    are the keys of a grid in a study. The result has a row for each node with a rate, as the table `cells` has.

    >>> from seisrate import fit_weichert
    >>> events = pd.DataFrame({"time": ["2001-01-01", "2005-01-01"], "magnitude": [4.23, 4.67]})
    >>> events = events.assign(longitude=10, latitude=45)
    >>> fit = fit_weichert(events, completeness={4: 2000}, end=2010, bin_width=1, m_max=7, fixed_b=1)
    >>> box = {"west": 9, "east": 11, "south": 44, "north": 46}
    >>> cells = smooth(events, fit, region=box, smoothing={"kernel": "fixed", "distance_km": 50})
    >>> round(float(cells.annual_rate.sum()), 9)
    0.2
    """
    if not isinstance(fit, RecurrenceFit):
        raise InputError(f"fit: should be what `fit_weichert` returns, not a {type(fit).__name__}.")
    for name in ("name", "mix", "scale_to", "scale_b", "skill", "classes", "slab"):
        if name in unknown:
            raise InputError(f"{name}: is only for a study. Leave it out.")
    keywords = {
        "name": "grid",
        "fit": "fit",
        "region": {"geojson": region} if isinstance(region, str | os.PathLike) else region,
        "smoothing": smoothing,
        "spacing_degrees": spacing_degrees,
        "floor": floor,
    }
    grid = parse_keywords(Grid, keywords | unknown)
    if grid.region is None or grid.smoothing is None:
        raise InputError("region: is missing. Give the keys of a region, or a GIS file.")

    rows, n_star = fit._counted.index.to_numpy(), fit._counted.to_numpy()
    if not np.array_equal(ticks(pd.Series(utc_times(events))), fit._all_times):
        raise InputError("events: are not those that the fit was made from. Pass the same rows, in the same order.")
    rated = RatedEvents(
        longitude=wrap_longitude(numbers(events, "longitude")[rows]),
        latitude=numbers(events, "latitude")[rows],
        annual_rate=fit._fit.annual_rate * n_star / n_star.sum(),
        b_value=np.full(len(rows), fit.b_value),
        m_max=np.full(len(rows), fit._fit.m_max),
        m_min=fit._fit.m_min,
    )
    warnings: list[Message] = []
    with keeping_warnings(warnings):
        outline = shape(grid.region, region_file)
    warn(warnings)
    rates = with_floor(smooth_events(rated, grid.smoothing, GridNodes.of(outline, grid.spacing)), grid.floor)
    share_lost = 1 - rates.annual_rate.sum() / fit._fit.annual_rate
    if share_lost > 1e-9:
        warn(
            [
                Message(
                    "rate_outside_grid",
                    f"events outside `region` are left out, with {share_lost:.1%} of the fit's rate",
                )
            ]
        )
    return pd.DataFrame(rates.columns()).assign(events=fit._fit.events)
