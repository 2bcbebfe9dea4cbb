"""Downloads and FDSN snapshots, against servers on loopback."""

import hashlib
import json
from dataclasses import dataclass, field

import numpy as np
import pytest

from helpers import hashes, jobs_run, run, serving, table, write_study
from readers.samples import TABLE
from seisrate.errors import InputError
from seisrate.fetch import download
from seisrate.fetch.fdsn import take_snapshot
from seisrate.readers.ingest import read_files
from seisrate.study.sources import Fdsn, Reading


@dataclass
class Service:
    """Simulated events, served with the faults of real services: a limit, short replies and passing 503s."""

    count: int
    has_count: bool = True
    fails_after: float = np.inf
    asked: list = field(default_factory=list)

    def __post_init__(self):
        self.time = np.datetime64("2000-01-01T00:00:00", "us") + (np.arange(self.count) // 2 * 3600).astype(
            "timedelta64[s]"
        )
        self.longitude = np.where(np.arange(self.count) % 2, 179.0, -179.0)

    def __call__(self, path, query):
        self.asked.append(path)
        if len(self.asked) % 7 == 3 or len(self.asked) > self.fails_after:
            return (503, 429)[len(self.asked) % 2], b"busy"
        inside = (self.time >= np.datetime64(query["starttime"])) & (self.time <= np.datetime64(query["endtime"]))
        inside &= (self.longitude >= float(query.get("minlongitude", -180))) & (
            self.longitude <= float(query.get("maxlongitude", 180))
        )
        rows = np.flatnonzero(inside)
        if path.endswith("count"):
            return (200, str(len(rows)).encode()) if self.has_count else (404, b"")
        if len(rows) > 20_000:
            return 400, b"matching events exceeds search limit of 20000"
        rows = rows[: len(rows) * 2 // 3] if self.asked.count(path) % 5 == 2 else rows
        if query["format"] == "xml":
            event = (
                '<event publicID="smi:s/{}"><origin><time><value>{}Z</value></time><latitude><value>1</value>'
                "</latitude><longitude><value>{}</value></longitude></origin></event>"
            )
            body = "".join(event.format(n, self.time[n], self.longitude[n]) for n in rows)
            return (
                (200, f"<quakeml><eventParameters>{body}</eventParameters></quakeml>".encode())
                if len(rows)
                else (204, b"")
            )
        header = (
            "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|"
            "Magnitude|MagAuthor|EventLocationName\n"
        )
        return 200, (
            header + "".join(f"e{n}|{self.time[n]}|1|{self.longitude[n]}|5|||||ML|3.0|X|sea\n" for n in rows)
        ).encode()


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(download, "WAITS_SECONDS", (0, 0))


def records_of(snapshot):
    return read_files(
        {name: snapshot / name for name in json.loads((snapshot / "manifest.json").read_text())["files"]}, Reading()
    ).records


@pytest.mark.parametrize(
    ("has_count", "kind", "count"),
    [(True, "text", 45_000), (False, "text", 45_000), (True, "xml", 300), (False, "xml", 300)],
)
def test_every_event_exactly_once(tmp_path, has_count, kind, count):
    with serving(Service(count, has_count)) as url:
        region = {"west": 170, "east": -170, "south": 0, "north": 5} if kind == "xml" else None
        snapshot = take_snapshot(
            Fdsn(url=url, start=2000, end=2010, format=kind, region=region, max_events=count // 4), tmp_path
        )
    records = records_of(snapshot)
    assert len(records) == count and records.repeat_of.isna().all()


def test_a_failed_update_leaves_the_old_snapshot_and_resumes(tmp_path):
    with serving(service := Service(2000)) as url:
        settings = Fdsn(url=url, start=2000, end=2000.2, format="text", max_events=200)
        before, whole = hashes(take_snapshot(settings, tmp_path)), len(service.asked)
        service.fails_after = 1.8 * whole
        with pytest.raises(InputError, match="failed 3 times"):
            take_snapshot(settings, tmp_path)
        assert hashes(tmp_path / "0001") == before and not (tmp_path / "0002").exists()
        service.fails_after, service.asked = np.inf, []
        assert len(records_of(take_snapshot(settings, tmp_path))) == 2000 and len(service.asked) < whole / 2


def test_a_build_keeps_to_its_snapshot_until_an_update(tmp_path):
    with serving(service := Service(50)) as url:
        source = {"name": "web", "fdsn": {"url": url, "format": "text"}}
        write_study(tmp_path, {"name": "s", "period": {"start": 2000, "end": 2001}, "catalog": {"sources": [source]}})
        run(tmp_path, "run", "ingest")
        service.__init__(60)
        assert not jobs_run(run(tmp_path, "run", "ingest")) and not service.asked
        run(tmp_path, "update", "study.yaml")
    assert "newer snapshot" in run(tmp_path, "verify", "study.yaml", fails=True)
    run(tmp_path, "run", "ingest")
    assert len(table(tmp_path / "results/s", "records", "web")) == 60
    assert sorted(path.name for path in tmp_path.glob("snapshots/*/*")) == ["0001", "0002"]


def test_a_pinned_download(tmp_path):
    digest, path = hashlib.sha256(TABLE.encode()).hexdigest(), tmp_path / "raw" / "a.csv"
    with serving(lambda path, _: (200, TABLE.encode()) if path == "/a.csv" else (404, b"")) as url:
        for address, pin, message in (
            (f"{url}/a.csv", "0" * 64, "Nothing was saved"),
            (f"{url}/b.csv", digest, "HTTP 404"),
        ):
            with pytest.raises(InputError, match=message):
                download.download(address, path, pin)
        assert not list(path.parent.iterdir())
        write_study(
            tmp_path,
            {
                "name": "s",
                "catalog": {"sources": [{"name": "a", "path": "raw/a.csv", "url": f"{url}/a.csv", "sha256": digest}]},
            },
        )
        run(tmp_path, "run", "ingest")
    assert path.read_text() == TABLE and not jobs_run(run(tmp_path, "run", "ingest"))
    path.write_text("mine")
    assert "has SHA-256" in run(tmp_path, "run", "ingest", fails=True) and path.read_text() == "mine"
