"""Area, grid and fault sources written in NRML 0.5, the XML that OpenQuake reads."""

import json
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd
from lxml import etree
from lxml.builder import ElementMaker

from seisrate.arrays import Array
from seisrate.earth.distances import wrap_longitude
from seisrate.publish.exports.text_columns import joined, seven_figures, shortest_decimals
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.model.grid_sources import node_rates, nodes_in_range
from seisrate.publish.model.tables import ModelSource
from seisrate.publish.safe_text import in_ascii, without_control_characters

Element: TypeAlias = etree._Element

_NAMESPACES = {None: "http://openquake.org/xmlns/nrml/0.5", "gml": "http://www.opengis.net/gml"}

# NRML.dip("50") makes the element <dip>50</dip>. A keyword makes an attribute. All text is escaped.
NRML = ElementMaker(namespace=_NAMESPACES[None], nsmap=_NAMESPACES)
GML = ElementMaker(namespace=_NAMESPACES["gml"], nsmap=_NAMESPACES)

_CORNERS = ("topLeft", "topRight", "bottomLeft", "bottomRight")


def as_document(content: Element) -> bytes:
    """Return the file that holds a source model or a logic tree."""
    return etree.tostring(NRML.nrml(content), xml_declaration=True, encoding="UTF-8", pretty_print=True)


def source_model_xml(title: str, sources: Iterable[tuple[str, Element]]) -> bytes:
    """Return a source model that holds these sources, in a group for each one's tectonic region."""
    groups: dict[str, Element] = {}
    for name, source in sources:
        region = in_ascii(name)  # OpenQuake stops at any other letter in a region's name.
        if region not in groups:
            groups[region] = NRML.sourceGroup(tectonicRegion=region)
        groups[region].append(source)
    return as_document(NRML.sourceModel(*groups.values(), name=without_control_characters(title)))


def area_source(source: ModelSource, annual_rates: Array) -> Element:
    """Return one polygon's source."""
    polygon = GML.Polygon(GML.exterior(GML.LinearRing(_positions(_points(source)))))
    geometry = NRML.areaGeometry(polygon, *_depth_range(source))
    if not np.isnan(source.spacing_km):
        geometry.set("discretization", f"{source.spacing_km:g}")
    distribution = NRML.incrementalMFD(
        NRML.occurRates(_numbers(annual_rates)), minMag=_first_bin_centre(source), binWidth=str(BIN_WIDTH)
    )
    return NRML.areaSource(
        _identity(source), geometry, *_rupture_scaling(source), distribution, *_plane_and_depth(source)
    )


def multi_point_source(source: ModelSource, cells: pd.DataFrame, factor: float) -> Element:
    """Return a grid as one source of many points, with the rates of its rows of `cells` times a factor.

    Each node's bins are written out. OpenQuake would round the limits of a Gutenberg-Richter law to its bins.
    """
    cap = np.inf if np.isnan(source.m_cap) else source.m_cap
    nodes = nodes_in_range(cells, source.m_min, cap)
    annual_rates = node_rates(nodes, source.m_min, cap)
    has_rate = annual_rates > 0
    positions = GML.posList(joined(shortest_decimals(nodes[["longitude", "latitude"]].to_numpy().ravel())))
    distributions = NRML.multiMFD(
        NRML.bin_width(str(BIN_WIDTH)),
        NRML.min_mag(_first_bin_centre(source)),
        NRML.occurRates(joined(seven_figures(factor * annual_rates[has_rate]))),
        NRML.lengths(joined(shortest_decimals(has_rate.sum(axis=1)))),
        kind="incrementalMFD",
        size=str(len(nodes)),
    )
    return NRML.multiPointSource(
        _identity(source),
        NRML.multiPointGeometry(positions, *_depth_range(source)),
        *_rupture_scaling(source),
        distributions,
        *_plane_and_depth(source),
    )


def _plane_and_depth(source: ModelSource) -> list[Element]:
    """Return the one nodal plane, and the one depth of the hypocentres, which is half way down."""
    plane = NRML.nodalPlane(
        probability="1", strike=f"{source.strike:g}", dip=f"{source.dip:g}", rake=f"{source.rake:g}"
    )
    depth = NRML.hypoDepth(probability="1", depth=f"{(source.upper_depth_km + source.lower_depth_km) / 2:g}")
    return [NRML.nodalPlaneDist(plane), NRML.hypoDepthDist(depth)]


def fault_source(source: ModelSource, magnitudes: Array, annual_rates: Array) -> Element:
    """Return a fault's source: one whose ruptures float, or one that breaks whole."""
    if np.isnan(source.dip):
        geometry = [_planar_surface(corners) for corners in _points(source)]
    else:
        trace = GML.LineString(_positions(_points(source)))
        geometry = [NRML.simpleFaultGeometry(trace, NRML.dip(f"{source.dip:.6g}"), *_depth_range(source))]
    distribution = NRML.arbitraryMFD(NRML.occurRates(_numbers(annual_rates)), NRML.magnitudes(_numbers(magnitudes)))
    rake_degrees = 180 if source.rake == -180 else source.rake  # The two are the same slip, and we write only 180.
    rake = NRML.rake(f"{rake_degrees:g}")
    if pd.isna(source.scaling_relation):
        return NRML.characteristicFaultSource(_identity(source), distribution, rake, NRML.surface(*geometry))
    return NRML.simpleFaultSource(_identity(source), *geometry, *_rupture_scaling(source), distribution, rake)


def _planar_surface(corners: Array) -> Element:
    surface = NRML.planarSurface()
    for tag, (longitude, latitude, depth_km) in zip(_CORNERS, corners, strict=True):
        surface.append(NRML(tag, lon=f"{longitude:.7f}", lat=f"{latitude:.7f}", depth=f"{depth_km:.5f}"))
    return surface


def _identity(source: ModelSource) -> dict[str, str]:
    return {"id": source.source_id, "name": without_control_characters(source.name)}


def _points(source: ModelSource) -> Array:
    return np.array(json.loads(source.geometry or "[]"))


def _first_bin_centre(source: ModelSource) -> str:
    return f"{source.m_min + BIN_WIDTH / 2:.6g}"


def _positions(points: Array) -> Element:
    within_180 = np.column_stack([wrap_longitude(points[:, 0]), points[:, 1]])
    return GML.posList(_numbers(within_180.ravel()))


def _depth_range(source: ModelSource) -> list[Element]:
    return [NRML.upperSeismoDepth(f"{source.upper_depth_km:g}"), NRML.lowerSeismoDepth(f"{source.lower_depth_km:g}")]


def _rupture_scaling(source: ModelSource) -> list[Element]:
    return [NRML.magScaleRel(source.scaling_relation), NRML.ruptAspectRatio(f"{source.aspect_ratio:g}")]


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.9g}" for value in values)
