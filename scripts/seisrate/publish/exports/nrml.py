"""Area, grid and fault sources written in NRML 0.5, the XML that OpenQuake reads. No rate is computed here."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from lxml import etree
from lxml.builder import ElementMaker

from seisrate.arrays import Array
from seisrate.earth.distances import wrap_longitude
from seisrate.publish.exports.area_pieces import Piece
from seisrate.publish.exports.area_rates import BIN_WIDTH
from seisrate.publish.exports.area_sources import AreaSource
from seisrate.publish.exports.fault_sources import FaultSource
from seisrate.publish.exports.fault_surfaces import SimpleSurface
from seisrate.publish.exports.grid_sources import GridSource
from seisrate.publish.exports.text_columns import joined, seven_figures, shortest_decimals
from seisrate.publish.safe_text import in_ascii, without_control_characters
from seisrate.study.export import Nrml

Element: TypeAlias = etree._Element

_NAMESPACES = {None: "http://openquake.org/xmlns/nrml/0.5", "gml": "http://www.opengis.net/gml"}

# NRML.dip("50") makes the element <dip>50</dip>. A keyword makes an attribute. All text is escaped.
NRML = ElementMaker(namespace=_NAMESPACES[None], nsmap=_NAMESPACES)
GML = ElementMaker(namespace=_NAMESPACES["gml"], nsmap=_NAMESPACES)

# How OpenQuake sizes an area's ruptures: by Wells and Coppersmith (1994), at 1.5 times as long as wide.
_SCALING_RELATION = "WC1994"
_ASPECT_RATIO = 1.5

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


def area_sources(source: AreaSource, annual_rates: Array, settings: Nrml, job_spacing_km: float) -> list[Element]:
    """Return a source for each of a fit's pieces, with its share of these rates."""
    elements = []
    for number, piece in enumerate(source.pieces, start=1):
        piece_id = source.id if len(source.pieces) == 1 else f"{source.id}_{number}"
        elements.append(_area_source(piece_id, source, piece, piece.share * annual_rates, settings, job_spacing_km))
    return elements


def _area_source(
    source_id: str, source: AreaSource, piece: Piece, annual_rates: Array, settings: Nrml, job_spacing_km: float
) -> Element:
    depths_km = source.area.source_depths_km
    polygon = GML.Polygon(GML.exterior(GML.LinearRing(_positions(piece.outline))))
    geometry = NRML.areaGeometry(polygon, *_depth_range(*depths_km))
    spacing_km = piece.own_spacing_km(job_spacing_km)
    if spacing_km is not None:
        geometry.set("discretization", f"{spacing_km:g}")

    first_bin_centre = source.rates.m_start + BIN_WIDTH / 2
    distribution = NRML.incrementalMFD(
        NRML.occurRates(_numbers(annual_rates)),
        minMag=f"{first_bin_centre:.6g}",
        binWidth=str(BIN_WIDTH),
    )
    return NRML.areaSource(
        _identity(source_id, source.area.fit.name),
        geometry,
        *_rupture_scaling(_SCALING_RELATION, _ASPECT_RATIO),
        distribution,
        *_plane_and_depth(depths_km, settings),
    )


def grid_source(source_id: str, source: GridSource, weight: float, settings: Nrml) -> Element:
    """Return a grid as one source of many points, with its rates times a weight.

    Each node's bins are written out. OpenQuake would round the limits of a Gutenberg-Richter law to its bins.
    """
    depths_km = source.area.kind.depths_km
    positions = GML.posList(joined(shortest_decimals(source.cells[["longitude", "latitude"]].to_numpy().ravel())))
    has_rate = source.annual_rates > 0
    distributions = NRML.multiMFD(
        NRML.bin_width(str(BIN_WIDTH)),
        NRML.min_mag(f"{source.m_start + BIN_WIDTH / 2:.6g}"),
        NRML.occurRates(joined(seven_figures(weight * source.annual_rates[has_rate]))),
        NRML.lengths(joined(shortest_decimals(has_rate.sum(axis=1)))),
        kind="incrementalMFD",
        size=str(len(source.cells)),
    )
    return NRML.multiPointSource(
        _identity(source_id, source.area.name),
        NRML.multiPointGeometry(positions, *_depth_range(*depths_km)),
        *_rupture_scaling(_SCALING_RELATION, _ASPECT_RATIO),
        distributions,
        *_plane_and_depth(depths_km, settings),
    )


def _plane_and_depth(depths_km: tuple[float, float], settings: Nrml) -> list[Element]:
    """Return the one nodal plane, and the one depth of the hypocentres, which is half way down."""
    plane = NRML.nodalPlane(
        probability="1", strike=f"{settings.strike:g}", dip=f"{settings.dip:g}", rake=f"{settings.rake:g}"
    )
    depth = NRML.hypoDepth(probability="1", depth=f"{sum(depths_km) / 2:g}")
    return [NRML.nodalPlaneDist(plane), NRML.hypoDepthDist(depth)]


def fault_source(source: FaultSource) -> Element:
    """Return a fault's source: one whose ruptures float, or one that breaks whole."""
    if isinstance(source.surface, SimpleSurface):
        geometry = [_fault_geometry(source.surface)]
    else:
        geometry = [_planar_surface(corners) for corners in source.surface]
    distribution = NRML.arbitraryMFD(
        NRML.occurRates(_numbers(source.annual_rates)),
        NRML.magnitudes(_numbers(source.magnitudes)),
    )
    rake_degrees = 180 if source.rake == -180 else source.rake  # The two are the same slip, and we write only 180.
    rake = NRML.rake(f"{rake_degrees:g}")
    if source.floating is None:
        return NRML.characteristicFaultSource(
            _identity(source.id, source.name), distribution, rake, NRML.surface(*geometry)
        )
    scaling = _rupture_scaling(source.floating.scaling_relation, source.floating.aspect_ratio)
    return NRML.simpleFaultSource(_identity(source.id, source.name), *geometry, *scaling, distribution, rake)


def _planar_surface(corners: Array) -> Element:
    surface = NRML.planarSurface()
    for tag, (longitude, latitude, depth_km) in zip(_CORNERS, corners, strict=True):
        surface.append(NRML(tag, lon=f"{longitude:.7f}", lat=f"{latitude:.7f}", depth=f"{depth_km:.5f}"))
    return surface


def _fault_geometry(surface: SimpleSurface) -> Element:
    return NRML.simpleFaultGeometry(
        GML.LineString(_positions(surface.trace)),
        NRML.dip(f"{surface.dip:.6g}"),
        *_depth_range(surface.upper_depth_km, surface.lower_depth_km),
    )


def _identity(source_id: str, name: str) -> dict[str, str]:
    return {"id": source_id, "name": without_control_characters(name)}


def _positions(points: Array) -> Element:
    within_180 = np.column_stack([wrap_longitude(points[:, 0]), points[:, 1]])
    return GML.posList(_numbers(within_180.ravel()))


def _depth_range(upper_depth_km: float, lower_depth_km: float) -> list[Element]:
    return [NRML.upperSeismoDepth(f"{upper_depth_km:g}"), NRML.lowerSeismoDepth(f"{lower_depth_km:g}")]


def _rupture_scaling(scaling_relation: str, aspect_ratio: float) -> list[Element]:
    return [NRML.magScaleRel(scaling_relation), NRML.ruptAspectRatio(f"{aspect_ratio:g}")]


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.9g}" for value in values)
