"""The faults as OpenQuake's fault sources.

OpenQuake's source has one surface and one rake, where a fault's logic tree may have several. So a fault becomes one
source for each geometry and rake of its tree, with the rates of those branches times their weights. Together the
sources give the tree's mean rates, and so its mean hazard, but not its spread.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from seisrate.arrays import Array
from seisrate.earth.distances import local_km
from seisrate.errors import InputError
from seisrate.faults.branch_rows import rows_by_source
from seisrate.faults.distributions import Distributions
from seisrate.publish.exports.area_sources import BIN_WIDTH

Traces = Mapping[str, list[Array]]
"""The unbroken parts of each trace, by its id. A part has rows of (longitude, latitude)."""

_SHORTEST_TRACE_KM = 2.5
_SAME_POINT_KM = 0.002
"""Two points of a trace that are this close, as where one segment meets the next, are written as one."""
_STEPS_IN_A_MAGNITUDE = 1e4


@dataclass(frozen=True)
class FaultSurface:
    """A surface with one dip, which goes down to the right of its trace."""

    trace: Array
    """Rows of (longitude, latitude)."""
    dip: float
    upper_depth_km: float
    lower_depth_km: float


@dataclass(frozen=True)
class FaultSource:
    """The branches of one fault that share a surface and a rake."""

    id: str
    name: str
    surface: FaultSurface
    rake: float
    magnitudes: Array
    annual_rates: Array
    """The rate of each magnitude, with the branches' weights in it."""
    breaks_whole_surface: bool
    """Whether each earthquake breaks all of the surface. If not, OpenQuake floats smaller ruptures over it."""


def fault_sources(
    sources: pd.DataFrame, branches: pd.DataFrame, trace_points: pd.DataFrame
) -> tuple[list[FaultSource], list[str]]:
    """Return the sources of all the faults, and a note on each fault that is left out or simplified.

    The arguments are the tables `sources`, `branches` and `traces`.
    """
    traces = _traces_by_id(trace_points)
    exported = []
    notes = []
    for number, (name, rows) in enumerate(rows_by_source(sources, branches).items(), start=1):
        fault_branches = branches[rows]
        try:
            exported += _sources_of_fault(name, fault_branches, traces, id_prefix=f"fault{number}")
        except InputError as reason:
            notes.append(f"fault '{name}' is left out: {reason}")
        else:
            notes += _caveats(name, fault_branches)
    return exported, notes


def weighted_rates(branches: pd.DataFrame) -> pd.Series:
    """Return Σ weight × annual rate over some rows of `branches`, as a series indexed by magnitude.

    A branch with a single magnitude keeps that magnitude. One with a distribution is cut into bins of 0.1, whose rates
    stand at their centres. Magnitudes are cut to four decimals, and those that are then equal are added together.
    They are never rounded up, which could lift one over a threshold.
    """
    is_single = branches.mfd_model == "single"
    singles = branches[is_single]
    single_rates = (singles.weight * singles.annual_rate).set_axis(singles.magnitude)

    distributed = branches[~is_single]
    distributions = Distributions.of(distributed)
    edges = distributions.edges(BIN_WIDTH)
    rate_in_bins = -np.diff(distributions.above(edges), axis=1)
    centres = (edges[1:] + edges[:-1]) / 2
    binned_rates = pd.Series(distributed.weight.to_numpy() @ rate_in_bins, index=centres)

    rates = pd.concat([binned_rates, single_rates])
    rates = rates[rates > 0]
    rounding_error = 1e-6
    steps = np.floor(rates.index.to_numpy() * _STEPS_IN_A_MAGNITUDE + rounding_error)
    return rates.groupby(steps / _STEPS_IN_A_MAGNITUDE).sum()


def join_trace(parts: list[Array]) -> Array:
    """Return the parts of a rupture's trace as one line, in order along strike. A gap is bridged by a straight line.

    Raise InputError, with the reason, for a trace that OpenQuake cannot take.

    >>> south, north = np.array([[10.0, 0.0], [10.0, 0.1]]), np.array([[10.0, 0.1], [10.0, 0.2]])
    >>> join_trace([north, south]).tolist()
    [[10.0, 0.0], [10.0, 0.1], [10.0, 0.2]]
    """
    parts_km = [local_km(part, origin=parts[0][0]) for part in parts]
    end_to_end_km = [part[-1] - part[0] for part in parts_km]
    along_strike_km = sum(end_to_end_km)
    if any(vector @ along_strike_km <= 0 for vector in end_to_end_km):
        raise InputError("its segments dip opposite ways")
    if np.linalg.norm(along_strike_km) < _SHORTEST_TRACE_KM:
        raise InputError(f"its trace is under {_SHORTEST_TRACE_KM} km long, too short for OpenQuake's usual mesh")

    order = np.argsort([part.mean(axis=0) @ along_strike_km for part in parts_km])
    line = np.concatenate([parts[index] for index in order])
    line_km = np.concatenate([parts_km[index] for index in order])

    step_km = np.linalg.norm(np.diff(line_km, axis=0), axis=1)
    is_new_point = np.append(True, step_km > _SAME_POINT_KM)
    if is_new_point.sum() < 2 or not shapely.LineString(line_km[is_new_point]).is_simple:
        raise InputError("its trace crosses itself, which OpenQuake refuses")
    return line[is_new_point]


def _traces_by_id(trace_points: pd.DataFrame) -> Traces:
    points = trace_points[["longitude", "latitude"]].to_numpy()
    traces: dict[str, list[Array]] = {}
    for (trace_id, _), rows in trace_points.groupby(["trace_id", "part"]).indices.items():
        traces.setdefault(trace_id, []).append(points[rows])
    return traces


def _sources_of_fault(name: str, branches: pd.DataFrame, traces: Traces, id_prefix: str) -> list[FaultSource]:
    active = branches[branches.characteristic_rate > 0]
    if active.empty:
        raise InputError("its rate is 0")
    if active.planes.isna().any() or active.rake.isna().any():
        raise InputError("it needs a trace, a dip, a lower depth, and a style or rake")

    breaks_whole_surface = (active.mfd_model == "single") & (active.floating_fraction == 1)
    groups = active.groupby(["planes", "rake", breaks_whole_surface], sort=False)
    sources = []
    for number, ((planes, rake, is_whole), group) in enumerate(groups, start=1):
        rates = weighted_rates(group)
        source = FaultSource(
            id=f"{id_prefix}_{number}",
            name=name,
            surface=_surface(planes, group.dip.mean(), traces),
            rake=rake,
            magnitudes=rates.index.to_numpy(),
            annual_rates=rates.to_numpy(),
            breaks_whole_surface=is_whole,
        )
        sources.append(source)
    return sources


def _surface(planes: str, dip: float, traces: Traces) -> FaultSurface:
    """Return one surface for all the segments in a branch's `planes`, with the plain mean of their depths."""
    parts = []
    depth_ranges = []
    for trace_id, layers in json.loads(planes):
        parts += traces[trace_id]
        top, _, _ = layers[0]
        _, bottom, _ = layers[-1]
        depth_ranges.append((top, bottom))
    upper_depth_km, lower_depth_km = np.mean(depth_ranges, axis=0)
    return FaultSurface(join_trace(parts), dip, upper_depth_km, lower_depth_km)


def _has_several_planes(planes: str) -> bool:
    layer_count = sum(len(layers) for _, layers in json.loads(planes))
    return layer_count > 1


def _caveats(name: str, branches: pd.DataFrame) -> list[str]:
    """Return a note on each thing about an exported fault that the source model does not show."""
    notes = []
    if any(_has_several_planes(planes) for planes in branches.planes.dropna().unique()):
        notes.append(f"fault '{name}' is given one mean dip and depth range")
    if branches.aperiodicity.notna().any():
        notes.append(f"fault '{name}' is Poisson here, at its mean rate")
    if branches.placeholders.notna().any():
        notes.append(f"fault '{name}' rests on placeholders")
    return notes
