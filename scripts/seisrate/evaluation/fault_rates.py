"""The faults' earthquakes, shared among the fits whose ground they lie on.

A fault counts in a fit by the share of its trace that is in the fit's outline or, if it is curved, of its surface.
Its versions are whole paths through its system's logic tree. Every rate is the long-term one, whatever the time since
the last earthquake.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.distances import distance_km, wrap_longitude
from seisrate.earth.regions import Shape, contains
from seisrate.evaluation.forecasts import VERSIONS, Forecast, in_bins, seeded
from seisrate.faults.probabilities.draws import QUIET, SourceBranches, draw_branches
from seisrate.faults.rates.distributions import Distributions
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.hazard.sources.ruptures import StoredTrace, traces_by_id

_STEP_KM = 1.0
_ROWS_AT_A_TIME = 20_000


@dataclass(frozen=True)
class PlacedFault:
    """One fault source."""

    name: str
    distributions: Distributions
    weight: Array
    """Of each branch."""
    region_share: Array
    """The part of each branch's earthquakes that counts."""
    drawn_rows: Array
    """The branch of each version, or QUIET."""
    m_low: float
    """Where it starts to count."""
    shares: Array
    """How what counts divides among the fits. Any rest lies outside them all."""
    has_trace: bool

    def forecast(self, edges: Array, share: float, moment_from: float) -> Forecast:
        """Return a share of its rates, with the moment rate of its earthquakes from some magnitude up."""
        thresholds = np.maximum(edges, self.m_low)
        weight = share * self.weight * self.region_share
        above = np.zeros(len(edges))
        for first in range(0, len(weight), _ROWS_AT_A_TIME):
            some_rows = slice(first, first + _ROWS_AT_A_TIME)
            above += weight[some_rows] @ self.distributions[some_rows].above(thresholds)
        (moment_rate,) = weight @ self.distributions.moment_rate_above(np.array([max(moment_from, self.m_low)]))

        rows, row_of_version = np.unique(self.drawn_rows, return_inverse=True)
        factor = share * self.region_share[rows] * (rows != QUIET)
        versions = (factor[:, None] * in_bins(self.distributions[rows].above(thresholds)))[row_of_version]
        return Forecast(edges, in_bins(above), versions, moment_rate)


def place_faults(
    m_low: Mapping[str, float],
    tables: Mapping[str, pd.DataFrame],
    outlines: Sequence[Shape | None],
    region: Shape | None,
    home: int,
) -> list[PlacedFault]:
    """Return the rated ones of some sources, each of which counts from its `m_low`.

    `tables` has `sources`, `branches` and `traces`. With `faults.region` as `region`, only the part inside it counts.
    A fault without a trace goes whole to the outline whose number is `home`.
    """
    sources, branches = tables["sources"], tables["branches"]
    rows_of = rows_by_source(sources, branches)
    chosen = sources[sources.source.isin([name for name in m_low if name in rows_of])]
    shares = _shares_by_source(chosen, tables["traces"], outlines, region)
    distributions = Distributions.of(branches)
    weight = branches.weight.to_numpy()
    shared_branch = branches.shared_branch.to_numpy()
    region_share = np.ones(len(branches)) if region is None else branches.region_share.fillna(1).to_numpy()

    faults = []
    for system, names in chosen.source.groupby(chosen.system.fillna(chosen.source), sort=False):
        ruptures = [SourceBranches(shared_branch[rows_of[name]], weight[rows_of[name]]) for name in names]
        drawn = draw_branches(ruptures, VERSIONS, seeded("fault", str(system)))
        for name, drawn_rows in zip(names, drawn, strict=True):
            rows = rows_of[name]
            faults.append(
                PlacedFault(
                    name=name,
                    distributions=distributions[rows],
                    weight=weight[rows],
                    region_share=region_share[rows],
                    drawn_rows=drawn_rows,
                    m_low=m_low[name],
                    shares=shares.get(name, 1.0 * (np.arange(len(outlines)) == home)),
                    has_trace=name in shares,
                )
            )
    return faults


def fault_forecast(faults: Sequence[PlacedFault], number: int, edges: Array, moment_from: float) -> Forecast:
    """Return the rates of the faults in the fit of this number."""
    total = Forecast.empty(edges)
    for fault in faults:
        if fault.shares[number] > 0:
            total += fault.forecast(edges, fault.shares[number], moment_from)
    return total


def _shares_by_source(
    sources: pd.DataFrame, trace_points: pd.DataFrame, outlines: Sequence[Shape | None], region: Shape | None
) -> dict[str, Array]:
    """Return how the part of each source in the region divides among outlines. A point is in the first to hold it."""
    traces = traces_by_id(trace_points)
    points = {}
    for name, listed in zip(sources.source, sources.trace_ids.fillna("[]"), strict=True):
        if json.loads(listed):
            points[name] = np.concatenate([_points_on(traces[trace_id]) for trace_id in json.loads(listed)])
    if not points:
        return {}
    source = np.repeat(np.arange(len(points)), [len(of_source) for of_source in points.values()])
    longitude, latitude, length_km = np.concatenate(list(points.values())).T

    is_left = contains(region, longitude, latitude)
    in_region_km = np.bincount(source, length_km * is_left)
    inside_km = np.zeros((len(points), len(outlines)))
    for number, outline in enumerate(outlines):
        is_inside = is_left & contains(outline, longitude, latitude)
        inside_km[:, number] = np.bincount(source, length_km * is_inside)
        is_left &= ~is_inside
    shares = np.divide(inside_km, in_region_km[:, None], out=inside_km, where=in_region_km[:, None] > 0)
    return dict(zip(points, shares, strict=True))


def _points_on(trace: StoredTrace) -> Array:
    """Return the longitude, the latitude and the length of each short piece of a trace, or of a curved fault's rows."""
    lines = trace.parts if trace.mesh is None else list(trace.mesh[:, :, :2].swapaxes(0, 1))
    weight_of_line = 1.0 if trace.mesh is None else 1 / len(lines)
    pieces = []
    for line in lines:
        longitude = np.unwrap(line[:, 0], period=360)
        latitude = line[:, 1]
        along_km = np.append(0, distance_km(longitude[:-1], latitude[:-1], longitude[1:], latitude[1:]).cumsum())
        count = max(int(np.ceil(along_km[-1] / _STEP_KM)), 1)
        middles_km = (np.arange(count) + 0.5) * along_km[-1] / count
        pieces.append(
            [
                wrap_longitude(np.interp(middles_km, along_km, longitude)),
                np.interp(middles_km, along_km, latitude),
                np.full(count, weight_of_line * along_km[-1] / count),
            ]
        )
    return np.concatenate(pieces, axis=1).T
