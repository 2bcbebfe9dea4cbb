"""The fits as OpenQuake's area sources: which of them go into the source model, and over what outline."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from seisrate.earth.regions import Shape, shared_fraction
from seisrate.errors import InputError
from seisrate.messages import Message
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.model.area_pieces import Piece, simple_pieces, without
from seisrate.publish.model.area_rates import AreaRates
from seisrate.publish.results import ResultTables
from seisrate.recurrence.completeness.bins import bins_of_fits
from seisrate.recurrence.events import share_counted_within
from seisrate.study.export import Nrml
from seisrate.wording import counted, some

_NEGLIGIBLE_OVERLAP = 1e-6
"""Regions that only touch may share this much of their area by rounding."""
_MOST_SHARED = 0.01
"""A fit that shares more of its area or of its events with other entries' sources would count them twice."""


@dataclass(frozen=True)
class AreaSource:
    """One fit's earthquakes, spread evenly over its pieces."""

    id: str
    area: FitArea
    pieces: list[Piece]
    rates: AreaRates


@dataclass
class AreaSources:
    """The sources of the fits, and an account of what is not among them."""

    sources: list[AreaSource] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Why each fit that was meant to be a source is none."""
    rate_left_out: float = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def area_sources(
    results: ResultTables,
    areas: Sequence[FitArea],
    background_cap: float,
    background_fits: Sequence[str],
    nrml: Nrml,
    id_prefix: str = "area",
) -> AreaSources:
    """Return a source for each fit that can be one.

    A zone loses the parts of its outline that earlier zones hold, as it does their events. A fit that overlaps another
    entry's source is left out, unless `export.nrml.fits` names both. The background's fits stop at its cap. They go
    first, so that no other can displace them.
    """
    exported = AreaSources()
    all_bins = bins_of_fits([area.fit for area in areas], results["periods"]) if areas else []
    rows = list(results["fits"].itertuples())
    is_background = [any(map(area.is_named, background_fits)) for area in areas]

    for number in np.argsort(np.logical_not(is_background), kind="stable").tolist():
        area = areas[number]
        name = area.fit.name
        if nrml.fits is not None and not any(map(area.is_named, nrml.fits)):
            exported.notes.append(f"fit '{name}' is left out: the study does not choose it")
            continue
        cap = background_cap if is_background[number] else np.inf
        rates = AreaRates.of(rows[number], all_bins[number], area.fit.maxima, nrml.m_min, cap)
        if not rates.in_bins().any():
            cause = "it has no event" if rows[number].annual_rate == 0 else "it ends below where the sources start"
            exported.notes.append(f"fit '{name}' has no source: {cause}")
            continue
        try:
            if rates.m_start < 0:
                raise InputError("OpenQuake takes no magnitude below 0; set `export.nrml.m_min`")
            outline = _own_outline(area, areas[:number], exported, results, may_overlap=nrml.fits is not None)
        except InputError as reason:
            exported.left_out[name] = str(reason)
            exported.rate_left_out += rates.in_bins().sum()
            exported.notes.append(f"fit '{name}' is left out: {reason}")
            continue
        exported.sources.append(AreaSource(f"{id_prefix}{number + 1}", area, simple_pieces(outline), rates))
        if cap < max(value for value, _ in area.fit.maxima):
            exported.notes.append(
                f"fit '{name}' stops at the background's cap, M {cap:g}; faults keep all their magnitudes"
            )

    extended = [source.area.fit.name for source in exported.sources if source.rates.starts_below_its_fit]
    if extended:
        exported.notes.append(
            f"`m_min` lies below the first bin of {some(extended, 30)}; the fitted line is carried down"
        )
    if exported.sources:
        exported.notes.append("the area sources' depths and nodal plane are settings of the study, not results")
    return exported


def _own_outline(
    area: FitArea, earlier: Sequence[FitArea], exported: AreaSources, results: ResultTables, may_overlap: bool
) -> Shape:
    """Return the outline over which a fit's rate is spread. Raise InputError if it should have no source."""
    if area.outline is None:
        raise InputError("it has no region; give it one, or the catalog")
    earlier_zones = [
        other for other in earlier if other.fit.entry == area.fit.entry and _may_meet(other.outline, area.outline)
    ]
    outline = without(
        area.outline, [other.outline for other in earlier_zones if _takes_its_events(other, area, results)]
    )

    overlapped = {}
    for source in exported.sources:
        other = source.area
        if other.fit.entry != area.fit.entry and other.has_some_depths_of(area) and _may_meet(other.outline, outline):
            share = shared_fraction(outline, other.outline)
            if share > _NEGLIGIBLE_OVERLAP:
                overlapped[other.fit.name] = (other.outline, share)
    if not overlapped:
        return outline

    shared_count, count = _shared_events(results["n_star"], area.fit.name, list(overlapped))
    names = some([f"'{name}'" for name in overlapped])
    overlap = f"it overlaps {names} and shares {counted(shared_count, 'event')}, which would count twice"
    is_slight = sum(share for _, share in overlapped.values()) <= _MOST_SHARED and shared_count <= _MOST_SHARED * count
    if not is_slight and not may_overlap:
        raise InputError(f"{overlap}; choose with `export.nrml.fits`, or make them `zones` of one entry")
    if shared_count:
        exported.warnings.append(
            Message(
                "counted_twice",
                f"it overlaps {names}, and both are in the source model. That counts "
                f"{counted(shared_count, 'event')} of its {count:,} twice, so the hazard there is too high. Make them "
                "`zones` of one entry",
                area.fit.name,
            )
        )
    return without(outline, [other for other, _ in overlapped.values()]) if is_slight else outline


def _takes_its_events(earlier: FitArea, zone: FitArea, results: ResultTables) -> bool:
    """Return whether a zone's rate belongs outside an earlier one.

    If the earlier one counts only some of its depths, the zone keeps the other events there. Its source is either
    whole or cut, so it is cut if those events are under half as dense as its events are on the whole.
    """
    if earlier.has_all_depths_of(zone):
        return True
    if not earlier.has_some_depths_of(zone):
        return False
    share_of_area = shared_fraction(zone.outline, earlier.outline)
    if share_of_area <= _NEGLIGIBLE_OVERLAP:
        return False
    counted_ids = results.of("n_star", "fit", zone.fit.name).event_id
    return share_counted_within(earlier.outline, counted_ids, results["declustered"]) < share_of_area / 2


def _may_meet(first: Shape, second: Shape) -> bool:
    """A quick test by the boxes around them, at any turn of longitude."""
    west, south, east, north = first.bounds
    other_west, other_south, other_east, other_north = second.bounds
    if south >= other_north or other_south >= north:
        return False
    return any(west < other_east + turn and other_west + turn < east for turn in (-360, 0, 360))


def _shared_events(n_star: pd.DataFrame, name: str, other_names: list[str]) -> tuple[int, int]:
    """Return how many of a fit's events the others count too, and how many it has."""
    own_ids = set(n_star.event_id[n_star.fit == name].tolist())
    return len(own_ids.intersection(n_star.event_id[n_star.fit.isin(other_names)].tolist())), len(own_ids)
