"""Read HYPO71's summary lines (Lee and Lahr, 1975), with years of two digits or, as HYPOINVERSE writes them, of four.

The columns are those of the four-digit form in Klein (2002). A latitude is north unless it is marked S, and a
longitude is west unless it is marked E.
"""

import re
from dataclasses import replace

import pyarrow.compute as pc

from seisrate.files.archives import RawFile
from seisrate.files.patterns import matches
from seisrate.files.text_tables import read_lines
from seisrate.readers.fixed_width import decimal_degrees, fixed_rows
from seisrate.readers.raw import RawMeasures, RawRows
from seisrate.study.sources import Reading

_AFTER_THE_YEAR = (
    r"[ \d]\d[ \d]\d [ \d]{3}\d[ \d-]{3}\.\d\d[ \d]{2}\d[ NSns-][ \d]{2}\.\d\d[ \d]{3}\d[ EWew-][ \d]{2}\.\d\d"
)
_SHORT_ROW = rf"^[ \d]\d{_AFTER_THE_YEAR}"
_ROW = rf"^(\d\d)?[ \d]\d{_AFTER_THE_YEAR}"

_SCALES = {"D": "MC", "L": "ML", "W": "Mw", "B": "mb"}
"""The letters for a duration, a local, a moment and a body-wave magnitude. Each network chooses any others."""


def recognises(head: str) -> bool:
    """Return whether one of the first lines has the format's date, time and epicentre."""
    return any(re.match(_ROW, line) for line in head.split("\n", 20)[:20])


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each line as an event."""
    text = read_lines(file, reading.encoding)
    as_written = fixed_rows(text.lines, _ROW, "hypo71")
    moved_right = pc.utf8_replace_slice(as_written.text, 0, 0, "  ")
    rows = replace(as_written, text=pc.if_else(matches(as_written.text, _SHORT_ROW), moved_right, as_written.text))

    is_south = matches(rows.cut(23, 23), "[Ss]")
    is_west = ~matches(rows.cut(33, 33), "[Ee]")
    fields = {
        "year": rows.cut(1, 4),
        "month": rows.cut(5, 6),
        "day": rows.cut(7, 8),
        "hour": pc.utf8_lpad(rows.cut(10, 11), 1, "0"),  # Fortran writes 00:07 as a 7 alone.
        "minute": rows.cut(12, 13),
        "second": rows.cut(14, 19),
        "latitude": decimal_degrees(rows.cut(20, 22), rows.cut(24, 28), is_south),
        "longitude": decimal_degrees(rows.cut(29, 32), rows.cut(34, 38), is_west),
        "depth": rows.cut(39, 45),
    }
    magnitudes = RawMeasures(value=rows.cut(48, 52), scale=rows.cut(47, 47))
    notes = list(text.notes)
    if matches(rows.cut(33, 33), "^-?$").any():
        notes.append("has longitudes with no E or W, which were read as west, as HYPO71 means them")
    unread = ["number of phases", "gap", "nearest station", "RMS", "errors", "quality"]
    return RawRows(
        "hypo71", rows.line, as_written.text, fields, [magnitudes], rows.problems, notes, scales=_SCALES, ignored=unread
    )
