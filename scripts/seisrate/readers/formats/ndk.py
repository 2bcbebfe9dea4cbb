"""Global CMT's NDK: five lines to an event. The origin is the hypocentre, not the centroid."""

import math
import re

from seisrate.files.archives import RawFile
from seisrate.files.text_tables import read_lines
from seisrate.readers.raw import Collector, RawRows
from seisrate.study.sources import Reading

_HYPOCENTRE = re.compile(r".{4} \d{4}/\d\d/\d\d ")


def recognises(head: str) -> bool:
    return bool(re.search(r"^CENTROID:", head, re.M) and _HYPOCENTRE.search(head))


def _moment_magnitude(block: list[str]) -> str:
    """By Global CMT's own formula, (2/3)(log10 M0 - 16.1) in dyne-cm, so that it is the Mw they publish."""
    return f"{(math.log10(float(block[4][49:56])) + int(block[3][:2]) - 16.1) / 1.5:.2f}"


def read(file: RawFile, reading: Reading) -> RawRows:
    lines, notes = read_lines(file, reading.encoding)
    blocks: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines.to_pylist(), 1):
        if line.strip():
            if not blocks or _HYPOCENTRE.match(line) or len(blocks[-1][1]) == 5:
                blocks.append((number, []))
            blocks[-1][1].append(line)
    found = Collector("ndk")
    for number, block in blocks:
        text, first = "\n".join(block), block[0]
        try:
            magnitude = _moment_magnitude(block)
            latitude, longitude, depth, mb, ms = (
                first[a:b].strip() for a, b in ((27, 33), (34, 41), (42, 47), (48, 51), (52, 55))
            )
        except (IndexError, ValueError):
            found.reject(number, text, "is not a five-line NDK entry with a scalar moment")
            continue
        found.event(
            number,
            text,
            id=block[1][:16].strip(),
            time=first[5:26].strip(),
            latitude=latitude,
            longitude=longitude,
            depth=depth,
        )
        found.measure(magnitude, "Mw", "GCMT")
        for value, scale in ((mb, "mb"), (ms, "Ms")):
            if value != "0.0":
                found.measure(value, scale, first[:4].strip())
    return found.rows(notes)
