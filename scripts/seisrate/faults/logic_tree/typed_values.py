"""From the keys of one form of a tree to the dataclasses of `faults/stated.py`."""

from dataclasses import fields
from functools import cache
from typing import TypeVar

from seisrate.faults.logic_tree.paths import Paths
from seisrate.faults.logic_tree.tree import Axis, Keys, Tree
from seisrate.faults.stated import (
    DatedEvent,
    Geometry,
    Layer,
    Mfd,
    Range,
    Rate,
    Record,
    RuptureSizing,
    Scaling,
    Slip,
    TrenchSite,
)

Stated = TypeVar("Stated")

_INNER_SECTIONS: dict[str, type] = {
    "magnitude": Scaling,
    "rupture_size": RuptureSizing,
    "dip_profile": Layer,
    "intervals_years": Range,
    "dated_events": DatedEvent,
    "trench_sites": TrenchSite,
}
"""The dataclass for a section that stands under each of these keys, alone or in a list."""


@cache
def _field_names(kind: type) -> frozenset[str]:
    return frozenset(field.name for field in fields(kind))


class TypedValues:
    """Builds the typed values of one set of branches, with an array in place of each axis."""

    def __init__(self, paths: Paths) -> None:
        # Segments that take their slip rate from the same node get the same array, by which the rate table knows it.
        self._arrays = {axis: axis.values[position] for axis, position in paths.positions.items()}

    def build(self, kind: type[Stated], keys: Keys, **ready: object) -> Stated:
        """Return the dataclass `kind`, with the fields in `ready`, and the rest from the keys of the same names."""
        field_names = _field_names(kind)  # type: ignore[arg-type]  # mypy does not see that a class is hashable.
        values = dict(ready)
        for name, tree in keys.items():
            if name in field_names and name not in ready:
                values[name] = self._value(tree, name)
        return kind(**values)

    def geometry(self, keys: Keys) -> Geometry:
        """Return a `geometry` section."""
        return self.build(Geometry, keys)

    def slip(self, rate_keys: Keys) -> Slip:
        """Return the slip rate in a `rate` section: its `slip_mm_yr`, or its `vertical_mm_yr` and `surface_dip`."""
        return self.build(Slip, rate_keys)

    def mfd(self, keys: Keys) -> Mfd:
        """Return an `mfd` section."""
        return self.build(Mfd, keys, stated_keys=frozenset(keys))

    def rate(self, keys: Keys) -> Rate:
        """Return a `rate` section, apart from its slip rate."""
        return self.build(Rate, keys, record=self.build(Record, keys), stated_keys=frozenset(keys))

    def _value(self, tree: Tree, key: str) -> object:
        if isinstance(tree, Axis):
            return self._arrays[tree]
        if isinstance(tree, Keys):
            return self.build(_INNER_SECTIONS[key], tree)
        if isinstance(tree, list):
            return tuple(self._value(item, key) for item in tree)
        return tree
