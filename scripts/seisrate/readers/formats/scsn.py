"""Read the Southern California Seismic Network's older catalog format, which has degrees and minutes.

The columns are those of the Southern California Earthquake Data Center's description of its SCSN format.
"""

import re

from seisrate.files.archives import RawFile
from seisrate.files.patterns import matches
from seisrate.files.text_tables import read_lines
from seisrate.readers.fixed_width import decimal_degrees, fixed_rows
from seisrate.readers.raw import RawMeasures, RawRows
from seisrate.study.sources import Reading

_ROW = (
    r"^\d{4} [ \d]\d [ \d]\d  [ \d]\d [ \d]\d [ \d]\d\.\d\d [ \d-]{2}\d [ \d]\d\.\d\d[ \d-]{3}\d [ \d]\d\.\d\d [A-Z ] "
)

_START_OF_FILE = 4000


def recognises(head: str) -> bool:
    """Return whether a line has the format's date, time and epicentre."""
    return re.search(_ROW, head[:_START_OF_FILE], re.M) is not None


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each line as an event. The format names neither the magnitude's scale nor the event's type."""
    text = read_lines(file, reading.encoding)
    rows = fixed_rows(text.lines, _ROW, "scsn")
    latitude_degrees = rows.cut(25, 27)
    longitude_degrees = rows.cut(34, 37)
    fields = {
        "year": rows.cut(1, 4),
        "month": rows.cut(6, 7),
        "day": rows.cut(9, 10),
        "hour": rows.cut(13, 14),
        "minute": rows.cut(16, 17),
        "second": rows.cut(19, 23),
        "latitude": decimal_degrees(latitude_degrees, rows.cut(29, 33), matches(latitude_degrees, "-")),
        "longitude": decimal_degrees(longitude_degrees, rows.cut(39, 43), matches(longitude_degrees, "-")),
        "depth": rows.cut(54, 59),
        "id": rows.cut(72, 82),
    }
    magnitudes = RawMeasures(value=rows.cut(46, 50), scale=None, agency="CI")
    notes = [*text.notes, "has no event types, so its quarry blasts stay in as earthquakes"]
    unread = ["location quality", "number of phases", "RMS"]
    return RawRows("scsn", rows.line, rows.text, fields, [magnitudes], rows.problems, notes, ignored=unread)
