"""The uniform catalog in other programs' formats. Each has every event, dependent or not, with its role."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seisrate.arrays import text
from seisrate.earth.time_arrays import calendar, iso_times, ticks
from seisrate.earth.times import HOUR, MINUTE, SECOND
from seisrate.publish.safe_text import ROWS_AT_ONCE, csv_chunks, for_json, for_xml
from seisrate.readers.names import EXPECTED_M
from seisrate.recurrence.n_star import n_star

_UNSAFE_IN_URI = r"[^A-Za-z0-9_./-]"


@dataclass(frozen=True)
class Labels:
    convention: str
    b_value: float
    is_simulated: bool

    @property
    def scale(self) -> str:
        return "Mw" if self.convention == "observed" else EXPECTED_M

    @property
    def agency(self) -> str:
        return "SIMULATED" if self.is_simulated else "SEISRATE"


def _number(values: Any, digits: int = 8) -> pd.Series:
    return text(np.round(np.asarray(values, float), digits))


def _fixed(values: Any, digits: int, width: int) -> pd.Series:
    scaled = np.round(np.abs(np.asarray(values, float)) * 10**digits).astype(np.int64)
    whole = text(np.where(np.asarray(values) < 0, "-", "")) + text(scaled // 10**digits)
    return (whole + "." + text(scaled % 10**digits).str.pad(digits, fillchar="0") if digits else whole).str.pad(width)


def _lines(events: pd.DataFrame, line: Callable[[pd.DataFrame], pd.Series], between: str = "\n") -> Iterator[str]:
    for first in range(0, len(events), ROWS_AT_ONCE):
        yield between * bool(first) + between.join(
            line(events[first : first + ROWS_AT_ONCE].reset_index(drop=True)).tolist()
        )


def _clock(events: pd.DataFrame) -> dict[str, np.ndarray]:
    year, month, day, clock = calendar(ticks(events.time))
    return {
        "year": year,
        "month": month,
        "day": day,
        "hour": clock // HOUR,
        "minute": clock % HOUR // MINUTE,
        "second": clock % MINUTE / SECOND,
    }


def csv(events: pd.DataFrame, labels: Labels) -> Iterator[str]:
    return csv_chunks(events.assign(magnitude_type=labels.scale, agency=labels.agency))


def hmtk(events: pd.DataFrame, labels: Labels) -> Iterator[str]:
    origin = {
        "eventID": events.event_id,
        "Agency": labels.agency,
        **_clock(events),
        "longitude": events.longitude,
        "latitude": events.latitude,
    }
    size = {
        "depth": events.depth_km,
        "magnitude": events.magnitude,
        "sigmaMagnitude": events.sigma,
        "magnitudeType": labels.scale,
    }
    return csv_chunks(pd.DataFrame(origin | size | {"comment": events.role}))


def nshm(events: pd.DataFrame, labels: Labels) -> Iterator[str]:
    """E[M] and its N*, whatever the study's convention."""

    def line(rows: pd.DataFrame) -> pd.Series:
        sigma, clock = rows.sigma.fillna(0), _clock(rows)
        expected = rows.magnitude - (labels.convention == "observed") * labels.b_value * np.log(10) * sigma**2
        second = np.floor(clock.pop("second") * 1000 + 1e-6) / 1000
        numbers = [(expected, 2, 4), (rows.longitude, 4, 9), (rows.latitude, 4, 8), (rows.depth_km.fillna(0), 1, 5)]
        numbers += [(values, 0, 4 if name == "year" else 2) for name, values in clock.items()]
        numbers += [(second, 3, 6), (sigma, 3, 5), (n_star(sigma.to_numpy(), labels.b_value, "expected"), 3, 5)]
        comment = rows.role + ":" + rows.event_id.str.replace(r"[^\w:.~-]", "_", regex=True)
        return sum((_fixed(*column) + " " for column in numbers), text([""] * len(rows))) + comment

    yield "Simulated. " * labels.is_simulated
    yield "format: emw,lon(dE),lat(dN),depth(km),year,month,day,hour,minute,second,mwsig,nstar,comment\n"
    yield from _lines(events, line)
    yield "\n"


def geojson(events: pd.DataFrame, labels: Labels) -> Iterator[str]:
    def line(rows: pd.DataFrame) -> pd.Series:
        point = _number(rows.longitude) + "," + _number(rows.latitude) + ("," + _number(rows.depth_km)).fillna("")
        return (
            '{"type":"Feature","id":' + for_json(rows.event_id) + ',"geometry":{"type":"Point","coordinates":[' + point
            + ']},"properties":{"time":"' + iso_times(rows.time) + 'Z","mag":' + _number(rows.magnitude)
            + f',"magType":"{labels.scale}","net":"{labels.agency}","magError":' + _number(rows.sigma).fillna("null")
            + ',"role":"' + rows.role + '","cluster_id":' + for_json(rows.cluster_id) + "}}"
        )  # fmt: skip

    yield '{"type":"FeatureCollection","features":[\n'
    yield from _lines(events, line, ",\n")
    yield "\n]}\n"


def _uri(event_id: pd.Series) -> pd.Series:
    ids = event_id.str.replace(":", "/", regex=False)
    odd = ids.str.contains(_UNSAFE_IN_URI)
    ids[odd] = [re.sub(_UNSAFE_IN_URI, lambda letter: f"({ord(letter[0]):x})", word) for word in ids[odd]]
    return ids


def quakeml(events: pd.DataFrame, labels: Labels) -> Iterator[str]:
    def value(tag: str, words: pd.Series, more: Any = "") -> pd.Series:
        return (f"<{tag}><value>" + words + "</value>" + more + f"</{tag}>").fillna("")

    def line(rows: pd.DataFrame) -> pd.Series:
        name = _uri(rows.event_id)
        origin, magnitude = "smi:local/origin/" + name, "smi:local/magnitude/" + name
        sigma = ("<uncertainty>" + _number(rows.sigma) + "</uncertainty>").fillna("")
        return (
            '<event publicID="smi:local/event/' + name + '"><preferredOriginID>' + origin + "</preferredOriginID>"
            + "<preferredMagnitudeID>" + magnitude + "</preferredMagnitudeID><comment><text>" + rows.role + " "
            + for_xml(rows.event_id) + '</text></comment><origin publicID="' + origin + '">'
            + value("time", iso_times(rows.time) + "Z") + value("latitude", _number(rows.latitude))
            + value("longitude", _number(rows.longitude)) + value("depth", _number(rows.depth_km * 1000, 3))
            + '</origin><magnitude publicID="' + magnitude + '">' + value("mag", _number(rows.magnitude), sigma)
            + (f"<type>{labels.scale}</type><creationInfo><agencyID>{labels.agency}</agencyID></creationInfo>"
            "</magnitude></event>")
        )  # fmt: skip

    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">\n'
    yield '<eventParameters publicID="smi:local/seisrate">\n'
    yield from _lines(events, line)
    yield "\n</eventParameters>\n</q:quakeml>\n"


WRITERS = {"csv": csv, "hmtk": hmtk, "nshm": nshm, "geojson": geojson, "quakeml": quakeml}


def shortcomings(events: pd.DataFrame, kind: str) -> list[str]:
    """What a format could not hold."""
    counts = {
        "events have no depth, written as 0": (kind == "nshm") * events.depth_km.isna().sum(),
        "events have no sigma, written as 0 with N* 1": (kind == "nshm") * events.sigma.isna().sum(),
        "events are before the year 1, which ObsPy cannot read": (kind == "quakeml")
        * (calendar(ticks(events.time))[0] < 1).sum(),
        "times are known only to the hour or less, which this format cannot say": (kind != "csv")
        * (~events.time_precision.isin(["second", "minute"])).sum(),
    }
    return [f"{count:,} {what}" for what, count in counts.items() if count]
