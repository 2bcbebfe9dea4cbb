"""A simulated Utah-like history with a known b and rate, as three agencies would have published it.

Sizes are made by turning the `utah` relations round and adding their errors. Complete are: intensity
VII from 1850, VI from 1880, V from 1930; M 3.4 from mid-1962; M 2.4 from 1981.
"""

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.time_arrays import calendar, iso_times, ticks
from seisrate.earth.times import DAY, SECOND, microseconds
from seisrate.study.catalog import Simulate

START, END = 1850, 2012
_LOWEST = 1.5
_KM_PER_DEGREE = 111.19
_ROMAN = dict(enumerate(["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"], 1))


def gutenberg_richter(rng: np.random.Generator, count: int, b_value: float, low: float, high: float | Array) -> Array:
    return low - np.log10(1 - rng.random(count) * (1 - 10 ** (-b_value * (high - low)))) / b_value


def _earthquakes(rng: np.random.Generator, truth: Simulate) -> pd.DataFrame:
    b, top = truth.b_value, 10 ** (-truth.b_value * truth.m_max)
    rate = truth.annual_rate_m5 * (10 ** (-b * _LOWEST) - top) / (10 ** (-b * 5) - top)
    count = rng.poisson(rate * (END - START))
    latitude, magnitude = rng.uniform(36.2, 43.3, count), gutenberg_richter(rng, count, b, _LOWEST, truth.m_max)
    belt = -111.8 - 0.12 * np.minimum(latitude - 40, 0) ** 2 + rng.normal(0, 0.6, count)
    longitude = np.where(rng.random(count) < 0.6, belt.clip(-114.8, -108.2), rng.uniform(-114.8, -108.2, count))
    time = rng.integers(microseconds(START), microseconds(END), count)

    parent = np.repeat(np.arange(count), rng.poisson(np.floor(10 ** (b * (magnitude - 1.5 - _LOWEST)))))
    km, days = 10 ** (0.12 * magnitude[parent] + 0.9), 10 ** (0.5 * magnitude[parent] - 0.7)
    delay = 0.01 * (50 * days) ** rng.random(len(parent))  # Omori's law, with p = 1.
    east, north = rng.normal(0, 0.12, (2, len(parent))) * km / _KM_PER_DEGREE
    aftershocks = {
        "time": time[parent] + (delay * DAY).astype(np.int64),
        "longitude": longitude[parent] + east / 0.77,
        "latitude": latitude[parent] + north,
        "magnitude": gutenberg_richter(rng, len(parent), b, _LOWEST, magnitude[parent] - 0.7),
    }
    blasts = {
        "time": rng.integers(microseconds(1981), microseconds(END), 150),
        "longitude": rng.normal(-112.15, 0.01, 150),
        "latitude": rng.normal(40.52, 0.01, 150),
        "magnitude": rng.normal(2.9, 0.2, 150),
    }
    mainshocks = {"time": time, "longitude": longitude, "latitude": latitude, "magnitude": magnitude}
    kinds = {"mainshock": mainshocks, "aftershock": aftershocks, "blast": blasts}
    events = pd.concat([pd.DataFrame(columns).assign(kind=kind) for kind, columns in kinds.items()])
    return events[events.time < microseconds(END)].sort_values("time", ignore_index=True)


def _observed(rng: np.random.Generator, events: pd.DataFrame) -> pd.DataFrame:
    """The events that were noticed, with the sizes that their era could measure."""
    year, true = 1970 + events.time / (365.2425 * DAY), events.magnitude
    is_felt, is_modern = events.time < microseconds("1962-07-01"), events.time >= microseconds(1981)
    intensity = np.round((rng.normal(true, 0.5) - 0.229) / 0.764).clip(1, 12)
    by_ml, by_mc = rng.normal(true, np.where(is_modern, 0.14, 0.278)), rng.normal(true, 0.22)
    felt_floor = np.select([year < 1879.9, year < 1929.9], [7, 6], 5)
    shortfall = np.where(is_felt, (felt_floor - intensity) * 0.764, np.where(is_modern, 2.4, 3.4) - by_ml)
    is_noticed = (shortfall <= 0) | (rng.random(len(events)) < 0.3 * 10 ** (-1.5 * shortfall.clip(0)))
    return events.assign(
        year=year,
        intensity=np.where(is_felt, intensity, np.nan),
        ml=np.where(is_felt, np.nan, (by_ml - 0.851) / 0.791),
        mc=np.where(is_modern, (by_mc - 0.227) / 0.929, np.nan),
        mw=np.where((year > 1990) & (true > 4), rng.normal(true, 0.1), np.nan),
        depth=rng.uniform(2, 14, len(events)),
    )[is_noticed & ~(is_felt & (intensity < 5))]


def _as_located(rng: np.random.Generator, events: pd.DataFrame) -> pd.DataFrame:
    """One agency's own origins. `event` is the true event's number."""
    is_felt = events.intensity.notna().to_numpy()
    east, north, late = rng.normal(size=(3, len(events)))
    degrees = np.where(is_felt, 12, 4) / _KM_PER_DEGREE
    time = events.time + (late * np.where(is_felt, 40, 1.5) * SECOND).astype(np.int64)
    moved = {"longitude": events.longitude + east * degrees, "latitude": events.latitude + north * degrees}
    return events.assign(time=time, iso=iso_times(time, "ms").array, event=events.index, **moved)


def _historical(events: pd.DataFrame) -> list[str]:
    return ["ID;Date;Time;Lat;Lon;Intensity;ML"] + [
        f"H{row.event};{row.iso[:10]};{row.iso[11:19]};{row.latitude:.2f};{row.longitude:.2f};"
        + (f";{row.ml:.2f}" if np.isnan(row.intensity) else f"{_ROMAN[int(row.intensity)]};")
        for row in events.itertuples()
    ]


def _regional(events: pd.DataFrame) -> list[str]:
    lines = ["Simulated. format: mw,lon(dE),lat(dN),depth(km),year,month,day,hour,minute,second,comment"]
    for row, year, month, day, _ in zip(events.itertuples(), *calendar(ticks(events.time)), strict=True):
        is_felt = np.isnan(row.ml)
        size = 0.229 + 0.764 * row.intensity if is_felt else 0.851 + 0.791 * row.ml
        measure = f"io={row.intensity:04.1f}" if is_felt else f"{row.ml:.2f}mlUU"
        lines.append(
            f"{size:.2f} {row.longitude:8.3f} {row.latitude:6.3f} {row.depth:3.0f} {year} {month:02} {day:02} "
            f"{row.iso[11:21].replace(':', ' ')} SIM|{measure}"
        )
    return lines


def _national(events: pd.DataFrame) -> list[str]:
    lines = ["time,latitude,longitude,depth,mag,magType,net,id,type,magError,magSource"]
    for row in events.itertuples():
        size, scale = next(pair for pair in [(row.mw, "mw"), (row.mc, "md"), (row.ml, "ml")] if not np.isnan(pair[0]))
        lines.append(
            f"{row.iso}Z,{row.latitude:.4f},{row.longitude:.4f},{row.depth:.1f},{size:.2f},{scale},sim,sim{row.event},"
            f"{'quarry blast' if row.kind == 'blast' else 'earthquake'},{'0.1' * (scale == 'mw')},uu"
        )
    return lines


def simulate(truth: Simulate) -> dict[str, tuple[str, Array]]:
    """Each file's text, and the true event behind each of its lines after the header."""
    rng = np.random.default_rng(truth.seed)
    events = _observed(rng, _earthquakes(rng, truth))
    files = {}
    for name, write, covers in (
        ("historical", _historical, (events.year < 1985) & (events.kind != "blast")),
        ("regional", _regional, (events.year >= 1930) & ~(events.ml < 0.1)),
        ("national", _national, events.year >= 1973),
    ):
        own = _as_located(rng, events[covers])
        files[name] = "\n".join(write(own)) + "\n", own.event.to_numpy()
    return files
