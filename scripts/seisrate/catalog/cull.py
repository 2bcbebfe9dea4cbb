"""Which events are left out, and why."""

from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import first_true, pick
from seisrate.catalog.merge import event_flags
from seisrate.earth.regions import contains
from seisrate.earth.time_arrays import in_period, ticks
from seisrate.errors import InputError, suggest
from seisrate.paths import Locate
from seisrate.readers.names import aliases, event_type_name
from seisrate.study.base import Period, Region
from seisrate.study.catalog import Cull
from seisrate.study.outlines import shape


def cull(
    events: pd.DataFrame, region: Region | None, period: Period, settings: Cull, locate: Locate = Path
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The events kept, and the others with the first reason that applies to each."""
    time, longitude, latitude = ticks(events.time), events.longitude.to_numpy(), events.latitude.to_numpy()
    depth = events.depth_km.to_numpy()
    reasons = {
        "no location": np.isnan(longitude) | np.isnan(latitude),
        "outside the region": ~contains(shape(region, locate) if region else None, longitude, latitude),
        "outside the period": ~in_period(time, period.start, period.end),
    }
    codes, kinds = pd.factorize(events.event_type)
    for unwanted in map(event_type_name, settings.exclude_types):
        if unwanted not in (
            known := [*aliases("event_types").values(), *(flag for kind in kinds for flag in event_flags(kind))]
        ):
            raise InputError(
                f"catalog.cull.exclude_types: no event has the type '{unwanted}'. {suggest(unwanted, known)}"
            )
        reasons[f"event type: {unwanted}"] = np.array([unwanted in event_flags(kind) for kind in kinds], bool)[codes]
    for zone in settings.exclusion_zones:
        inside = contains(shape(zone.region, locate), longitude, latitude) & in_period(time, zone.start, zone.end)
        if zone.min_depth_km is not None:
            inside &= depth >= zone.min_depth_km
        if zone.max_depth_km is not None:
            inside &= depth <= zone.max_depth_km
        reason = f"exclusion zone: {zone.name}"
        reasons[reason] = inside | reasons.get(reason, False)
    first = first_true(list(reasons.values()))
    excluded = events.loc[first >= 0, ["event_id"]].reset_index(drop=True)
    return events[first < 0].reset_index(drop=True), excluded.assign(reason=pick(list(reasons), first[first >= 0]))
