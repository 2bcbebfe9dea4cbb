"""Simulate a Utah-like history with a known b and rate, as three agencies would have published it.

The true earthquakes are drawn first. Their size measures are made by turning the `utah` relations round and adding
those relations' errors. The record is complete for intensity VII from 1850, VI from 1880 and V from 1930, and for
M 3.4 from mid-1962 and M 2.4 from 1981. Some smaller events are noticed too.

A seed gives the same files only as long as the random numbers are drawn in the same order.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.time_arrays import calendar, iso_times, ticks
from seisrate.earth.times import DAY, SECOND, microseconds
from seisrate.study.catalog import Simulate

START = 1850
END = 2012

_INSTRUMENTS_START = "1962-07-01"
_MODERN_NETWORK_START = 1981
_LOWEST_MAGNITUDE = 1.5
_WEST, _EAST = -114.8, -108.2
_SOUTH, _NORTH = 36.2, 43.3
_SHARE_IN_BELT = 0.6
_BLAST_COUNT = 150
_KM_PER_DEGREE = 111.19
_COS_LATITUDE = 0.77
_DAYS_PER_YEAR = 365.2425
_LOWEST_REPORTED_INTENSITY = 5
_ROMAN_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")


class _Line(NamedTuple):
    """A relation of the `utah` set: M = intercept + slope × measure."""

    intercept: float
    slope: float

    def magnitude(self, measure: float) -> float:
        return self.intercept + self.slope * measure

    def measure(self, magnitude: Array) -> Array:
        return (magnitude - self.intercept) / self.slope


_INTENSITY = _Line(0.229, 0.764)  # CR-13
_LOCAL_MAGNITUDE = _Line(0.851, 0.791)  # CR-1
_CODA_MAGNITUDE = _Line(0.227, 0.929)  # CR-3


class SimulatedFile(NamedTuple):
    """One agency's catalog, and the truth behind it."""

    text: str
    true_events: Array
    """The number of the true event behind each line after the header."""


def simulate(truth: Simulate) -> dict[str, SimulatedFile]:
    """Return the `historical`, `regional` and `national` catalogs of one simulated history. They overlap in time."""
    rng = np.random.default_rng(truth.seed)
    events = _observe(rng, _true_events(rng, truth))
    historical = _locate(rng, events[(events.year < 1985) & (events.kind != "blast")])
    regional = _locate(rng, events[(events.year >= 1930) & (events.ml.isna() | (events.ml >= 0.1))])
    national = _locate(rng, events[events.year >= 1973])
    return {
        "historical": SimulatedFile(_historical_text(historical), historical.event.to_numpy()),
        "regional": SimulatedFile(_regional_text(regional), regional.event.to_numpy()),
        "national": SimulatedFile(_national_text(national), national.event.to_numpy()),
    }


def gutenberg_richter(rng: np.random.Generator, count: int, b_value: float, low: float, high: float | Array) -> Array:
    """Return magnitudes drawn from the Gutenberg-Richter distribution, truncated at `low` and `high`.

    M = low − log10(1 − u (1 − 10^(−b (high − low)))) / b, where u is uniform from 0 to 1.

    With b = 1, a tenth of them are one unit or more above `low`:

    >>> magnitude = gutenberg_richter(np.random.default_rng(0), 100_000, b_value=1, low=3, high=8)
    >>> round(float(np.mean(magnitude >= 4)), 2)
    0.1
    """
    share_below_high = 1 - 10 ** (-b_value * (high - low))
    return low - np.log10(1 - rng.random(count) * share_below_high) / b_value


def _true_events(rng: np.random.Generator, truth: Simulate) -> pd.DataFrame:
    """Return every event that happened, in order of time. `time` is in ticks."""
    mainshocks = _mainshocks(rng, truth)
    aftershocks = _aftershocks(rng, mainshocks, truth.b_value)
    blasts = _blasts(rng)
    events = pd.concat([mainshocks, aftershocks, blasts])
    return events[events.time < microseconds(END)].sort_values("time", ignore_index=True)


def _mainshocks(rng: np.random.Generator, truth: Simulate) -> pd.DataFrame:
    """Return a Poisson process with the true b and rate. Most of it lies along a curved belt from south to north."""

    def relative_rate_above(magnitude: float) -> float:
        return 10 ** (-truth.b_value * magnitude) - 10 ** (-truth.b_value * truth.m_max)

    annual_rate = truth.annual_rate_m5 * relative_rate_above(_LOWEST_MAGNITUDE) / relative_rate_above(5)
    count = rng.poisson(annual_rate * (END - START))
    latitude = rng.uniform(_SOUTH, _NORTH, count)
    magnitude = gutenberg_richter(rng, count, truth.b_value, _LOWEST_MAGNITUDE, truth.m_max)
    belt_axis = -111.8 - 0.12 * np.minimum(latitude - 40, 0) ** 2
    belt_longitude = (belt_axis + rng.normal(0, 0.6, count)).clip(_WEST, _EAST)
    is_in_belt = rng.random(count) < _SHARE_IN_BELT
    longitude = np.where(is_in_belt, belt_longitude, rng.uniform(_WEST, _EAST, count))
    time = rng.integers(microseconds(START), microseconds(END), count)
    return _events("mainshock", time, longitude, latitude, magnitude)


def _aftershocks(rng: np.random.Generator, mainshocks: pd.DataFrame, b_value: float) -> pd.DataFrame:
    """Return aftershocks that are at least 0.7 smaller than their mainshocks, and well inside their windows."""
    mean_count = np.floor(10 ** (b_value * (mainshocks.magnitude.to_numpy() - 1.5 - _LOWEST_MAGNITUDE)))
    parents = mainshocks.take(np.repeat(np.arange(len(mainshocks)), rng.poisson(mean_count)))
    parent_magnitude = parents.magnitude.to_numpy()
    window_km = 10 ** (0.12 * parent_magnitude + 0.9)
    window_days = 10 ** (0.5 * parent_magnitude - 0.7)

    # Omori's law with p = 1: the logarithm of the delay is uniform, here from 0.01 days to half of the window.
    delay_days = 0.01 * (50 * window_days) ** rng.random(len(parents))
    degrees_east, degrees_north = rng.normal(0, 0.12, (2, len(parents))) * window_km / _KM_PER_DEGREE
    return _events(
        "aftershock",
        time=parents.time.to_numpy() + (delay_days * DAY).astype(np.int64),
        longitude=parents.longitude.to_numpy() + degrees_east / _COS_LATITUDE,
        latitude=parents.latitude.to_numpy() + degrees_north,
        magnitude=gutenberg_richter(rng, len(parents), b_value, _LOWEST_MAGNITUDE, parent_magnitude - 0.7),
    )


def _blasts(rng: np.random.Generator) -> pd.DataFrame:
    """Return the blasts of one quarry."""
    return _events(
        "blast",
        time=rng.integers(microseconds(_MODERN_NETWORK_START), microseconds(END), _BLAST_COUNT),
        longitude=rng.normal(-112.15, 0.01, _BLAST_COUNT),
        latitude=rng.normal(40.52, 0.01, _BLAST_COUNT),
        magnitude=rng.normal(2.9, 0.2, _BLAST_COUNT),
    )


def _events(kind: str, time: Array, longitude: Array, latitude: Array, magnitude: Array) -> pd.DataFrame:
    columns = {"time": time, "longitude": longitude, "latitude": latitude, "magnitude": magnitude}
    return pd.DataFrame(columns).assign(kind=kind)


def _observe(rng: np.random.Generator, events: pd.DataFrame) -> pd.DataFrame:
    """Return the events that were noticed, with the sizes that their era could measure and NaN for the others."""
    true_magnitude = events.magnitude
    year = 1970 + events.time / (_DAYS_PER_YEAR * DAY)
    is_only_felt = events.time < microseconds(_INSTRUMENTS_START)
    is_modern = events.time >= microseconds(_MODERN_NETWORK_START)

    m_by_intensity = rng.normal(true_magnitude, 0.5)
    m_by_ml = rng.normal(true_magnitude, np.where(is_modern, 0.14, 0.278))
    m_by_mc = rng.normal(true_magnitude, 0.22)
    intensity = np.round(_INTENSITY.measure(m_by_intensity)).clip(1, len(_ROMAN_NUMERALS))

    # Below the size from which its era is complete, an event's probability of being noticed falls off quickly.
    complete_intensity = np.select([year < 1879.9, year < 1929.9], [7, 6], default=5)
    complete_magnitude = np.where(is_modern, 2.4, 3.4)
    felt_shortfall = (complete_intensity - intensity) * _INTENSITY.slope
    shortfall = np.where(is_only_felt, felt_shortfall, complete_magnitude - m_by_ml)
    probability_if_short = 0.3 * 10 ** (-1.5 * shortfall.clip(min=0))
    is_noticed = (shortfall <= 0) | (rng.random(len(events)) < probability_if_short)
    is_too_faint = is_only_felt & (intensity < _LOWEST_REPORTED_INTENSITY)

    has_mw = (year > 1990) & (true_magnitude > 4)
    events = events.assign(
        year=year,
        intensity=np.where(is_only_felt, intensity, np.nan),
        ml=np.where(is_only_felt, np.nan, _LOCAL_MAGNITUDE.measure(m_by_ml)),
        mc=np.where(is_modern, _CODA_MAGNITUDE.measure(m_by_mc), np.nan),
        mw=np.where(has_mw, rng.normal(true_magnitude, 0.1), np.nan),
        depth=rng.uniform(2, 14, len(events)),
    )
    return events[is_noticed & ~is_too_faint]


def _locate(rng: np.random.Generator, events: pd.DataFrame) -> pd.DataFrame:
    """Return the events with one agency's own errors of time and place. `event` keeps the true event's number."""
    is_only_felt = events.intensity.notna().to_numpy()
    sigma_degrees = np.where(is_only_felt, 12, 4) / _KM_PER_DEGREE
    sigma_seconds = np.where(is_only_felt, 40, 1.5)
    sigmas_east, sigmas_north, sigmas_late = rng.normal(size=(3, len(events)))
    time = events.time + (sigmas_late * sigma_seconds * SECOND).astype(np.int64)
    return events.assign(
        event=events.index,
        time=time,
        iso_time=iso_times(time, "ms").array,
        longitude=events.longitude + sigmas_east * sigma_degrees,
        latitude=events.latitude + sigmas_north * sigma_degrees,
    )


def _historical_text(events: pd.DataFrame) -> str:
    """Return a table with semicolons, in which each event has a Roman intensity or an ML."""
    lines = ["ID;Date;Time;Lat;Lon;Intensity;ML"]
    for row in events.itertuples():
        date, clock = row.iso_time.split("T")
        whole_seconds = clock.split(".")[0]
        if np.isnan(row.intensity):
            sizes = f";{row.ml:.2f}"
        else:
            sizes = f"{_ROMAN_NUMERALS[int(row.intensity) - 1]};"
        lines.append(f"H{row.event};{date};{whole_seconds};{row.latitude:.2f};{row.longitude:.2f};{sizes}")
    return "\n".join(lines) + "\n"


def _regional_text(events: pd.DataFrame) -> str:
    """Return a catalog in the USGS hazard model's format: a converted M first, and the original measure last."""
    lines = ["Simulated. format: mw,lon(dE),lat(dN),depth(km),year,month,day,hour,minute,second,comment"]
    years, months, days, _ = calendar(ticks(events.time))
    for row, year, month, day in zip(events.itertuples(), years, months, days, strict=True):
        if np.isnan(row.ml):
            magnitude = _INTENSITY.magnitude(row.intensity)
            measure = f"io={row.intensity:04.1f}"
        else:
            magnitude = _LOCAL_MAGNITUDE.magnitude(row.ml)
            measure = f"{row.ml:.2f}mlUU"
        clock = row.iso_time.split("T")[1]
        to_tenths = clock[: len("hh:mm:ss.s")].replace(":", " ")
        lines.append(
            f"{magnitude:.2f} {row.longitude:8.3f} {row.latitude:6.3f} {row.depth:3.0f} {year} {month:02} {day:02} "
            f"{to_tenths} SIM|{measure}"
        )
    return "\n".join(lines) + "\n"


def _national_text(events: pd.DataFrame) -> str:
    """Return a catalog in ComCat's format, with the best magnitude of each event. Only this one marks the blasts."""
    lines = ["time,latitude,longitude,depth,mag,magType,net,id,type,magError,magSource"]
    for row in events.itertuples():
        if not np.isnan(row.mw):
            size = f"{row.mw:.2f},mw"
        elif not np.isnan(row.mc):
            size = f"{row.mc:.2f},md"
        else:
            size = f"{row.ml:.2f},ml"
        sigma = "" if np.isnan(row.mw) else "0.1"
        event_type = "quarry blast" if row.kind == "blast" else "earthquake"
        lines.append(
            f"{row.iso_time}Z,{row.latitude:.4f},{row.longitude:.4f},{row.depth:.1f},{size},sim,sim{row.event},"
            f"{event_type},{sigma},uu"
        )
    return "\n".join(lines) + "\n"
