"""The table `source_parts`: how the faults and the background share the earthquakes, so that none counts twice.

The probabilities, the report and the exported source model all take that from this table, and decide nothing anew.

- The background counts below the cap. With `within_km` that holds only near the faults, and elsewhere the background
  keeps its own maximum magnitude. So does a zone that lies below all the faults. A fault that never reaches the cap
  cannot stand for the earthquakes above it, and caps nothing.
- If the background is one zone of several, the cap holds only in that zone.
- Under `combine: split` the faults count from the cap up. Under `add` they keep all their earthquakes.
- A fault whose class the background does not count, such as an interface under a crustal one, caps nothing and
  keeps all its earthquakes.
- A fit under `export.nrml.background` stands in for the background, and has the same cap, unless it counts only
  other depths, classes or slabs. The cap of a background in the crust never holds for a slab's fit.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from seisrate.earth.regions import Shape, polygons_in, turned_copies
from seisrate.errors import InputError, located, suggest
from seisrate.faults.probabilities.background import BackgroundFit
from seisrate.faults.rates.distributions import Distributions
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.publish.fit_areas import FitOutline, require_named
from seisrate.publish.model.cap import AreaPart, Cap
from seisrate.publish.model.fault_projections import Projection, ground_within
from seisrate.publish.model.zone_outlines import own_outline
from seisrate.publish.results import ResultTables
from seisrate.recurrence.zone_rows import outline_as_json, outline_from_json
from seisrate.study.faults import Background
from seisrate.study.site_hazard.source_kinds import class_of_region
from seisrate.tables.frames import from_rows


@dataclass(frozen=True)
class SourcePart:
    """One row of the table, which says what each field means."""

    source: str
    kind: str
    in_region: bool
    annual_rate: float
    rate_removed: float
    part: str = "whole"
    share: float = 1.0
    m_low: float = np.nan
    m_high: float = np.nan
    maxima: str | None = None
    outline: str | None = None
    events: str | None = None


def find_cap(background: Background | None, areas: Sequence[FitOutline], projections: Sequence[Projection]) -> Cap:
    """Return the cap, with the ground where it holds."""
    if background is None:
        return Cap()
    require_named(areas, [background.fit], "faults.background.fit")
    own_areas = [area for area in areas if area.is_named(background.fit)]
    is_one_zone = own_areas[0].fit.entry != background.fit
    zone = own_areas[0].outline if is_one_zone else None
    if background.within_km is None:
        return Cap(background.m_max, zone)

    with located("faults.background.within_km"):
        if not projections:
            raise InputError(
                f"no fault that reaches M {background.m_max:g} has a trace to measure from. Give each its `trace`, "
                "or remove this key."
            )
        near_faults = ground_within(projections, background.within_km)
    if zone is not None:
        inside = [part for turned in turned_copies(near_faults) for part in polygons_in(turned & zone)]
        near_faults = shapely.union_all(inside) if inside else shapely.Polygon()
    return Cap(background.m_max, near_faults)


def source_parts(
    results: ResultTables,
    areas: Sequence[FitOutline],
    cap: Cap,
    background: Background | None,
    stand_ins: Sequence[str],
    in_region: Sequence[str] | None,
    bottom_km: float = np.inf,
) -> pd.DataFrame:
    """Return the table. `stand_ins` names the fits under `export.nrml.background`. No fault is below `bottom_km`."""
    is_split = background is not None and background.combine != "add"
    split_names = faults_of_background(results["sources"], areas, background) if is_split else []
    parts = _fault_parts(results["sources"], results["branches"], split_names, cap.magnitude, in_region)
    if background is not None:
        parts += _fit_parts(results, areas, cap, background, stand_ins, bottom_km)
    return from_rows("source_parts", parts)


def faults_of_background(
    sources: pd.DataFrame, areas: Sequence[FitOutline], background: Background | None
) -> list[str]:
    """Return the faults whose class of earthquakes the background counts too. Only these have to do with its cap."""
    own_areas = [area for area in areas if background is not None and area.is_named(background.fit)]
    names = []
    for name, region, slab in zip(sources.source, sources.tectonic_region.fillna(""), sources.slab, strict=True):
        tectonic_class, slab = (class_of_region(region), None) if pd.isna(slab) else ("interface", slab)
        if any(area.counts_class(tectonic_class, slab) for area in own_areas):
            names.append(name)
    return names


def _fault_parts(
    sources: pd.DataFrame,
    branches: pd.DataFrame,
    split_names: Sequence[str],
    cap: float,
    in_region: Sequence[str] | None,
) -> list[SourcePart]:
    fault_or_system = dict(zip(sources.source, sources.system.fillna(sources.source), strict=True))
    for name in sorted(set(in_region or []) - set(fault_or_system.values())):
        hint = suggest(name, fault_or_system.values())
        raise InputError(f"faults.in_region: there is no rated fault or system '{name}'. {hint}")

    every_magnitude = 0
    thresholds = np.array([every_magnitude, cap if split_names else every_magnitude], float)
    weighted_rates = branches.weight.to_numpy()[:, None] * Distributions.of(branches).above(thresholds)
    rows_of = rows_by_source(sources, branches)
    parts = []
    for name, events in zip(sources.source, sources.events, strict=True):
        whole_rate, kept_rate = weighted_rates[rows_of[name]].sum(axis=0) if name in rows_of else (np.nan, np.nan)
        kept_rate, m_low = (kept_rate, cap) if name in split_names else (whole_rate, np.nan)
        is_counted = in_region is None or fault_or_system[name] in in_region
        removed_rate = whole_rate - kept_rate
        parts.append(SourcePart(name, "fault", is_counted, kept_rate, removed_rate, m_low=m_low, events=events))
    return parts


def _fit_parts(
    results: ResultTables,
    areas: Sequence[FitOutline],
    cap: Cap,
    background: Background,
    stand_ins: Sequence[str],
    bottom_km: float,
) -> list[SourcePart]:
    require_named(areas, stand_ins, "export.nrml.background")
    own_areas = [area for area in areas if area.is_named(background.fit)]
    parts = []
    for number, area in enumerate(areas):
        is_own = area.is_named(background.fit)
        stands_in = any(map(area.is_named, stand_ins)) and any(map(area.can_stand_in_for, own_areas))
        is_other_zone = not is_own and area.fit.entry == own_areas[0].fit.entry
        if not is_own and (is_other_zone or not stands_in):
            continue
        fit = results["fits"].iloc[number]
        if is_own and fit.annual_rate > 0 and cap.magnitude <= fit.m_min:
            raise InputError(f"faults.background.m_max: must be above the fit's first edge, {fit.m_min:g}.")
        outline = own_outline(area, areas[:number], results)
        if is_own and outline is None and background.within_km is not None:
            raise InputError(
                f"faults.background.within_km: the fit '{area.fit.name}' has no region over which to share its rate. "
                "Give a `region` to it, or to the catalog."
            )
        is_below_the_faults = background.within_km is not None and area.fit.depth_range[0] >= bottom_km
        its_cap = Cap() if is_below_the_faults else cap
        parts += _rows_of_fit(fit, area, its_cap.divide(outline), in_region=is_own)
    return parts


def _rows_of_fit(fit: pd.Series, area: FitOutline, parts: Sequence[AreaPart], in_region: bool) -> list[SourcePart]:
    first_edge = np.array([fit.m_min])
    rows = []
    for part in parts:
        is_capped = np.isfinite(part.cap)
        (kept_rate,) = BackgroundFit(fit, area.fit.maxima, [(part.share, part.cap)]).mean_rates(first_edge)
        (whole_rate,) = BackgroundFit(fit, area.fit.maxima, [(part.share, np.inf)]).mean_rates(first_edge)
        name_of_part = "capped" if is_capped else "uncapped"
        rows.append(
            SourcePart(
                source=area.fit.name,
                kind="fit",
                in_region=in_region,
                annual_rate=kept_rate,
                rate_removed=whole_rate - kept_rate,
                part="whole" if len(parts) == 1 else name_of_part,
                share=part.share,
                m_high=part.cap if is_capped else np.nan,
                maxima=json.dumps(area.fit.maxima),
                outline=outline_as_json(part.outline),
                events=area.fit.kind_of_events,
            )
        )
    return rows


def area_parts_in(parts: pd.DataFrame) -> Mapping[str, list[AreaPart]]:
    """Return the parts of each fit in the table. A fit that is not in it has no cap."""
    by_fit: dict[str, list[AreaPart]] = {}
    for row in parts[parts.kind == "fit"].fillna({"m_high": np.inf}).itertuples():
        outline: Shape | None = outline_from_json(row.outline)
        by_fit.setdefault(row.source, []).append(AreaPart(outline, row.share, row.m_high))
    return by_fit
