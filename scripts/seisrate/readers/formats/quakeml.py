"""QuakeML, streamed: the preferred origin and every magnitude.

With no preferred origin the first is used, and the record says so. No entity is ever expanded:
a file with a DOCTYPE is refused. libxml2 refuses elements nested over 256 deep.
"""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from seisrate.errors import InputError
from seisrate.files.archives import RawFile
from seisrate.readers.raw import Collector, RawRows
from seisrate.study.sources import Reading

Element = Any


def recognises(head: str) -> bool:
    return head.lstrip().startswith("<") and bool(re.search(r"<(\w+:)?quakeml\b", head, re.I))


def _events(file: RawFile) -> Iterator[Element]:
    if "<!DOCTYPE" in file.head:
        raise InputError("has a DOCTYPE, which QuakeML never needs and which can hide entities. Remove it.")
    parser = etree.XMLPullParser(
        tag="{*}event",
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    try:
        for chunk in file.chunks(1 << 16):
            parser.feed(chunk)
            for _, event in parser.read_events():
                yield event
                event.clear()
                while event.getprevious() is not None:
                    del event.getparent()[0]
        if parser.close().getroottree().docinfo.doctype:
            raise InputError("has a DOCTYPE, which QuakeML never needs and which can hide entities. Remove it.")
    except etree.XMLSyntaxError as error:
        raise InputError(f"line {error.lineno}: is not well-formed XML ({error.msg}). Is it cut short?") from None


def _children(element: Element | None) -> dict[Any, Element]:
    return {} if element is None else {child.tag: child for child in element}


def _text(element: Element | None) -> str | None:
    return None if element is None else (element.text or "").strip()


def _inner(element: Element | None, tag: str) -> str | None:
    for child in () if element is None else element:
        if child.tag == tag:
            return (child.text or "").strip()
    return None


def _preferred_first(elements: list[Element], wanted: str | None) -> tuple[list[Element], bool]:
    for element in elements:
        if (element.get("publicID") or "").strip() == wanted:
            return [element, *(other for other in elements if other is not element)], True
    return elements, False


def _event_id(event: Element) -> str | None:
    public_id = event.get("publicID")
    match = re.search(r"[?&]ev(?:ent)?id=([^&]+)", public_id or "", re.I)
    return match[1] if match else public_id


def _read_event(found: Collector, event: Element) -> None:
    space = event.tag[: -len("event")]
    value, creation = space + "value", space + "creationInfo"
    groups: dict[Any, list[Element]] = {}
    for child in event:
        groups.setdefault(child.tag, []).append(child)
    own = {tag: group[0] for tag, group in groups.items()}
    origins, is_marked = _preferred_first(groups.get(space + "origin", []), _text(own.get(space + "preferredOriginID")))
    if not origins:
        found.reject(event.sourceline or 0, f"event {event.get('publicID')}", "the event has no origin")
        return
    origin = _children(origins[0])
    place = {name: _inner(origin.get(space + name), value) for name in ("time", "latitude", "longitude", "depth")}
    magnitudes, _ = _preferred_first(
        groups.get(space + "magnitude", []), _text(own.get(space + "preferredMagnitudeID"))
    )
    sizes = []
    for magnitude in map(_children, magnitudes):
        size = magnitude.get(space + "mag")
        agency = _inner(magnitude.get(creation), space + "agencyID")
        sizes.append(
            (_inner(size, value), _text(magnitude.get(space + "type")), agency, _inner(size, space + "uncertainty"))
        )
    summary = [event.get("publicID"), *place.values(), *(f"{size[1]}={size[0]}" for size in sizes)]
    found.event(
        event.sourceline or 0,
        " ".join(filter(None, summary)),
        id=_event_id(event),
        event_type=_text(own.get(space + "type")),
        updated=_inner(own.get(creation), space + "creationTime"),
        note=None if is_marked or len(origins) == 1 else "no origin is marked preferred; the first was used",
        **place,
    )
    for size in sizes:
        found.measure(*size)


def read(file: RawFile, reading: Reading) -> RawRows:
    found = Collector("quakeml")
    for event in _events(file):
        _read_event(found, event)
    return found.rows(depth_unit="m")
