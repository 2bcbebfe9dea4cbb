"""Read QuakeML: each event's preferred origin, and every magnitude.

The file is streamed, so only a few events are in memory as XML at any time. With no preferred origin the first is
used, and the record says so. What the agency has rejected is not used.

No entity is ever expanded: a file with a DOCTYPE is refused. The parser, libxml2,
refuses elements that are nested over 256 deep.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from lxml import etree

from seisrate.errors import InputError, TruncatedFile
from seisrate.files.archives import RawFile
from seisrate.readers.collector import Collector
from seisrate.readers.raw import RawRows
from seisrate.study.sources import Reading

Element = Any
"""An element of lxml, which has no type hints."""

_CHUNK_BYTES = 2**16
_DOCTYPE_REFUSAL = "has a DOCTYPE, which QuakeML never needs and which can hide entities. Remove it."
_AGENCY_CODE = re.compile(r"[A-Z][A-Z0-9_-]{1,11}")
"""The ISC names an agency as the `author`. Elsewhere that is a person or a program, which is not written so."""
_REJECTED = "rejected"
_EVENT_ID_IN_QUERY = re.compile(r"[?&]ev(?:ent)?id=([^&]+)", re.I)


class _Tags:
    """The tags that are read, as lxml writes them: with their namespace, which varies between files, in front."""

    def __init__(self, namespace: str):
        self.origin = namespace + "origin"
        self.preferred_origin_id = namespace + "preferredOriginID"
        self.origin_fields = {name: namespace + name for name in ("time", "latitude", "longitude", "depth")}
        self.magnitude = namespace + "magnitude"
        self.preferred_magnitude_id = namespace + "preferredMagnitudeID"
        self.mag = namespace + "mag"
        self.type = namespace + "type"
        self.value = namespace + "value"
        self.uncertainty = namespace + "uncertainty"
        self.creation_info = namespace + "creationInfo"
        self.creation_time = namespace + "creationTime"
        self.agency_id = namespace + "agencyID"
        self.author = namespace + "author"
        self.evaluation_status = namespace + "evaluationStatus"
        self.origin_reference = namespace + "originReference"
        self.focal_mechanism = namespace + "focalMechanism"
        self.moment_tensor = namespace + "momentTensor"
        self.moment_magnitude_id = namespace + "momentMagnitudeID"


class _Magnitude(NamedTuple):
    value: str | None
    scale: str | None
    agency: str | None
    sigma: str | None


def recognises(head: str) -> bool:
    """Return whether the text is XML with a `quakeml` element."""
    return head.lstrip().startswith("<") and bool(re.search(r"<(\w+:)?quakeml\b", head, re.I))


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each event. QuakeML gives depths in metres."""
    collector = Collector("quakeml")
    for event in _stream_events(file):
        _read_event(collector, event)
    return collector.raw_rows(depth_unit="m")


def _stream_events(file: RawFile) -> Iterator[Element]:
    """Yield the `event` elements one by one. Each is emptied when the next is asked for."""
    if "<!DOCTYPE" in file.head:
        raise InputError(_DOCTYPE_REFUSAL)
    parser = etree.XMLPullParser(
        tag="{*}event",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    try:
        for chunk in file.chunks(_CHUNK_BYTES):
            parser.feed(chunk)
            for _, event in parser.read_events():
                yield event
                _release(event)
        root = parser.close()
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise InputError(f"line {error.lineno}: is nested to a depth of over 256. QuakeML needs ten.") from None
        raise TruncatedFile(f"line {error.lineno}: is not well-formed XML ({error.msg}). Is it cut short?") from None
    # A long comment can push the DOCTYPE beyond the file's head.
    if root.getroottree().docinfo.doctype:
        raise InputError(_DOCTYPE_REFUSAL)


def _release(event: Element) -> None:
    """Free the memory of an event that has been read, and of all that came before it."""
    event.clear()
    while event.getprevious() is not None:
        del event.getparent()[0]


@cache
def _tags_beside(event_tag: str) -> _Tags:
    return _Tags(namespace=event_tag.removesuffix("event"))


def _read_event(collector: Collector, event: Element) -> None:
    tags = _tags_beside(event.tag)
    children = _group_children(event)
    line_number = event.sourceline or 0
    public_id = event.get("publicID")

    origins = children.get(tags.origin)
    if not origins and (tags.origin_reference in children or "bed-rt" in event.tag):
        raise InputError(
            f"line {line_number}: is QuakeML-RT, whose origins stand beside its events. Ask for plain QuakeML 1.2."
        )
    if not origins:
        collector.reject_event(line_number, f"event {public_id}", "the event has no origin")
        return
    notes = []
    event_type = _text(_first(children, tags.type))
    standing_origins = [origin for origin in origins if not _is_rejected(origin, tags)]
    if not standing_origins:
        event_type = "deleted"
        notes.append("the agency has rejected every origin")
    elif len(standing_origins) < len(origins):
        origins = standing_origins
        notes.append("a rejected origin was passed over")
    origin = _find_by_id(origins, _text(_first(children, tags.preferred_origin_id)))
    if origin is None:
        origin = origins[0]
        if len(origins) > 1:
            notes.append("no origin is marked preferred; the first was used")
    origin_fields = _read_origin(origin, tags)
    magnitudes = _read_magnitudes(children, tags)
    if len(magnitudes) < len(children.get(tags.magnitude, [])):
        notes.append("a rejected magnitude was passed over")

    # An event's XML is too long to keep, so the record's text is a summary of what was read.
    summary = [public_id, *origin_fields.values()]
    summary += [f"{magnitude.scale}={magnitude.value}" for magnitude in magnitudes]
    collector.add_event(
        line_number,
        " ".join(filter(None, summary)),
        id=_event_id(public_id),
        event_type=event_type,
        updated=_child_text(_first(children, tags.creation_info), tags.creation_time),
        note="; ".join(notes) or None,
        **origin_fields,
    )
    for magnitude in magnitudes:
        collector.add_measure(magnitude.value, magnitude.scale, magnitude.agency, magnitude.sigma)


def _read_origin(origin: Element, tags: _Tags) -> dict[str, str | None]:
    """Return the text of an origin's time, latitude, longitude and depth."""
    quantities = {child.tag: child for child in origin}
    return {name: _child_text(quantities.get(tag), tags.value) for name, tag in tags.origin_fields.items()}


def _read_magnitudes(event_children: dict[str, list[Element]], tags: _Tags) -> list[_Magnitude]:
    """Return an event's magnitudes: the preferred one first, and then the others in the file's order."""
    elements = event_children.get(tags.magnitude, [])
    preferred = _find_by_id(elements, _text(_first(event_children, tags.preferred_magnitude_id)))
    if preferred is not None:
        others = [element for element in elements if element is not preferred]
        elements = [preferred, *others]

    magnitudes = []
    for element in elements:
        children = {child.tag: child for child in element}
        if _text(children.get(tags.evaluation_status)) == _REJECTED:
            continue
        quantity = children.get(tags.mag)
        value = _child_text(quantity, tags.value)
        sigma = _child_text(quantity, tags.uncertainty)
        scale = _text(children.get(tags.type))
        agency = _agency(children.get(tags.creation_info), tags)
        if agency is None:
            agency = _agency_of_moment_tensor(element.get("publicID", "").strip(), event_children, tags)
        magnitudes.append(_Magnitude(value, scale, agency, sigma))
    return magnitudes


def _is_rejected(origin: Element, tags: _Tags) -> bool:
    return _child_text(origin, tags.evaluation_status) == _REJECTED


def _agency(creation_info: Element | None, tags: _Tags) -> str | None:
    agency = _child_text(creation_info, tags.agency_id)
    if agency:
        return agency
    author = _child_text(creation_info, tags.author)
    return author if author and _AGENCY_CODE.fullmatch(author) else None


def _agency_of_moment_tensor(magnitude_id: str, event_children: dict[str, list[Element]], tags: _Tags) -> str | None:
    """Return the agency of the focal mechanism that a magnitude comes from. The USGS names it only there."""
    for mechanism in event_children.get(tags.focal_mechanism, []):
        children = _group_children(mechanism)
        for tensor in children.get(tags.moment_tensor, []):
            if _child_text(tensor, tags.moment_magnitude_id) == magnitude_id:
                tensor_agency = _agency(_first(_group_children(tensor), tags.creation_info), tags)
                return tensor_agency or _agency(_first(children, tags.creation_info), tags)
    return None


def _event_id(public_id: str | None) -> str | None:
    """Return an event's id. Where the public id is the address of a query, it is the id that the query asks for.

    >>> _event_id("quakeml:example.org/query?eventid=uu60363602&format=quakeml"), _event_id("smi:x/1")
    ('uu60363602', 'smi:x/1')
    """
    match = _EVENT_ID_IN_QUERY.search(public_id or "")
    return match[1] if match else public_id


# The functions below walk an element's children themselves, which is much faster than lxml's `find`.


def _group_children(element: Element) -> dict[str, list[Element]]:
    children: dict[str, list[Element]] = {}
    for child in element:
        children.setdefault(child.tag, []).append(child)
    return children


def _first(children: dict[str, list[Element]], tag: str) -> Element | None:
    return children[tag][0] if tag in children else None


def _find_by_id(elements: Sequence[Element], public_id: str | None) -> Element | None:
    for element in elements:
        if element.get("publicID", "").strip() == public_id:
            return element
    return None


def _text(element: Element | None) -> str | None:
    if element is None:
        return None
    return (element.text or "").strip()


def _child_text(element: Element | None, tag: str) -> str | None:
    """Return the text of an element's first child with this tag, or None if there is no such element or child."""
    if element is None:
        return None
    for child in element:
        if child.tag == tag:
            return (child.text or "").strip()
    return None
