"""Read the placemarks of a KML file, as GeoJSON features. KML is always in degrees on WGS 84."""

from collections.abc import Iterator

from lxml import etree, html

from seisrate.errors import TruncatedFile
from seisrate.files.geojson import Feature

_MULTIPLE = {"Point": "MultiPoint", "LineString": "MultiLineString", "Polygon": "MultiPolygon"}


def is_kml(head: str) -> bool:
    """Return whether a file starts as KML does."""
    return head.lstrip("\ufeff \t\n").startswith("<") and ("<kml" in head[:2000] or ":kml " in head[:2000])


def read_placemarks(content: bytes) -> list[Feature]:
    """Return the placemarks of every folder.

    >>> read_placemarks(b"<Placemark><name>A</name><Point><coordinates>1,2</coordinates></Point></Placemark>")
    [{'properties': {'name': 'A'}, 'geometry': {'type': 'Point', 'coordinates': [1.0, 2.0]}}]
    """
    try:
        root = etree.fromstring(content.lstrip(), etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        raise TruncatedFile(f"line {error.lineno}: is not valid KML ({error.msg}). Is it cut short?") from None
    placemarks = root.iter("{*}Placemark")
    return [{"properties": _attributes(placemark), "geometry": _geometry(placemark)} for placemark in placemarks]


def _attributes(placemark: etree._Element) -> dict[str, str]:
    """Return the name, the time and the extended data. Where there is none, ArcGIS puts a table in the description."""
    attributes = {}
    for data in placemark.iter("{*}SimpleData"):
        attributes[data.get("name", "")] = data.text or ""
    for data in placemark.iter("{*}Data"):
        attributes[data.get("name", "")] = data.findtext("{*}value", "")
    if not attributes:
        attributes = dict(_table_rows(placemark.findtext("{*}description", "")))
    when = placemark.findtext("{*}TimeStamp/{*}when")
    if when and not any("time" in column_name.lower() or "date" in column_name.lower() for column_name in attributes):
        attributes["time"] = when
    name = placemark.findtext("{*}name")
    if name and "name" not in map(str.lower, attributes):
        attributes = {"name": name} | attributes
    return attributes


def _table_rows(description: str) -> Iterator[tuple[str, str]]:
    if "<tr" not in description.lower():
        return
    for row in html.fromstring(description.encode("ascii", "xmlcharrefreplace")).iter("tr"):
        cells = ["".join(map(str, cell.itertext())).strip() for cell in row]
        if len(cells) == 2:
            yield cells[0], "" if cells[1] == "<Null>" else cells[1]


def _geometry(placemark: etree._Element) -> dict[str, object] | None:
    """Return its polygons, or else its lines, or else its points. A point beside a line is only its label."""
    parts_by_type: dict[str, list] = {
        "Polygon": [_point_lists(polygon) for polygon in placemark.iter("{*}Polygon")],
        "LineString": [points for line in placemark.iter("{*}LineString") for points in _point_lists(line)],
        "Point": [point for mark in placemark.iter("{*}Point") for points in _point_lists(mark) for point in points],
    }
    for kind, parts in parts_by_type.items():
        if len(parts) == 1:
            return {"type": kind, "coordinates": parts[0]}
        if parts:
            return {"type": _MULTIPLE[kind], "coordinates": parts}
    return None


def _point_lists(element: etree._Element) -> list[list[list[float]]]:
    point_lists = []
    for coordinates in element.iter("{*}coordinates"):
        without_spaces_at_commas = ",".join(part.strip() for part in (coordinates.text or "").split(","))
        point_lists.append([_point(point) for point in without_spaces_at_commas.split()])
    return point_lists


def _point(text: str) -> list[float]:
    """A point that cannot be read is NaN, so that it spoils only its own feature."""
    try:
        return [float(number) for number in text.split(",")]
    except ValueError:
        return [float("nan")] * 2
