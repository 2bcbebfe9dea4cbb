"""Read a KML file of points, with its extended data as a table's columns."""

from seisrate.files.archives import RawFile
from seisrate.files.kml import is_kml, read_placemarks
from seisrate.readers.formats.geojson import read_as_events
from seisrate.readers.raw import RawRows
from seisrate.study.sources import Reading

HAS_COLUMNS = True


def recognises(head: str) -> bool:
    """Return whether the file starts as KML does."""
    return is_kml(head)


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each placemark as an event. A point's third number is a height for drawing, and never a depth."""
    placemarks = read_placemarks(file.read())
    for placemark in placemarks:
        geometry = placemark["geometry"]
        if geometry is not None and geometry["type"] == "Point":
            geometry["coordinates"] = geometry["coordinates"][:2]
    return read_as_events(placemarks, None, "kml", reading, notes=[])
