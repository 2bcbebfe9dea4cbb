"""A server on loopback with the ways of the USGS's, GeoNet's and SeisComP's services. Its events are invented."""

import json
import time
from dataclasses import dataclass, field
from email.utils import formatdate

import numpy as np
import pytest

from helpers import serving
from seisrate.errors import InputError
from seisrate.fetch import download
from seisrate.fetch.fdsn import take_snapshot
from seisrate.readers.ingest import read_files
from seisrate.study.sources import Fdsn, Reading

TIMES = np.datetime64("2000-01-05T00:00:00.250", "us") + np.arange(300) * np.timedelta64(24 * 86400 + 7, "s")
TIMES[-1] = np.datetime64("2019-12-31T23:59:59.4")
TEXT_HEADER = (
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude|MagAuthor\n"
)
EVENT = (
    '<event publicID="smi:s/{}"><description><text>{}</text></description><origin><time><value>{}Z</value></time>'
    "<latitude><value>-40</value></latitude><longitude><value>175</value></longitude></origin></event>"
)


@dataclass
class Service:
    """300 events of M 3.0 from 2000 to 2019."""

    like: str = "seiscomp"
    newest_only: int = 300
    fails_above: int = 300
    when_empty: tuple = (204, b"")
    count_status: int = 404
    place: str = "sea"
    asked: list = field(default_factory=list)

    def __call__(self, path, query):
        self.asked.append(query)
        if not path.endswith(("query", "count")):
            return 404, b""
        if path.endswith("count") and self.like != "usgs":
            return self.count_status, b"no such method"
        if query["starttime"][:4] < "0001":
            return 400, b"invalid time string"
        if self.like == "geonet" and "includeallmagnitudes" in query:
            return 400, b'"includeallmagnitudes" is not supported'
        rows = self.matching(query)
        if path.endswith("count"):
            return 200, str(len(rows)).encode()
        if len(rows) > self.fails_above:
            return 504, b"timed out"
        if not len(rows):
            return self.when_empty
        rows = rows[-self.newest_only :]
        if query["format"] == "text":
            return 200, (TEXT_HEADER + "".join(f"e{n}|{TIMES[n]}|-40|175|5|||||ML|3.0|X\n" for n in rows)).encode()
        events = "".join(EVENT.format(n, self.place, TIMES[n]) for n in rows)
        return 200, f"<quakeml><eventParameters>{events}</eventParameters></quakeml>".encode()

    def matching(self, query):
        end = np.datetime64(query["endtime"], "s" if self.like == "usgs" else "us")
        rows = np.flatnonzero((np.datetime64(query["starttime"]) <= TIMES) & (end >= TIMES))
        if self.like == "geonet":
            is_in_box = float(query.get("minlongitude", 0)) % 360 <= 175 <= float(query.get("maxlongitude", 359)) % 360
            if not is_in_box or float(query.get("minmagnitude", 0)) >= 3.0:
                return rows[:0]
        return rows


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(download, "WAITS_SECONDS", (0, 0, 0))


def fetch(service, folder, **settings):
    with serving(service) as url:
        snapshot = take_snapshot(Fdsn(url=url, **{"start": 2000, "end": 2020, **settings}), folder)
    names = json.loads((snapshot / "manifest.json").read_text())["files"]
    return read_files({name: snapshot / name for name in names}, Reading())


WHOLE_CIRCLE = {"west": -180, "east": 180, "south": -60, "north": 0}
WAYS = {
    "sends only the newest 100": ({"newest_only": 100}, {"start": 1900}),
    "compares magnitudes strictly": ({"like": "geonet"}, {"min_magnitude": 3.0, "format": "text"}),
    "compares longitudes from 0 to 360": ({"like": "geonet"}, {"region": WHOLE_CIRCLE, "format": "text"}),
    "times out above 100 events": ({"fails_above": 100}, {}),
    "drops the fraction of the end": ({"like": "usgs"}, {"max_events": 100}),
    "answers an empty span with 404": ({"when_empty": (404, b"none")}, {"start": 1900}),
    "answers an empty span with 400": ({"when_empty": (400, b"Cannot send body with 204")}, {"start": 1900}),
    "answers count with 500": ({"count_status": 500}, {}),
    "takes only four-digit years": ({}, {"start": -500}),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_event_arrives_from_a_service_that(tmp_path, way):
    service, settings = WAYS[way]
    assert fetch(Service(**service), tmp_path, **settings).records.time.to_numpy().tolist() == TIMES.tolist()


def test_a_term_that_is_not_supported_is_dropped_with_a_warning(tmp_path, caplog):
    assert len(fetch(Service("geonet"), tmp_path).records) == 300
    assert "does not take `includeallmagnitudes`" in caplog.text


def test_text_without_event_types_earns_a_warning(tmp_path):
    assert "blasts stay in" in " ".join(fetch(Service("usgs"), tmp_path, format="text").warnings)


def test_malformed_xml_is_not_taken_as_cut_short(tmp_path):
    with pytest.raises(InputError, match="malformed XML.*`format: csv`"):
        fetch(service := Service("usgs", place="A & B"), tmp_path)
    assert len(service.asked) == 2


def test_a_service_that_is_down_ends_in_one_error_soon(tmp_path):
    with pytest.raises(InputError, match="HTTP 504"):
        fetch(service := Service(fails_above=-1), tmp_path)
    assert len(service.asked) < 10


def test_a_wrong_address_is_not_an_empty_catalog(tmp_path):
    with pytest.raises(InputError, match="HTTP 404"):
        fetch(lambda path, query: (404, b"not found"), tmp_path)


def test_a_service_that_loses_events_it_has_shown_is_an_error(tmp_path):
    service = Service()

    def forgetful(path, query):
        return (404, b"") if query["starttime"] > "2009" else service(path, query)

    with pytest.raises(InputError, match="do not add up"):
        fetch(forgetful, tmp_path, max_events=200)


def test_retry_after_may_be_a_date(tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr(download.time, "sleep", waits.append)
    replies = iter([(429, b"", ("Retry-After", formatdate(time.time() + 60, usegmt=True))), (200, b"here")])
    with serving(lambda path, query: next(replies)) as url:
        assert download.save_reply(url, tmp_path / "reply") == 200
    assert len(waits) == 1 and 50 < waits[0] <= 60
