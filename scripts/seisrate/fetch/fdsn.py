"""A snapshot of an FDSN event service: its raw replies, each checked to be whole.

Services cut long answers off without saying so, and their paging is not stable. So time is split until
each reply is short, and a reply stands only if it matches the service's count or, where there is no
count, its own two halves.
"""

import json
import shutil
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seisrate.earth.time_arrays import iso_times
from seisrate.earth.times import SECOND, microseconds
from seisrate.errors import InputError
from seisrate.fetch.download import get
from seisrate.paths import Locate, sha256, written_whole
from seisrate.progress import log
from seisrate.readers.ingest import read_files
from seisrate.study.outlines import shape
from seisrate.study.sources import Fdsn, Reading

_SEAM = 500
"""Both ends of a query are inclusive, so spans meet half a millisecond off the times that agencies use."""
_TOO_MANY = (400, 413)
_TRIES = 3


def _iso(moment: int) -> str:
    return iso_times(np.array([moment]))[0]


@dataclass
class _Query:
    url: str
    terms: dict[str, Any]
    settings: Fdsn
    folder: Path
    prefix: str
    has_count: bool = True

    def _ask(self, method: str, start: int, end: int, path: Path, **more: str) -> int:
        return get(f"{self.url}/{method}", path, {**self.terms, "starttime": _iso(start), "endtime": _iso(end), **more})

    def _path(self, start: int, end: int) -> Path:
        return self.folder / f"{self.prefix}_{start}_{end}.{self.settings.format}"

    def count(self, start: int, end: int) -> int | None:
        if not self.has_count:
            return None
        scratch = self.folder / ".count"
        status = self._ask("count", start, end, scratch)
        answer = scratch.read_text("utf-8", "replace").strip()
        scratch.unlink()
        self.has_count = status == 204 or (status == 200 and answer.isdecimal())
        return int(answer or 0) if self.has_count else None

    def reply(self, start: int, end: int) -> set[str] | None:
        """The ids of a span's events, its reply being left as a trial. None if it was refused as too long, or cut."""
        trial = self._path(start, end).with_suffix(".trial")
        more = {"includeallmagnitudes": "true"} if self.settings.format == "xml" else {}
        status = self._ask("query", start, end, trial, format=self.settings.format, **more)
        said = " ".join(trial.read_bytes()[:600].decode("utf-8", "replace").split())
        if status == 204 or (status == 200 and not said):
            return set()
        if status == 413 or (
            status in _TOO_MANY and any(word in said.lower() for word in ("limit", "exceed", "too m"))
        ):
            return None
        if status != 200:
            raise InputError(f"{self.url}: gives HTTP {status} ({said[:200]}). Check the keys under `fdsn`.")
        try:
            found = read_files({"the reply": trial}, Reading())
        except InputError as error:
            if "cut short" in str(error):
                return None
            raise InputError(f"{self.url}: {error}") from None
        return {*found.records.record_id.str.split("~").str[0], *found.rejected.text}

    def _keep(self, start: int, end: int, ids: set[str]) -> None:
        path = self._path(start, end)
        path.with_suffix(".trial").replace(path) if ids else path.touch()
        log.info(f"{self.url}: {len(ids):,} events from {_iso(start)[:19]} to {_iso(end)[:19]}")

    def fetch(self, start: int, end: int, known: set[str] | None = None) -> None:
        if self._path(start, end).exists():
            return
        middle = (start + end) // 2 // SECOND * SECOND + _SEAM
        halves, can_split = [(start, middle), (middle, end)], start < middle < end
        saved = [
            tuple(map(int, path.stem.split("_")[1:]))
            for path in self.folder.glob(f"{self.prefix}_*.{self.settings.format}")
        ]
        is_begun = any(start <= first and last <= end for first, last in saved)
        parts: list[set[str] | None] = [None, None]
        for _ in range(0 if is_begun else _TRIES):
            expected = self.count(start, end)
            if can_split and expected is not None and expected >= self.settings.max_events:
                break
            ids = set() if expected == 0 else known or self.reply(start, end)
            known = None
            if can_split and (ids is None or len(ids) >= self.settings.max_events):
                break
            if ids is not None and expected is None and can_split:
                parts = [self.reply(*half) for half in halves]
                if None in parts or not ids >= (parts[0] or set()) | (parts[1] or set()):
                    break
            if ids is not None and expected in (None, len(ids)):
                return self._keep(start, end, ids)
            if can_split and (expected or 0) > 1:
                break
        else:
            if not is_begun:
                raise InputError(
                    f"{self.url}: its replies from {_iso(start)} to {_iso(end)} do not add up to its own count. "
                    "Try again later; what was fetched is kept."
                )
        for half, part in zip(halves, parts, strict=True):
            self.fetch(*half, part)


def _boxes(settings: Fdsn, locate: Locate) -> list[dict[str, float]]:
    """A region across 180 degrees is asked for in two parts, which every service takes."""
    if settings.region is None:
        return [{}]
    west, south, east, north = shape(settings.region, locate).bounds
    turns = 360 * np.floor((west + 180) / 360)
    west, east = float(west - turns), float(east - turns)
    spans = (
        [(-180, 180)] if east - west >= 360 else [(west, east)] if east <= 180 else [(west, 180), (-180, east - 360)]
    )
    return [
        {"minlongitude": round(a, 6), "maxlongitude": round(b, 6), "minlatitude": south, "maxlatitude": north}
        for a, b in spans
    ]


def take_snapshot(settings: Fdsn, folder: Path, locate: Locate = Path) -> Path:
    """Fetch into `folder`/partial, resuming if that is there, and give it the next number only once it is whole."""
    partial, url = folder / "partial", settings.url.rstrip("/").removesuffix("/query")
    begun = partial / "begun.json"
    if not begun.exists():
        with written_whole(begun) as scratch:
            scratch.write_text(json.dumps(int(time.time()) * SECOND))
    now = json.loads(begun.read_text())
    start, end = microseconds(settings.start or 0), now if settings.end is None else microseconds(settings.end) - _SEAM
    terms = {} if settings.min_magnitude is None else {"minmagnitude": settings.min_magnitude}
    for number, box in enumerate(_boxes(settings, locate), 1):
        _Query(url, terms | box, settings, partial, f"box{number}").fetch(start, end)
    replies = [path for path in sorted(partial.glob(f"*.{settings.format}")) if path.stat().st_size]
    if not replies:
        shutil.rmtree(partial)
        raise InputError(f"{url}: has no event that matches. Check the region, period and magnitude under `fdsn`.")
    files = {path.name: sha256(path) for path in replies}
    manifest = {"query": settings.model_dump(exclude_none=True), "taken": _iso(now), "files": files}
    (partial / "manifest.json").write_text(json.dumps(manifest, indent=1))
    last = max((int(path.name) for path in folder.glob("[0-9][0-9][0-9][0-9]")), default=0)
    snapshot = partial.rename(folder / f"{last + 1:04d}")
    for path in snapshot.iterdir():
        if path.name not in (*files, "manifest.json"):
            path.unlink()
    return snapshot
