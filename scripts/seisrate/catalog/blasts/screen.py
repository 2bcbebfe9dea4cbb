"""Find the places whose events keep working hours, as quarries do.

Each place's events are set aside, and the cells are tested again, until none is flagged. So a catalog from which the
places' exclusion zones have been culled passes the screen.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.catalog.blasts.day_and_night import CellTests, TimedEpicentres, flagged_cells
from seisrate.catalog.blasts.places import BlastPlace, place_of
from seisrate.catalog.cull import in_solar_hours, solar_time
from seisrate.catalog.known_hours import has_known_hour
from seisrate.earth.regions import box, contains
from seisrate.tables.frames import from_rows

SCREENED_COLUMNS = ["time", "time_precision", "longitude", "latitude"]


@dataclass(frozen=True)
class Screened:
    """What `screen_for_blasts` returns."""

    places: list[BlastPlace]
    place_number: Array
    """For each event, the first place whose exclusion zone would remove it, or -1."""

    def table(self) -> pd.DataFrame:
        """Return the table `blast_places`."""
        count = np.bincount(self.place_number[self.place_number >= 0], minlength=len(self.places))
        zones = pd.Series([place.exclusion_zone for place in self.places], dtype="str")
        return from_rows("blast_places", self.places).assign(count=count, exclusion_zone=zones)


def screen_for_blasts(events: pd.DataFrame) -> Screened:
    """Return the places that are flagged, and their events. `events` needs the `SCREENED_COLUMNS`.

    An event whose hour is not known is no evidence, and no zone removes it.
    """
    longitude, latitude = events.longitude.to_numpy(), events.latitude.to_numpy()
    time = solar_time(events)
    is_known = has_known_hour(events)

    places: list[BlastPlace] = []
    place_number = np.full(len(events), -1)
    tests = CellTests(TimedEpicentres(longitude, latitude, time).select(is_known))
    while True:
        rows = np.flatnonzero(is_known & (place_number < 0))
        left = TimedEpicentres(longitude, latitude, time).select(rows)
        groups = flagged_cells(left, tests)
        if not groups:
            return Screened(places, place_number)
        for cells in groups:
            is_free = place_number[rows] < 0
            if not is_free[cells.rows].all():
                continue  # A stronger place has grown into these cells. What is left of them is tested again.
            place = place_of(cells, left, is_free)
            outline = box(place.west, place.east, place.south, place.north)
            inside = np.flatnonzero(is_known & (place_number < 0) & contains(outline, longitude, latitude))
            place_number[inside[in_solar_hours(time[inside], place.from_hour, place.to_hour)]] = len(places)
            places.append(place)
        tests.keep_only(place_number[is_known] < 0)
