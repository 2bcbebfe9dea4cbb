"""An OpenQuake source model (NRML 0.5), with the mean rates of the fits and the faults."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from lxml import etree
from lxml.builder import ElementMaker

from seisrate.arrays import Array
from seisrate.earth.distances import local_km, wrap_longitude
from seisrate.earth.regions import Shape, shared_fraction
from seisrate.errors import InputError
from seisrate.faults.branch_rows import rows_by_source
from seisrate.faults.distributions import Distributions
from seisrate.publish.results import Results
from seisrate.publish.safe_text import CONTROLS
from seisrate.recurrence.weichert import share_above
from seisrate.study.export import Nrml

_NAMESPACES = {None: "http://openquake.org/xmlns/nrml/0.5", "gml": "http://www.opengis.net/gml"}
E, GML = (ElementMaker(namespace=namespace, nsmap=_NAMESPACES) for namespace in _NAMESPACES.values())
_BIN = 0.1
_SHORTEST_KM = 2.5
_SCALING = ("WC1994", "1.5")


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.9g}" for value in values)


def _clean(name: str) -> str:
    return re.sub(CONTROLS, " ", name)


def _positions(points: Array) -> Any:
    return GML.posList(_numbers(np.column_stack([wrap_longitude(points[:, 0]), points[:, 1]]).ravel()))


def _depths(top: float, bottom: float) -> list[Any]:
    return [E.upperSeismoDepth(f"{top:g}"), E.lowerSeismoDepth(f"{bottom:g}")]


def _scaling() -> list[Any]:
    return [E.magScaleRel(_SCALING[0]), E.ruptAspectRatio(_SCALING[1])]


def _area_source(fit: Any, area: Shape | None, cap: float, settings: Nrml, identity: str) -> Any:
    if area is None:
        raise InputError("it has no region")
    if area.geom_type != "Polygon" or area.interiors or area.bounds[2] - area.bounds[0] >= 180:
        raise InputError("OpenQuake needs one polygon, without holes and under 180° wide")
    top = min(cap, fit.m_max)
    edges = np.minimum(fit.m_min + _BIN * np.arange(np.ceil((top - fit.m_min) / _BIN - 1e-6) + 1), top)
    rates = -np.diff(fit.annual_rate * share_above(edges, fit.b_value, fit.m_min, fit.m_max))
    if edges[0] < 0:
        raise InputError("OpenQuake takes no magnitude below 0")
    outline = shapely.get_coordinates(shapely.segmentize(area.exterior, 1))[:-1]  # OpenQuake's edges are great circles.
    plane = {name: f"{getattr(settings, name):g}" for name in ("strike", "dip", "rake")}
    return E.areaSource(
        {"id": identity, "name": _clean(fit.fit)},
        E.areaGeometry(
            GML.Polygon(GML.exterior(GML.LinearRing(_positions(outline)))),
            *_depths(settings.upper_depth_km, settings.lower_depth_km),
        ),
        *_scaling(),
        E.incrementalMFD(E.occurRates(_numbers(rates)), minMag=f"{fit.m_min + _BIN / 2:.6g}", binWidth=str(_BIN)),
        E.nodalPlaneDist(E.nodalPlane(probability="1", **plane)),
        E.hypoDepthDist(
            E.hypoDepth(probability="1", depth=f"{(settings.upper_depth_km + settings.lower_depth_km) / 2:g}")
        ),
    )


def _fault_geometry(planes: str, dip: float, traces: Mapping[str, list[Array]]) -> Any:
    segments = json.loads(planes)
    parts = [part for trace, _ in segments for part in traces[trace]]
    local = [local_km(part, parts[0][0]) for part in parts]
    heading = sum(part[-1] - part[0] for part in local)
    if any((part[-1] - part[0]) @ heading <= 0 for part in local):
        raise InputError("its segments dip opposite ways")
    if np.linalg.norm(heading) < _SHORTEST_KM:
        raise InputError(f"its trace is under {_SHORTEST_KM} km long, too short for OpenQuake's usual mesh")
    order = np.argsort([part.mean(axis=0) @ heading for part in local])
    line, flat = (np.concatenate([pieces[n] for n in order]) for pieces in (parts, local))
    kept = np.append(True, np.linalg.norm(np.diff(flat, axis=0), axis=1) > 0.002)
    if kept.sum() < 2 or not shapely.LineString(flat[kept]).is_simple:
        raise InputError("its trace crosses itself, which OpenQuake refuses")
    top, bottom = np.mean([(layers[0][0], layers[-1][1]) for _, layers in segments], axis=0)
    return E.simpleFaultGeometry(GML.LineString(_positions(line[kept])), E.dip(f"{dip:.6g}"), *_depths(top, bottom))


def _fault_sources(name: str, branches: pd.DataFrame, traces: Mapping[str, list[Array]], identity: str) -> list[Any]:
    """One for each geometry and rake of the tree, with its weighted rates, so that together they give the mean."""
    active = branches[branches.characteristic_rate > 0]
    if active.empty or active.planes.isna().any() or active.rake.isna().any():
        raise InputError(
            "its rate is 0" if active.empty else "it needs a trace, a dip, a lower depth, and a style or rake"
        )
    sources: list[Any] = []
    is_whole = (active.mfd_model == "single") & (active.floating_fraction == 1)
    for (planes, rake, whole), own in active.groupby(["planes", "rake", is_whole], sort=False):
        single = own[own.mfd_model == "single"]
        each, weights = (
            Distributions.of(own[own.mfd_model != "single"]),
            own.weight[own.mfd_model != "single"].to_numpy(),
        )
        edges = each.edges(_BIN)
        binned = pd.Series(weights @ -np.diff(each.above(edges), axis=1), (edges[1:] + edges[:-1]) / 2)
        rates = pd.concat([binned, (single.weight * single.annual_rate).set_axis(single.magnitude)])
        rates = rates[rates > 0].groupby(lambda magnitude: np.floor(magnitude * 1e4 + 1e-6) / 1e4).sum()
        mfd = E.arbitraryMFD(E.occurRates(_numbers(rates)), E.magnitudes(_numbers(rates.index)))
        geometry, sense = _fault_geometry(planes, own.dip.mean(), traces), E.rake(f"{180 if rake == -180 else rake:g}")
        label = {"id": f"{identity}_{len(sources) + 1}", "name": _clean(name)}
        sources.append(
            E.characteristicFaultSource(label, mfd, sense, E.surface(geometry))
            if whole
            else E.simpleFaultSource(label, geometry, *_scaling(), mfd, sense)
        )
    return sources


def _area_sources(
    results: Results, areas: Mapping[str, Shape | None], background: Mapping[str, Any], settings: Nrml, notes: list[str]
) -> list[Any]:
    fits = sorted(results["fits"].itertuples(), key=lambda fit: fit.fit != background.get("fit"))
    sources: dict[str, Any] = {}
    for fit in fits:
        try:
            cap, area = background["m_max"] if fit.fit == background.get("fit") else np.inf, areas[fit.fit]
            if settings.fits is not None and fit.fit not in settings.fits:
                raise InputError("it is not under `export.nrml.fits`")
            for other in sources if settings.fits is None and area else []:
                if shared_fraction(area, areas[other]) > 1e-6:
                    raise InputError(f"it overlaps '{other}' and would count twice; choose with `export.nrml.fits`")
            sources[fit.fit] = _area_source(fit, area, cap, settings, f"area{fit.Index + 1}")
            notes += [
                f"fit '{fit.fit}' stops at the background's cap, M {cap:g}; faults keep all their magnitudes"
            ] * bool(cap < fit.m_max)
        except InputError as error:
            notes.append(f"fit '{fit.fit}' is left out: {error}")
    if sources:
        notes.append("the area sources' depths and nodal plane are those of `export.nrml`, not results")
    return list(sources.values())


def source_model(
    title: str,
    results: Results,
    areas: Mapping[str, Shape | None],
    background: Mapping[str, Any] | None,
    settings: Nrml,
) -> tuple[bytes, list[str]]:
    """The file, and notes on what it leaves out or simplifies."""
    notes = [f"fault '{row.source}' is left out: {row.reason}" for row in results["skipped"].itertuples()]
    sources = _area_sources(results, areas, background or {}, settings, notes)
    traces: dict[str, list[Array]] = {}
    points = results["traces"][["longitude", "latitude"]].to_numpy()
    for (trace, _), rows in results["traces"].groupby(["trace_id", "part"]).indices.items():
        traces.setdefault(trace, []).append(points[rows])
    for number, (name, rows) in enumerate(rows_by_source(results["sources"], results["branches"]).items(), 1):
        branches = results["branches"][rows]
        try:
            sources += _fault_sources(name, branches, traces, f"fault{number}")
        except InputError as error:
            notes.append(f"fault '{name}' is left out: {error}")
            continue
        remarks = {
            "is given one mean dip and depth range": branches.planes.str.contains("], [", regex=False).any(),
            "is Poisson here, at its mean rate": branches.aperiodicity.notna().any(),
            "rests on placeholders": branches.placeholders.notna().any(),
        }
        notes += [f"fault '{name}' {remark}" for remark, applies in remarks.items() if applies]
    groups = [E.sourceGroup(*sources, tectonicRegion=_clean(settings.tectonic_region))] if sources else []
    notes += [] if sources else ["it holds no source"]
    document = E.nrml(E.sourceModel(*groups, name=_clean(title)))
    return etree.tostring(document, xml_declaration=True, encoding="UTF-8", pretty_print=True), notes
