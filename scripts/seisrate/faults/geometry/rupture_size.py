"""The size of a fault's characteristic earthquake: its magnitude, and how much of the fault it breaks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from seisrate.errors import InputError, located
from seisrate.faults.geometry.planes import Plane, is_unknown, missing_for_area
from seisrate.faults.geometry.rupture_shape import SizingLaw
from seisrate.faults.geometry.scaling import ScalingLaw, area_from_magnitude, magnitude_from_size
from seisrate.faults.stated import Preloaded, RuptureSizing, Scaling, StatedFault, Values

_LARGEST_CREDIBLE_MAGNITUDE = 11


@dataclass(frozen=True)
class RuptureSize:
    """The characteristic earthquake on a set of branches."""

    magnitude: Values
    floating_fraction: Values = 1.0
    """The share of the fault that it breaks."""
    law: str | None = None
    """The name of the scaling law that gave the magnitude."""
    missing: list[str] = field(default_factory=list)
    """If the magnitude is NaN, what the fault lacks for it, in words."""
    range_warning: str | None = None
    """Says so if the law is used outside the magnitudes that it was fitted to."""
    sizing: SizingLaw | None = None
    """The fault's `rupture_size`."""


def _named_law(named: Preloaded[ScalingLaw], key: str) -> ScalingLaw:
    """The error keeps its class, by which the run knows that it is the study's and not one fault's."""
    if isinstance(named.content, InputError):
        raise type(named.content)(f"{key}: {named.content}")
    return named.content


def _size_from_law(
    scaling: Scaling, style: str | None, length_km: Values, area_km2: Values, planes: Sequence[Plane]
) -> RuptureSize:
    """Apply the law, then its shift, then its rounding."""
    law = _named_law(scaling.scaling, key="magnitude.scaling")
    relations = law.relations_for(style)
    if not relations:
        return RuptureSize(np.nan, law=law.name, missing=[f"a style or rake, for {law.name}"])
    relation = relations[0]
    is_by_length = relation.size == "length"
    magnitude = magnitude_from_size(relations, length_km if is_by_length else area_km2)

    missing = []
    if is_unknown(magnitude):
        missing = ["a length or trace"] if is_by_length else missing_for_area(planes)
    range_warning = None
    if np.any((magnitude < relation.m_min) | (magnitude > relation.m_max)):
        range_warning = f"{law.name} is used outside its range, M {relation.m_min:g} to {relation.m_max:g}"

    magnitude = magnitude + scaling.shift
    if np.any((magnitude < 0) | (magnitude > _LARGEST_CREDIBLE_MAGNITUDE)):
        raise InputError(f"magnitude: {law.name} gives M {np.max(magnitude):.1f}. Check that sizes are in km.")
    if scaling.round_to is not None:
        steps = np.round(magnitude / scaling.round_to)
        magnitude = np.round(steps * scaling.round_to, 9)
    return RuptureSize(magnitude, law=law.name, missing=missing, range_warning=range_warning)


def _sizing_law(stated: RuptureSizing, style: str | None) -> SizingLaw:
    law = _named_law(stated.scaling, key="rupture_size.scaling")
    with located("rupture_size"):
        relations = law.relations_for(style)
        if law.relations[0].size != "area":
            raise InputError(f"{law.name} is a law of length. Name one of area, such as wc94_area.")
        if not relations:
            raise InputError(f"{law.name} depends on the style of faulting. Give the fault a `style` or a `rake`.")
    return SizingLaw(law.name, stated.aspect_ratio, tuple(relations))


def size_rupture(stated: StatedFault, style: str | None, planes: Sequence[Plane]) -> RuptureSize:
    """Return the size of the characteristic earthquake, from its stated magnitude or from a scaling law.

    A rupture has the summed length and area of its segments, unless it floats. A floating rupture has its own length,
    held at the fault's, and the same share of the fault's area: it is assumed to break the whole width. If it has a
    magnitude but no length, its share of the area follows from `area_from_magnitude`. A `rupture_size` settles the
    share of the length that breaks, whatever else is stated.
    """
    fault_length_km = sum(plane.length_km for plane in planes)
    fault_area_km2 = sum(plane.area_km2 for plane in planes)
    length_km = fault_length_km
    fraction: Values = 1.0
    if stated.length_km is not None:
        length_km = np.fmin(stated.length_km, fault_length_km)  # Where the fault's length is unknown, its own serves.
        fraction = length_km / fault_length_km

    if isinstance(stated.magnitude, Scaling):
        size = _size_from_law(stated.magnitude, style, length_km, fault_area_km2 * fraction, planes)
    elif stated.magnitude is None:
        size = RuptureSize(np.nan, missing=["a magnitude"])
    else:
        size = RuptureSize(stated.magnitude)

    if stated.rupture_size is not None:
        sizing = _sizing_law(stated.rupture_size, style)
        unbroken_area_km2 = sum(plane.length_km * plane.width_km for plane in planes)
        length_km, _ = sizing.length_and_width(size.magnitude, fault_length_km, unbroken_area_km2 / fault_length_km)
        return replace(size, floating_fraction=length_km / fault_length_km, sizing=sizing)
    if stated.floating and stated.length_km is None:
        if isinstance(stated.magnitude, Scaling):
            raise InputError("length_km: is missing, and a floating rupture needs it for its scaling law. Add it.")
        fraction = np.minimum(area_from_magnitude(size.magnitude) / fault_area_km2, 1)
    return replace(size, floating_fraction=fraction)
