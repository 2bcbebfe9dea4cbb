"""Area and fault sources written in NRML 0.5, the XML that OpenQuake reads. No rate is computed here."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from lxml import etree
from lxml.builder import ElementMaker

from seisrate.arrays import Array
from seisrate.earth.distances import wrap_longitude
from seisrate.publish.exports.area_sources import BIN_WIDTH, AreaSource
from seisrate.publish.exports.fault_sources import FaultSource
from seisrate.publish.exports.fault_surfaces import SimpleSurface
from seisrate.publish.safe_text import without_control_characters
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


def source_model_xml(title: str, areas: Sequence[AreaSource], faults: Sequence[FaultSource], settings: Nrml) -> bytes:
    """Return a source model that holds these sources, all in one tectonic region."""
    sources = [_area_source(source, settings) for source in areas]
    sources += [_fault_source(source) for source in faults]
    model = NRML.sourceModel(name=without_control_characters(title))
    if sources:
        model.append(NRML.sourceGroup(*sources, tectonicRegion=without_control_characters(settings.tectonic_region)))
    return etree.tostring(NRML.nrml(model), xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _area_source(source: AreaSource, settings: Nrml) -> Element:
    polygon = GML.Polygon(GML.exterior(GML.LinearRing(_positions(source.outline))))
    geometry = NRML.areaGeometry(polygon, *_depth_range(*source.depths_km))

    first_bin_centre = source.m_min + BIN_WIDTH / 2
    distribution = NRML.incrementalMFD(
        NRML.occurRates(_numbers(source.annual_rates)),
        minMag=f"{first_bin_centre:.6g}",
        binWidth=str(BIN_WIDTH),
    )
    nodal_plane = NRML.nodalPlane(
        probability="1",
        strike=f"{settings.strike:g}",
        dip=f"{settings.dip:g}",
        rake=f"{settings.rake:g}",
    )
    middle_depth_km = sum(source.depths_km) / 2
    hypocentre_depth = NRML.hypoDepth(probability="1", depth=f"{middle_depth_km:g}")
    return NRML.areaSource(
        _identity(source),
        geometry,
        *_rupture_scaling(_SCALING_RELATION, _ASPECT_RATIO),
        distribution,
        NRML.nodalPlaneDist(nodal_plane),
        NRML.hypoDepthDist(hypocentre_depth),
    )


def _fault_source(source: FaultSource) -> Element:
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
        return NRML.characteristicFaultSource(_identity(source), distribution, rake, NRML.surface(*geometry))
    scaling = _rupture_scaling(*source.floating)
    return NRML.simpleFaultSource(_identity(source), *geometry, *scaling, distribution, rake)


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


def _identity(source: AreaSource | FaultSource) -> dict[str, str]:
    return {"id": source.id, "name": without_control_characters(source.name)}


def _positions(points: Array) -> Element:
    within_180 = np.column_stack([wrap_longitude(points[:, 0]), points[:, 1]])
    return GML.posList(_numbers(within_180.ravel()))


def _depth_range(upper_depth_km: float, lower_depth_km: float) -> list[Element]:
    return [NRML.upperSeismoDepth(f"{upper_depth_km:g}"), NRML.lowerSeismoDepth(f"{lower_depth_km:g}")]


def _rupture_scaling(scaling_relation: str, aspect_ratio: float) -> list[Element]:
    return [NRML.magScaleRel(scaling_relation), NRML.ruptAspectRatio(f"{aspect_ratio:g}")]


def _numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value:.9g}" for value in values)
