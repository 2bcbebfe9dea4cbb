"""Whatever else ObsPy reads, where the `obspy` extra is installed. An event's number stands in for its line."""

import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from seisrate.errors import InputError
from seisrate.files.archives import RawFile
from seisrate.readers.raw import Collector, RawRows
from seisrate.study.sources import Reading


def recognises(head: str) -> bool:
    """Never: ObsPy is asked only about a file that nothing else can read."""
    return False


def _word(value: Any) -> str | None:
    return None if value is None else str(value)


def _catalog(file: RawFile) -> Any:
    with warnings.catch_warnings(action="ignore"), TemporaryDirectory() as folder:
        try:
            from obspy import read_events
        except ImportError:
            raise InputError("needs ObsPy. Install seisrate with its `obspy` extra.") from None
        if "<!DOCTYPE" in file.head:
            raise InputError("has a DOCTYPE, which can hide entities. Remove it.")
        copy = Path(folder, "catalog")
        copy.write_bytes(file.read())
        try:
            return read_events(str(copy), check_compression=False)
        except Exception as error:  # Its readers raise whatever they happen to hit.
            raise InputError(f"cannot be read by ObsPy ({type(error).__name__}).") from None


def read(file: RawFile, reading: Reading) -> RawRows:
    found = Collector("obspy")
    for number, event in enumerate(_catalog(file), 1):
        if not event.origins:
            found.reject(number, "event", "the event has no origin")
            continue
        origin = event.preferred_origin() or event.origins[0]
        place = {name: _word(getattr(origin, name)) for name in ("time", "latitude", "longitude", "depth")}
        # ObsPy makes up random ids for most formats, so records are known by time and place.
        found.event(number, " ".join(filter(None, place.values())), event_type=event.event_type, **place)
        preferred = event.preferred_magnitude()
        for magnitude in sorted(event.magnitudes, key=lambda magnitude: magnitude is not preferred):
            agency = magnitude.creation_info and magnitude.creation_info.agency_id
            sigma = magnitude.mag_errors and magnitude.mag_errors.uncertainty
            found.measure(_word(magnitude.mag), magnitude.magnitude_type, agency or None, _word(sigma or None))
    return found.rows(depth_unit="m")
