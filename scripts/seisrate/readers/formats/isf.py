"""The ISC's ISF (IMS1.0) bulletin: the prime origin, and every agency's magnitude."""

import re

from seisrate.files.archives import RawFile
from seisrate.files.text_tables import read_lines
from seisrate.readers.raw import Collector, RawRows
from seisrate.study.sources import Reading

_EVENT = re.compile(r"event\s+(\S+)", re.I)
_ORIGIN = re.compile(r"\d{4}/\d\d/\d\d ")
_BEST_SCALES = ("mw", "ms", "mb", "ml")


def recognises(head: str) -> bool:
    return bool(re.search(r"^event +\d+.*\n\s*Date +Time +Err", head, re.I | re.M))


def _preference(line: str, author: str) -> tuple[bool, int]:
    """The prime origin's author first, and of theirs the scale that saturates last."""
    scale = line[:5].strip().lower()
    return line[20:29].strip() != author, _BEST_SCALES.index(scale) if scale in _BEST_SCALES else len(_BEST_SCALES)


def _read_event(found: Collector, number: int, block: list[str]) -> None:
    origins: list[str] = []
    magnitudes: list[str] = []
    prime, in_magnitudes = None, False
    for line in block[1:]:
        if _ORIGIN.match(line):
            origins.append(line)
        elif "(#PRIME)" in line and origins:
            prime = origins[-1]
        elif line.startswith("Magnitude") or not line.strip() or line.startswith(("Sta ", "Year ", "STOP")):
            in_magnitudes = line.startswith("Magnitude")
        elif in_magnitudes and not line.startswith(" ("):
            magnitudes.append(line)
    if not origins:
        found.reject(number, block[0], "the event has no origin")
        return
    origin = prime or origins[-1]
    found.event(
        number,
        "\n".join([block[0], origin, *magnitudes]),
        id=block[0].split()[1],
        time=origin[:22].strip(),
        latitude=origin[36:44].strip(),
        longitude=origin[45:54].strip(),
        depth=origin[71:76].strip(),
        event_type=origin[115:117].strip(),
        note="no origin is marked prime; the last was used" if not prime and len(origins) > 1 else None,
    )
    for line in sorted(magnitudes, key=lambda line: _preference(line, origin[118:127].strip())):
        if line[5:6] not in ("<", ">"):  # A bound is not a measurement.
            found.measure(line[6:10].strip(), line[:5].strip(), line[20:29].strip(), line[11:14].strip())


def read(file: RawFile, reading: Reading) -> RawRows:
    array, notes = read_lines(file, reading.encoding)
    lines = array.to_pylist()
    starts = [n for n, line in enumerate(lines) if _EVENT.match(line)]
    found = Collector("isf")
    for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False):
        _read_event(found, start + 1, lines[start:stop])
    return found.rows(notes)
