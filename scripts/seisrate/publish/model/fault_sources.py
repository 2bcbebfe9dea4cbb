"""The faults as OpenQuake's fault sources, with the same ruptures as in `hazard/sources/ruptures.py`.

OpenQuake's source has one surface and one rake, where a fault's logic tree may have several. So a fault becomes one
source for each geometry and rake of its tree, with the rates of those branches times their weights. Together the
sources give the tree's mean rates, and so its mean hazard, but not its epistemic uncertainty.

OpenQuake floats ruptures only under an unbroken line. On a trace with gaps, each stretch takes the share of the rate
whose ruptures lie wholly on it, and each place of a rupture that spans a gap is a source of its own.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.faults.geometry.rupture_shape import UNSIZED_ASPECT_RATIO, SizingLaw
from seisrate.faults.rates.distributions import Distributions
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.hazard.sources.floating import Places, middles
from seisrate.hazard.sources.ruptures import (
    Traces,
    describe_oversize,
    fault_segments,
    length_and_width,
    traces_by_id,
    with_the_same_ruptures,
)
from seisrate.hazard.sources.surfaces import Surface, build_surface
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.model.fault_surfaces import SimpleSurface, Stretch, flat_pieces, list_stretches, with_one_dip
from seisrate.publish.results import ResultTables

_STEPS_IN_A_MAGNITUDE = 1e4
_NO_ROOM_KM = 1e-6
_SPACING_ACROSS_GAPS_KM = 4
_MOST_PLACES_DOWN = 3
_OPENQUAKE_LAWS = {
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
    surface: SimpleSurface | Array
    """Or the corners of its `flat_pieces`."""
    rake: float
    magnitudes: Array
    annual_rates: Array
    """The rate of each magnitude, with the branches' weights in it."""
    floating: Floating | None
    """None if each earthquake breaks all of the surface."""

    @property
    def least_size_km(self) -> float:
        """The shorter side of the smallest rupture that floats."""
        if self.floating is None:
            return np.inf
        area_km2 = 10 ** (self.magnitudes.min() - self.floating.magnitude_constant)
        return float(np.sqrt(area_km2 * min(self.floating.aspect_ratio, 1 / self.floating.aspect_ratio)))


@dataclass
class FaultSources:
    """The sources of the faults, and an account of what is not among them."""

    sources: list[FaultSource] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Why each fault that has a rate has no source."""
    rate_left_out: float = 0
    notes: list[str] = field(default_factory=list)


def fault_sources(results: ResultTables, m_min: float | None) -> FaultSources:
    """Return the sources of all the faults, with their earthquakes from `m_min` up."""
    branches = results["branches"]
    traces = traces_by_id(results["traces"])
    exported = FaultSources()
    exported.notes += [
        f"fault '{fault.source}' is left out: {fault.reason}" for fault in results["skipped"].itertuples()
    ]
    for number, (name, rows) in enumerate(rows_by_source(results["sources"], branches).items(), start=1):
        active = branches[rows].query("characteristic_rate > 0")
        annual_rate = weighted_rates(active, m_min).sum()
        if active.empty:
            exported.notes.append(f"fault '{name}' is left out: its rate is 0")
        elif annual_rate == 0:
            exported.notes.append(f"fault '{name}' has no source: it ends below where the sources start")
        elif active.planes.isna().any() or active.rake.isna().any():
            exported.left_out[name] = "it needs a trace, a dip, a lower depth, and a style or rake"
            exported.rate_left_out += annual_rate
            exported.notes.append(f"fault '{name}' is left out: {exported.left_out[name]}")
        else:
            its_sources, is_averaged = _sources_of_fault(name, active, traces, f"fault{number}", m_min)
            exported.sources += its_sources
            exported.notes += _caveats(name, active, is_averaged)
    return exported


def weighted_rates(branches: pd.DataFrame, m_min: float | None) -> pd.Series:
    """Return Σ weight × annual rate over some rows of `branches`, as a series indexed by magnitude.

    A branch with a single magnitude keeps that magnitude. One with a distribution is cut into bins of 0.1, whose rates
    stand at their centres. Magnitudes are cut to four decimals, and those that are then equal are added together.
    They are never rounded up, which could lift one over a threshold.
    """
    is_single = branches.mfd_model == "single"
    singles = branches[is_single & (branches.magnitude >= (m_min or 0))]
    single_rates = (singles.weight * singles.annual_rate).set_axis(singles.magnitude)

    distributed = branches[~is_single]
    distributions = Distributions.of(distributed)
    edges = np.maximum(distributions.edges(BIN_WIDTH), m_min or 0)
    rate_in_bins = -np.diff(distributions.above(edges), axis=1)
    centres = (edges[1:] + edges[:-1]) / 2
    binned_rates = pd.Series(distributed.weight.to_numpy() @ rate_in_bins, index=centres)

    rates = pd.concat([binned_rates, single_rates])
    rates = rates[rates > 0]
    rounding_error = 1e-6
    steps = np.floor(rates.index.to_numpy() * _STEPS_IN_A_MAGNITUDE + rounding_error)
    return rates.groupby(steps / _STEPS_IN_A_MAGNITUDE).sum()


def _sources_of_fault(
    name: str, branches: pd.DataFrame, traces: Traces, id_prefix: str, m_min: float | None
) -> tuple[list[FaultSource], bool]:
    """Return a fault's sources, and whether any of them has a mean dip in place of several."""
    sources: list[FaultSource] = []
    is_averaged = False
    for (planes, rake), group in branches.groupby(["planes", "rake"], sort=False):
        segments, origin = fault_segments(planes, traces)
        segments = [with_one_dip(segment) for segment in segments]
        fault = build_surface(segments)
        stretches = list_stretches(segments, origin)
        is_averaged |= any(len(layers) > 1 for _, layers in json.loads(planes))

        for surface, floating, rates in _share_out(group, fault, stretches, origin, m_min):
            if not rates:
                continue
            magnitudes, annual_rates = np.transpose(sorted(rates.items()))
            source_id = f"{id_prefix}_{len(sources) + 1}"
            sources.append(FaultSource(source_id, name, surface, rake, magnitudes, annual_rates, floating))
            is_averaged |= floating is not None and any(stretch.is_averaged for stretch in stretches)
    return sources, is_averaged


def _share_out(
    branches: pd.DataFrame, fault: Surface, stretches: list[Stretch], origin: Array, m_min: float | None
) -> Iterator[tuple[SimpleSurface | Array, Floating | None, dict[float, float]]]:
    """Yield each surface of one geometry, how ruptures float on it, and their annual rates by magnitude."""
    floated: dict[tuple[int, Floating], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    placed: dict[tuple[float, float], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    is_unbroken = len(stretches) == 1 and stretches[0].surface is not None
    is_whole = (branches.mfd_model == "single") & (branches.floating_fraction == 1) & branches.rupture_size.isna()
    if is_whole.any():
        placed[fault.length_km, fault.width_km].update(weighted_rates(branches[is_whole], m_min).to_dict())

    for group in with_the_same_ruptures(branches[~is_whole]):
        branch = group.iloc[0]
        for magnitude, rate in weighted_rates(group, m_min).items():
            length_km, width_km = length_and_width(branch, magnitude, fault)
            floating = _floating(branch, magnitude, length_km, width_km, fault)
            shares = [1.0] if is_unbroken else _shares_on_stretches(stretches, length_km, fault.length_km)
            for number in np.flatnonzero(shares).tolist():
                floated[number, floating][magnitude] += shares[number] * rate
            if not is_unbroken:
                placed[length_km, width_km][magnitude] += rate

    for (number, floating), rates in floated.items():
        surface = stretches[number].surface
        assert surface is not None, "only a stretch with a surface takes a share"
        yield surface, floating, rates
    for (length_km, width_km), rates in placed.items():
        if is_unbroken and stretches[0].surface is not None and not stretches[0].is_averaged:
            yield stretches[0].surface, None, rates
            continue
        places, shares = _other_places(stretches, length_km, width_km, fault)
        for corners, share in zip(flat_pieces(fault, places, origin) if shares else [], shares, strict=True):
            yield corners, None, {magnitude: share * rate for magnitude, rate in rates.items()}


def _floating(branch: pd.Series, magnitude: float, length_km: float, width_km: float, fault: Surface) -> Floating:
    """Return the law and the shape by which OpenQuake makes a rupture of this size.

    A law that it lacks is written as its `CScalingMSR`: log10 area = M − C. Where the fault is too short for a rupture,
    OpenQuake would widen it, so the size that we give it is written instead.
    """
    if pd.isna(branch.rupture_size):
        area_km2 = branch.floating_fraction * fault.length_km * fault.width_km * 10 ** (magnitude - branch.magnitude)
        aspect_ratio = min(UNSIZED_ASPECT_RATIO, branch.floating_fraction * fault.length_km / fault.width_km)
    else:
        law = SizingLaw.from_json(branch.rupture_size)
        area_km2 = float(law.area_km2(magnitude))
        aspect_ratio = law.aspect_ratio
        if width_km < fault.width_km and length_km * width_km < area_km2 * (1 - 1e-9):
            area_km2 = length_km * width_km
            aspect_ratio = length_km / width_km
        elif law.scaling in _OPENQUAKE_LAWS:
            return Floating(_OPENQUAKE_LAWS[law.scaling], aspect_ratio, round(magnitude - np.log10(area_km2), 4))
    constant = round(magnitude - np.log10(area_km2), 4)
    return Floating(f"CScalingMSR.C={constant:.4f}", round(aspect_ratio, 4), constant)


def _starts_on_stretches(stretches: list[Stretch], length_km: float) -> dict[int, tuple[float, float]]:
    """Return, by stretch, the first and last start of a rupture that lies wholly on a stretch which has a surface."""
    starts = {}
    for number, stretch in enumerate(stretches):
        if stretch.surface is not None and stretch.end_km - length_km > stretch.start_km + _NO_ROOM_KM:
            starts[number] = (stretch.start_km, stretch.end_km - length_km)
    return starts


def _shares_on_stretches(stretches: list[Stretch], length_km: float, fault_length_km: float) -> list[float]:
    shares = [0.0] * len(stretches)
    for number, (first_km, last_km) in _starts_on_stretches(stretches, length_km).items():
        shares[number] = (last_km - first_km) / (fault_length_km - length_km)
    return shares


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


def _caveats(name: str, branches: pd.DataFrame, is_averaged: bool) -> list[str]:
    """Return a note on each thing about an exported fault that the source model does not show."""
    notes = []
    if is_averaged:
        notes.append(f"fault '{name}' is given one mean dip and depth range")
    if branches.aperiodicity.notna().any():
        notes.append(f"fault '{name}' is Poisson here, at its mean rate")
    if branches.placeholders.notna().any():
        notes.append(f"fault '{name}' rests on placeholders")
    oversize = describe_oversize(branches)
    if oversize is not None:
        notes.append(f"fault '{name}' has no rupture size, so {oversize}")
    return notes
