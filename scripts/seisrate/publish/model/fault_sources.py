"""The faults as OpenQuake's fault sources, with the same ruptures as in `hazard/sources/ruptures.py`.

OpenQuake's source has one surface and one rake, where a fault's logic tree may have several. So a fault becomes one
source for each geometry and rake of its tree, with the rates of those branches times their weights. Together the
sources give the tree's mean rates, and so its mean hazard, but not its epistemic uncertainty.

OpenQuake floats ruptures only under an unbroken line. On a trace with gaps, each stretch takes the share of the rate
whose ruptures lie wholly on it, and each place of a rupture that spans a gap is a source of its own.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.distances import distance_km
from seisrate.faults.geometry.rupture_shape import UNSIZED_ASPECT_RATIO, SizingLaw, unsized_length_and_width
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.hazard.sources.floating import Places, middles
from seisrate.hazard.sources.ruptures import Traces, describe_oversize, fault_segments, is_oversize, traces_by_id
from seisrate.hazard.sources.surfaces import DipRange, Surface, build_surface
from seisrate.publish.model.fault_rates import RuptureGroup, rupture_groups, weighted_rates
from seisrate.publish.model.fault_surfaces import (
    ComplexSurface,
    SimpleSurface,
    Stretch,
    UnbrokenLine,
    as_one_layer,
    flat_pieces,
    list_stretches,
    unbroken_lines,
)
from seisrate.publish.results import ResultTables
from seisrate.wording import figures

_COLUMNS_NEEDED = [
    *("weight", "annual_rate", "characteristic_rate", "mfd_model", "magnitude", "b_value", "m_min"),
    *("planes", "rake", "floating_fraction", "rupture_size"),
]
_ROUNDING_ERROR = 1e-9
_NO_ROOM_KM = 1e-6
_SPACING_ACROSS_GAPS_KM = 4
_MOST_PLACES_DOWN = 3
OPENQUAKE_LAWS = {
    "peer_area": "PeerMSR",
    "leonard14_area": "Leonard2014_Interplate",
    "leonard14_stable_area": "Leonard2014_SCR",
}


class Floating(NamedTuple):
    """How OpenQuake is to size the ruptures that it floats."""

    scaling_relation: str
    aspect_ratio: float
    magnitude_constant: float
    """M − log10 area, which is the same for all the ruptures."""


@dataclass(frozen=True)
class FaultSource:
    """Earthquakes of one fault that share a surface and a rake."""

    id: str
    name: str
    surface: SimpleSurface | ComplexSurface | Array
    """Or the corners of its `flat_pieces`."""
    rake: float
    magnitudes: Array
    """From the smallest up."""
    annual_rates: Array
    """The rate of each magnitude, with the branches' weights in it."""
    floating: Floating | None
    """None if each earthquake breaks all of the surface."""
    tectonic_region: str | None = None
    """None stands for that of `export.nrml`."""
    events: str | None = None
    """What its rates are of, if they rest on a fit."""

    @property
    def is_curved(self) -> bool:
        """Whether OpenQuake puts it on the mesh of complex faults."""
        return isinstance(self.surface, ComplexSurface)

    @property
    def points(self) -> Array:
        """Rows of (longitude, latitude) along its trace, or at its corners."""
        if isinstance(self.surface, SimpleSurface):
            return self.surface.trace
        corners = self.surface.edges if isinstance(self.surface, ComplexSurface) else self.surface
        return corners[..., :2].reshape(-1, 2)

    @property
    def least_size_km(self) -> float:
        """The shorter side of its smallest rupture, if OpenQuake puts that on a mesh."""
        width_km = math.inf if isinstance(self.surface, np.ndarray) else self.surface.width_km
        if self.floating is None:
            return width_km
        area_km2 = 10 ** (float(self.magnitudes[0]) - self.floating.magnitude_constant)
        shorter_side_km = math.sqrt(area_km2 * min(self.floating.aspect_ratio, 1 / self.floating.aspect_ratio))
        return min(shorter_side_km, width_km)

    def most_places(self, mesh_km: float) -> float:
        """Return roughly how many places its smallest rupture takes on a mesh."""
        if self.floating is None or not isinstance(self.surface, SimpleSurface):
            return 1
        longitude, latitude = self.surface.trace.T
        length_km = distance_km(longitude[:-1], latitude[:-1], longitude[1:], latitude[1:]).sum()
        room_along_km = max(length_km - self.least_size_km * self.floating.aspect_ratio, 0)
        room_down_km = max(self.surface.width_km - self.least_size_km, 0)
        return (room_along_km / mesh_km + 1) * (room_down_km / mesh_km + 1)


@dataclass
class FaultSources:
    """The sources of the faults, and an account of what is not among them."""

    sources: list[FaultSource] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Why each fault that has a rate has no source."""
    rate_left_out: float = 0
    rate_removed: float = 0
    """By the background's cap."""
    notes: list[str] = field(default_factory=list)


def fault_sources(results: ResultTables, m_min: float | None) -> FaultSources:
    """Return the sources of all the faults, each from `m_min` up, or from where the table `source_parts` starts it."""
    traces = traces_by_id(results["traces"])
    table = results["branches"]
    columns = {name: table[name].to_numpy() for name in _COLUMNS_NEEDED}
    columns["rupture_size"] = table.rupture_size.fillna("").to_numpy()
    is_active = (table.characteristic_rate > 0).to_numpy()
    is_placed = (table.planes.notna() & table.rake.notna()).to_numpy()
    m_low = results.of("source_parts", "kind", "fault").set_index("source").m_low.fillna(0).to_dict()
    regions = results["sources"].set_index("source").tectonic_region.dropna().to_dict()
    kinds_of_events = results["sources"].set_index("source").events.dropna().to_dict()
    caveats = _caveats(table[is_active])

    exported = FaultSources()
    exported.notes += [
        f"fault '{fault.source}' is left out: {fault.reason}" for fault in results["skipped"].itertuples()
    ]
    for number, (name, rows) in enumerate(rows_by_source(results["sources"], table).items(), start=1):
        active = rows.start + np.flatnonzero(is_active[rows])
        if len(active) == 0:
            exported.notes.append(f"fault '{name}' is left out: its rate is 0")
            continue
        branches = {column: values[active] for column, values in columns.items()}
        branch, magnitudes, rates = weighted_rates(branches, max(m_min or 0, m_low[name]))
        if m_low[name] > (m_min or 0):
            rate_removed = weighted_rates(branches, m_min or 0)[2].sum() - rates.sum()
            if rate_removed > _ROUNDING_ERROR * rates.sum():
                exported.rate_removed += rate_removed
                exported.notes.append(
                    f"fault '{name}' starts at the background's cap, M {m_low[name]:g}, "
                    f"which takes {figures(rate_removed)} a year"
                )

        if len(rates) == 0:
            exported.notes.append(f"fault '{name}' has no source: it ends below where the sources start")
        elif not is_placed[active].all():
            exported.left_out[name] = "it needs a trace, a dip, a lower depth, and a style or rake"
            exported.rate_left_out += rates.sum()
            exported.notes.append(f"fault '{name}' is left out: {exported.left_out[name]}")
        else:
            groups = list(rupture_groups(branches, branch, magnitudes, rates))
            its_sources, is_averaged = _sources_of_fault(name, groups, traces, f"fault{number}")
            for source in its_sources:
                labelled = replace(source, tectonic_region=regions.get(name), events=kinds_of_events.get(name))
                exported.sources.append(labelled)
            if is_averaged:
                exported.notes.append(f"fault '{name}' is given one mean dip and depth range")
            exported.notes += caveats[name]
    return exported


def _sources_of_fault(
    name: str, groups: Sequence[RuptureGroup], traces: Traces, id_prefix: str
) -> tuple[list[FaultSource], bool]:
    """Return a fault's sources, and whether any of them has a mean dip in place of several."""
    by_geometry = defaultdict(list)
    for group in groups:
        by_geometry[group.planes, group.rake].append(group)

    lines_by_traces: dict[tuple[str, ...], list[UnbrokenLine]] = {}
    sources: list[FaultSource] = []
    is_averaged = False
    for (planes, rake), its_groups in by_geometry.items():
        trace_ids, all_layers = zip(*json.loads(planes), strict=True)
        if traces[trace_ids[0]].mesh is not None:
            curved = ComplexSurface.of(*fault_segments(planes, traces))
            stretches = [Stretch(0, curved.length_km, curved.width_km, curved, is_averaged=False)]
        else:
            if trace_ids not in lines_by_traces:
                lines_by_traces[trace_ids] = unbroken_lines(*fault_segments(planes, traces))
            is_averaged |= any(len(layers) > 1 for layers in all_layers)
            layer_of_segment = [as_one_layer([DipRange(*layer) for layer in layers]) for layers in all_layers]
            stretches = list_stretches(lines_by_traces[trace_ids], layer_of_segment)

        for surface, floating, rates in _share_out(its_groups, stretches, planes, traces):
            magnitudes = sorted(rates)
            annual_rates = np.array([rates[magnitude] for magnitude in magnitudes])
            source_id = f"{id_prefix}_{len(sources) + 1}"
            sources.append(FaultSource(source_id, name, surface, rake, np.array(magnitudes), annual_rates, floating))
            is_averaged |= floating is not None and any(stretch.is_averaged for stretch in stretches)
    return sources, is_averaged


def _share_out(
    groups: Sequence[RuptureGroup], stretches: list[Stretch], planes: str, traces: Traces
) -> Iterator[tuple[SimpleSurface | ComplexSurface | Array, Floating | None, dict[float, float]]]:
    """Yield each surface of one geometry, how ruptures float on it, and their annual rates by magnitude."""
    floated: dict[tuple[int, Floating], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    placed: dict[tuple[float, float], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    is_unbroken = len(stretches) == 1 and stretches[0].surface is not None
    fault_length_km = stretches[-1].end_km
    fault_area_km2 = sum(stretch.width_km * (stretch.end_km - stretch.start_km) for stretch in stretches)
    fault_size_km = (fault_length_km, fault_area_km2 / fault_length_km)

    for group in groups:
        earthquakes = list(zip(group.magnitudes.tolist(), group.annual_rates.tolist(), strict=True))
        if group.breaks_whole:
            for magnitude, rate in earthquakes:
                placed[fault_size_km][magnitude] += rate
        elif is_unbroken:
            for (magnitude, rate), floating in zip(earthquakes, _floating(group, *fault_size_km), strict=True):
                floated[0, floating][magnitude] += rate
        else:
            ruptures = zip(earthquakes, _floating(group, *fault_size_km), _sizes_km(group, *fault_size_km), strict=True)
            for (magnitude, rate), floating, (length_km, width_km) in ruptures:
                placed[length_km, width_km][magnitude] += rate
                for number, (first_km, last_km) in _starts_on_stretches(stretches, length_km).items():
                    floated[number, floating][magnitude] += rate * (last_km - first_km) / (fault_length_km - length_km)

    for (number, floating), rates in floated.items():
        surface = stretches[number].surface
        assert surface is not None, "only a stretch with a surface takes a share"
        yield surface, floating, rates
    if not placed:
        return
    if is_unbroken and stretches[0].surface is not None and not stretches[0].is_averaged:
        yield stretches[0].surface, None, placed[fault_size_km]
        return
    segments, origin = fault_segments(planes, traces)
    fault = build_surface([replace(segment, layers=[as_one_layer(segment.layers)]) for segment in segments])
    for (length_km, width_km), rates in placed.items():
        places, shares = _other_places(stretches, length_km, width_km, fault)
        for corners, share in zip(flat_pieces(fault, places, origin) if shares else [], shares, strict=True):
            yield corners, None, {magnitude: share * rate for magnitude, rate in rates.items()}


def _sizes_km(group: RuptureGroup, fault_length_km: float, fault_width_km: float) -> list[tuple[float, float]]:
    """Return the length and the width of the rupture of each magnitude."""
    if group.rupture_size:
        law = SizingLaw.from_json(group.rupture_size)
        lengths_km, widths_km = law.length_and_width(group.magnitudes, fault_length_km, fault_width_km)
        return list(zip(np.asarray(lengths_km).tolist(), np.asarray(widths_km).tolist(), strict=True))
    return [
        unsized_length_and_width(below, group.floating_fraction, fault_length_km, fault_width_km)
        for below in (group.characteristic_magnitude - group.magnitudes).tolist()
    ]


def _floating(group: RuptureGroup, fault_length_km: float, fault_width_km: float) -> list[Floating]:
    """Return, for each magnitude, the law and the shape by which OpenQuake makes a rupture of our size.

    A law that it lacks is written as its `CScalingMSR`: log10 area = M − C. Where the fault is too short for a rupture,
    OpenQuake would widen it, so the size that we give it is written instead.
    """
    if not group.rupture_size:
        length_km = group.floating_fraction * fault_length_km
        aspect_ratio = min(UNSIZED_ASPECT_RATIO, length_km / fault_width_km)
        return len(group.magnitudes) * [
            by_area(group.characteristic_magnitude, length_km * fault_width_km, aspect_ratio)
        ]

    law = SizingLaw.from_json(group.rupture_size)
    areas_km2 = np.asarray(law.area_km2(group.magnitudes)).tolist()
    sizes_km = _sizes_km(group, fault_length_km, fault_width_km)
    floating = []
    for magnitude, area_km2, (length_km, width_km) in zip(group.magnitudes.tolist(), areas_km2, sizes_km, strict=True):
        if width_km < fault_width_km and length_km * width_km < area_km2 * (1 - _ROUNDING_ERROR):
            floating.append(by_area(magnitude, length_km * width_km, length_km / width_km))
        elif law.scaling in OPENQUAKE_LAWS:
            constant = round(magnitude - math.log10(area_km2), 4)
            floating.append(Floating(OPENQUAKE_LAWS[law.scaling], law.aspect_ratio, constant))
        else:
            floating.append(by_area(magnitude, area_km2, law.aspect_ratio))
    return floating


def by_area(magnitude: float, area_km2: float, aspect_ratio: float) -> Floating:
    """Return the `CScalingMSR` that gives this magnitude this area."""
    constant = round(magnitude - math.log10(area_km2), 4)
    return Floating(f"CScalingMSR.C={constant:.4f}", round(aspect_ratio, 4), constant)


def _starts_on_stretches(stretches: list[Stretch], length_km: float) -> dict[int, tuple[float, float]]:
    """Return, by stretch, the first and last start of a rupture that lies wholly on a stretch which has a surface."""
    starts = {}
    for number, stretch in enumerate(stretches):
        if stretch.surface is not None and stretch.end_km - length_km > stretch.start_km + _NO_ROOM_KM:
            starts[number] = (stretch.start_km, stretch.end_km - length_km)
    return starts


def _other_places(
    stretches: list[Stretch], length_km: float, width_km: float, fault: Surface
) -> tuple[Places, list[float]]:
    """Return the places of a rupture that OpenQuake does not float, and each one's share of the rate."""
    room_km = fault.length_km - length_km
    starts_km = [0.0]
    shares = [1.0]
    if room_km > _NO_ROOM_KM:
        limits_km = [0, *np.ravel(list(_starts_on_stretches(stretches, length_km).values())), room_km]
        starts_km = []
        shares = []
        for first_km, last_km in np.reshape(limits_km, (-1, 2)):
            count = int(np.ceil((last_km - first_km - _NO_ROOM_KM) / _SPACING_ACROSS_GAPS_KM))
            if count > 0:
                starts_km += (first_km + middles(last_km - first_km, count)).tolist()
                shares += [(last_km - first_km) / room_km / count] * count

    room_down_km = fault.width_km - width_km
    down_count = int(np.clip(np.ceil(room_down_km / _SPACING_ACROSS_GAPS_KM), 1, _MOST_PLACES_DOWN))
    top_shares = middles(room_down_km, down_count) / fault.width_km
    places = Places(
        np.repeat(starts_km, down_count), np.tile(top_shares, len(starts_km)), length_km, width_km / fault.width_km
    )
    return places, (np.repeat(shares, down_count) / down_count).tolist()


def _caveats(active: pd.DataFrame) -> dict[str, list[str]]:
    """Return, by fault, a note on each thing about it that the source model does not show."""
    notes = defaultdict(list)
    for name in active.source[active.aperiodicity.notna()].unique():
        notes[name].append(f"fault '{name}' is Poisson here, at its mean rate")
    for name in active.source[active.placeholders.notna()].unique():
        notes[name].append(f"fault '{name}' rests on placeholders")
    for name, branches in active[is_oversize(active)].groupby("source", sort=False):
        notes[name].append(f"fault '{name}' has no rupture size, so {describe_oversize(branches)}")
    return notes
