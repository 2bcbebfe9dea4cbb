"""Faults and the ruptures of systems, as sources that each have a tree of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from seisrate.errors import InputError, suggest
from seisrate.faults import paleoseismic
from seisrate.faults.tree import (
    MAX_BRANCHES,
    PALEOSEISMIC,
    SLIP_KEYS,
    Axis,
    Form,
    Tree,
    count_branches,
    expand,
    joined,
    leaves,
    overlay,
    slip_only,
)

_PROPERTIES = ("style", "rake", "magnitude", "mfd", "rate")
_POINTS = Axis(
    "rate.point", np.arange(5.0), paleoseismic.WEIGHTS, tuple(f"{level:.1%}" for level in paleoseismic.LEVELS)
)


@dataclass(frozen=True)
class Source:
    name: str
    shared: Tree
    """Its system's tree, with the rupture model; for a lone fault, all of its own."""
    own: Tree = field(default_factory=dict)
    """A rupture's keys, and its segments' under `segments`."""
    rupture: str | None = None
    system: str | None = None
    seismogenic: float = 1.0
    placeholders: str | None = None
    note: str | None = None
    file: str | None = None
    line: int = 0

    @property
    def segments(self) -> list[str]:
        return list(self.own.get("segments", []))

    @property
    def place(self) -> str:
        return (
            f"faults.systems[{self.system}], rupture {self.rupture}" if self.system else f"faults.sources[{self.name}]"
        )


def _pick(entry: Tree, *keys: str) -> Tree:
    return {key: entry[key] for key in keys if key in entry}


def _remarks(*entries: Tree) -> dict[str, Any]:
    placeholders = dict.fromkeys(key for entry in entries for key in entry.get("placeholders", []))
    notes = [entry["note"] for entry in entries if "note" in entry]
    chance = sum(value * weight for value, weight in leaves(entries[0].get("seismogenic_probability", 1.0)))
    return {
        "placeholders": ", ".join(placeholders) or None,
        "note": " ".join(notes) or None,
        "seismogenic": min(chance, 1),
    }


def refuse_too_large(sources: list[Source], place: str) -> None:
    count = sum(count_branches(source.shared) * count_branches(source.own) for source in sources)
    if count > MAX_BRANCHES:
        raise InputError(f"{place}: its tree has {count:,} branches, and the limit is {MAX_BRANCHES:,}. Prune it.")


def lone_fault(fault: Tree) -> Source:
    return Source(fault["name"], _pick(fault, *_PROPERTIES, "geometry"), **_remarks(fault))


def _segments_of(rupture: Tree, segments: dict[str, Tree]) -> list[str]:
    name = rupture["name"]
    default = list(segments) if rupture.get("floating") else [name] if name in segments else name.split("+")
    names = [word.strip() for word in rupture.get("segments", default)]
    for word in [*names, *(word for group in rupture.get("segment_rates", []) for word in group["segments"])]:
        if word not in segments or word not in names:
            raise InputError(f"rupture '{name}' has no segment '{word}'. {suggest(word, segments)}")
    if len(set(names)) < len(names) or not names:
        raise InputError(f"rupture '{name}' must name each of its segments once.")
    if "length_km" in rupture and not rupture.get("floating"):
        raise InputError(f"rupture '{name}' has `length_km` but does not float. Add `floating: true`, or remove it.")
    return names


def _takes_segment_slip(rate: Tree) -> bool:
    """Whether some alternative of a rupture's own `rate` needs a slip rate and has none."""
    return any(
        not any(key in own for key in (*SLIP_KEYS, "recurrence_years", "annual_rate"))
        and any(method not in PALEOSEISMIC for method, _ in leaves(own.get("method")))
        for own, _ in leaves(rate or {})
    )


def _agreed(rupture: Tree, parts: list[Tree]) -> Tree:
    """What several segments lend their rupture. A magnitude is theirs alone unless it is a law that they share."""
    agreed: Tree = {}
    for keys in (("style", "rake"), ("mfd",), ("magnitude",)):
        stated = [_pick(part, *keys) for part in parts]
        if keys == ("magnitude",):
            is_law = all(isinstance(value, dict) for value, _ in leaves(stated[0].get("magnitude")))
            agreed |= stated[0] if is_law and stated.count(stated[0]) == len(parts) else {}
        elif stated.count(stated[0]) == len(parts):
            agreed |= stated[0]
        elif not _pick(rupture, *keys):
            raise InputError(
                f"rupture '{rupture['name']}': its segments differ in `{'` or `'.join(keys)}`. "
                "Give the rupture its own, under `ruptures`."
            )
    return agreed


def _rupture_tree(rupture: Tree, segments: dict[str, Tree]) -> Tree:
    """A lone segment lends the rupture all its keys; several lend what they agree on, and their slip rates."""
    parts = [segments[name] for name in _segments_of(rupture, segments)]
    is_alone = len(parts) == 1 and not rupture.get("floating")
    own = _pick(rupture, *_PROPERTIES, "floating", "length_km")
    tree = overlay(_pick(parts[0], *_PROPERTIES) if is_alone else _agreed(rupture, parts), own)
    for group in rupture.get("segment_rates", []):
        if not all(
            slip_only(rate) and rate.get("method", "slip_rate") == "slip_rate" for rate, _ in leaves(group["rate"])
        ):
            raise InputError(f"rupture '{rupture['name']}': `segment_rates` takes only slip rates.")
    groups = rupture.get("segment_rates", [])
    grouped = {name for group in groups for name in group["segments"]}
    tree["segments"] = {part["name"]: _pick(part, "geometry") for part in parts}
    for part in [] if is_alone or not _takes_segment_slip(own.get("rate")) else parts:
        if part["name"] not in grouped and (slip := slip_only(part.get("rate"))):
            tree["segments"][part["name"]]["rate"] = slip
    return tree | {"segment_rates": groups}


def ruptures_of(system: Tree) -> list[Source]:
    segments = {segment["name"]: segment for segment in system["segments"]}
    used = dict.fromkeys(name for model, weight in leaves(system["rupture_model"]) for name in model)
    described = {rupture["name"]: rupture for rupture in system.get("ruptures", [])}
    for name in described.keys() - used.keys():
        raise InputError(f"ruptures: '{name}' is in no `rupture_model`. {suggest(name, used)}")
    for geometry, _ in leaves(system.get("geometry", {})) if len(segments) > 1 else []:
        for key in _pick(geometry, "trace", "length_km", "area_km2"):
            raise InputError(f"geometry.{key}: every segment would take all of it. Give each segment its own.")
    shared, sources = _pick(system, "rupture_model", *_PROPERTIES, "geometry"), []
    for name in used:
        rupture = described.get(name, {"name": name})
        tree = _rupture_tree(rupture, segments)
        parts = [
            segments[part] if len(tree["segments"]) == 1 else _pick(segments[part], "placeholders")
            for part in tree["segments"]
        ]
        sources.append(
            Source(f"{system['name']}/{name}", shared, tree, name, system["name"], **_remarks(system, *parts, rupture))
        )
    return sources


def segment_alone(system: Tree, segment: Tree) -> Source:
    """A segment with only what its moment budget needs."""
    tree = overlay(_pick(system, "style", "rake", "geometry"), _pick(segment, "style", "rake", "geometry"))
    slip = overlay(slip_only(system.get("rate")), slip_only(segment.get("rate")), "rate")
    return Source(segment["name"], {**tree, "rate": slip or {}})


def rates_only(source: Source) -> Source:
    segments = {name: _pick(part, "rate") for name, part in source.own.get("segments", {"": {}}).items()}
    own = _pick(source.own, "rate", "segment_rates") | {"segments": segments}
    return replace(source, shared=_pick(source.shared, "rupture_model", "rate"), own=own, seismogenic=1.0)


def combined(shared: Tree, own: Tree) -> Tree:
    """One form's keys as `work_out` takes them. Slip is the rupture's, else the segment's, else the system's."""
    source = overlay(_pick(shared, *_PROPERTIES), _pick(own, *_PROPERTIES, "floating", "length_km"))
    segments = own.get("segments", {"": {}})
    groups = {name: group["rate"] for group in own.get("segment_rates", []) for name in group["segments"]}
    source["geometries"] = [overlay(shared.get("geometry", {}), part.get("geometry", {})) for part in segments.values()]
    source["slips"] = [
        overlay(
            overlay(overlay(shared.get("rate", {}), part.get("rate", {})), own.get("rate", {})), groups.get(name, {})
        )
        for name, part in segments.items()
    ]
    return source


def forms_of(source: Source) -> Iterator[tuple[Form, int, int]]:
    """Each form in which the source breaks, with the first number of its shared branches and how many there are."""
    own_forms, first = expand(source.own), 1
    for shared in expand(source.shared):
        share = shared.value["rupture_model"].get(source.rupture) if source.system else 1.0
        for own in own_forms if share else []:
            form = joined({**combined(shared.value, own.value), "share": share}, shared, own)
            if form.value.get("rate", {}).get("method") in PALEOSEISMIC:
                form = replace(form, value={**form.value, "point": _POINTS}, axes=(*form.axes, _POINTS))
            yield replace(form, weight=form.weight * source.seismogenic), first, shared.size
        first += shared.size


def quiet_branches(source: Source) -> Iterator[Form]:
    """One branch for each way in which the source makes no earthquakes."""
    if source.seismogenic < 1:
        yield Form(None, 1 - source.seismogenic, (("seismogenic", "no"),))
    for model in expand(source.shared["rupture_model"], "rupture_model", "rupture_model") if source.system else []:
        if source.rupture not in model.value and source.seismogenic > 0:
            yield replace(model, weight=model.weight * source.seismogenic)
