"""Area, grid and fault sources written in NRML 0.5, the XML that OpenQuake reads.

A source is yielded as pieces of text, so that neither a large grid nor a whole model is ever in memory as XML.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.distances import wrap_longitude
from seisrate.publish.exports.text_columns import joined, seven_figures, shortest_decimals
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.model.grid_sources import NodeRates
from seisrate.publish.model.tables import ModelSource
from seisrate.publish.safe_text import without_control_characters
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS

NRML_NAMESPACE = "http://openquake.org/xmlns/nrml/0.5"
GML_NAMESPACE = "http://www.opengis.net/gml"

Text = Iterable[str]
"""XML, in pieces."""

_CORNERS = ("topLeft", "topRight", "bottomLeft", "bottomRight")
_WEIGHT_DECIMALS = 7


def source_model_xml(title: str, sources_by_region: Mapping[str, Iterable[Text]], events: str | None) -> Iterator[str]:
    """Yield a source model, with a group for each tectonic region. `events` is what its fitted rates are of."""
    yield "<?xml version='1.0' encoding='UTF-8'?>\n"
    if events is not None:
        yield f"<!-- The rates that rest on a catalog are of {KINDS_IN_WORDS[events]}. -->\n"
    yield f'<nrml xmlns="{NRML_NAMESPACE}" xmlns:gml="{GML_NAMESPACE}">\n'
    yield f"  <sourceModel name={_quoted(title)}>\n"
    for region, sources in sources_by_region.items():
        yield f"    <sourceGroup tectonicRegion={_quoted(region)}>\n"
        for source in sources:
            yield from source
        yield "    </sourceGroup>\n"
    yield "  </sourceModel>\n</nrml>\n"


def area_source(source: ModelSource, annual_rates: Array) -> Iterator[str]:
    """Yield one polygon's source."""
    own_spacing = "" if np.isnan(source.spacing_km) else f' discretization="{source.spacing_km:g}"'
    yield f"""\
      <areaSource {_identity(source)}>
        <areaGeometry{own_spacing}>
          <gml:Polygon>
            <gml:exterior>
              <gml:LinearRing>
                <gml:posList>{_positions(source)}</gml:posList>
              </gml:LinearRing>
            </gml:exterior>
          </gml:Polygon>
          {_depth_range(source)}
        </areaGeometry>
        {_rupture_scaling(source)}
        <incrementalMFD minMag="{_first_bin_centre(source)}" binWidth="{BIN_WIDTH}">
          <occurRates>{_numbers(annual_rates)}</occurRates>
        </incrementalMFD>
        {_planes_and_depths(source)}
      </areaSource>
"""


def multi_point_source(source: ModelSource, grid: NodeRates, factor: float) -> Iterator[str]:
    """Yield a grid as one source of many points, with its rates times a factor.

    Each node's bins are written out. OpenQuake would round the limits of a Gutenberg-Richter law to its bins.
    """
    yield f"""\
      <multiPointSource {_identity(source)}>
        <multiPointGeometry>
          <gml:posList>"""
    yield from _spaced(shortest_decimals(nodes[["longitude", "latitude"]].to_numpy().ravel()) for nodes in grid.nodes())
    yield f"""</gml:posList>
          {_depth_range(source)}
        </multiPointGeometry>
        {_rupture_scaling(source)}
        <multiMFD kind="incrementalMFD" size="{grid.node_count}">
          <bin_width>{BIN_WIDTH}</bin_width>
          <min_mag>{_first_bin_centre(source)}</min_mag>
          <occurRates>"""
    yield from _spaced(seven_figures(factor * rates[rates > 0]) for rates in grid.in_bins())
    yield "</occurRates>\n          <lengths>"
    yield from _spaced(shortest_decimals((rates > 0).sum(axis=1)) for rates in grid.in_bins())
    yield f"""</lengths>
        </multiMFD>
        {_planes_and_depths(source)}
      </multiPointSource>
"""


def _spaced(columns: Iterable[pd.Series]) -> Iterator[str]:
    for number, words in enumerate(columns):
        yield (" " if number else "") + joined(words)


def _planes_and_depths(source: ModelSource) -> str:
    mechanisms = json.loads(source.mechanisms or "[]")
    hypocentres = json.loads(source.hypocentres or "[]")
    lines = ["<nodalPlaneDist>"]
    for (strike, dip, rake, _), weight in zip(mechanisms, exact_weights([row[-1] for row in mechanisms]), strict=True):
        angles = f'strike="{round(strike, 3) % 360:g}" dip="{dip:g}" rake="{_rake(rake)}"'
        lines.append(f'  <nodalPlane probability="{weight:.7g}" {angles}/>')
    lines += ["</nodalPlaneDist>", "<hypoDepthDist>"]
    for (depth_km, _), weight in zip(hypocentres, exact_weights([row[-1] for row in hypocentres]), strict=True):
        lines.append(f'  <hypoDepth probability="{weight:.7g}" depth="{depth_km:g}"/>')
    return "\n        ".join([*lines, "</hypoDepthDist>"])


def exact_weights(weights: Iterable[float]) -> Array:
    """Return weights to seven decimals, with the heaviest changed so that they sum to exactly 1, as OpenQuake needs."""
    rounded = np.round(list(weights), _WEIGHT_DECIMALS).astype(float)
    rounded[rounded.argmax()] += 1 - rounded.sum()
    return rounded


def fault_source(source: ModelSource, magnitudes: Array, annual_rates: Array) -> str:
    """Return a fault's source: one whose ruptures float, or one that breaks whole."""
    tag = "complexFaultSource" if source.kind == "curved_fault" else "simpleFaultSource"
    if source.kind == "curved_fault":
        geometry = _complex_geometry(json.loads(source.geometry or "[]"))
    elif np.isnan(source.dip):
        geometry = "\n".join(_planar_surface(corners) for corners in json.loads(source.geometry or "[]"))
    else:
        geometry = f"""\
        <simpleFaultGeometry>
          <gml:LineString>
            <gml:posList>{_positions(source)}</gml:posList>
          </gml:LineString>
          <dip>{source.dip:.6g}</dip>
          {_depth_range(source)}
        </simpleFaultGeometry>"""
    rates_and_rake = f"""\
        <arbitraryMFD>
          <occurRates>{_numbers(annual_rates)}</occurRates>
          <magnitudes>{_numbers(magnitudes)}</magnitudes>
        </arbitraryMFD>
        <rake>{_rake(source.rake)}</rake>"""
    if isinstance(source.scaling_relation, str):
        return f"""\
      <{tag} {_identity(source)}>
{geometry}
        {_rupture_scaling(source)}
{rates_and_rake}
      </{tag}>
"""
    return f"""\
      <characteristicFaultSource {_identity(source)}>
{rates_and_rake}
        <surface>
{geometry}
        </surface>
      </characteristicFaultSource>
"""


def _rake(rake: float) -> str:
    """A rake of −180 is the same slip as 180, which is the only one that OpenQuake takes."""
    return "180" if f"{rake:g}" == "-180" else f"{rake:g}"


def _complex_geometry(edges: list[list[list[float]]]) -> str:
    tags = ["faultTopEdge", *["intermediateEdge"] * (len(edges) - 2), "faultBottomEdge"]
    lines = ["<complexFaultGeometry>"]
    for tag, edge in zip(tags, edges, strict=True):
        positions = f"<gml:posList>{_numbers(np.ravel(edge))}</gml:posList>"
        lines.append(f"  <{tag}><gml:LineString>{positions}</gml:LineString></{tag}>")
    return "\n".join(f"        {line}" for line in [*lines, "</complexFaultGeometry>"])


def _planar_surface(corners: list[list[float]]) -> str:
    lines = ["<planarSurface>"]
    for tag, (longitude, latitude, depth_km) in zip(_CORNERS, corners, strict=True):
        lines.append(f'  <{tag} lon="{longitude:.7f}" lat="{latitude:.7f}" depth="{depth_km:.5f}"/>')
    return "\n".join(f"        {line}" for line in [*lines, "</planarSurface>"])


def _quoted(name: str) -> str:
    """Return a user's text as the value of an attribute."""
    entities = {'"': "&quot;", "'": "&apos;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
    return f'"{escape(without_control_characters(name), entities)}"'


def _identity(source: ModelSource) -> str:
    return f"id={_quoted(source.source_id)} name={_quoted(source.name)}"


def _first_bin_centre(source: ModelSource) -> str:
    return f"{source.m_min + BIN_WIDTH / 2:.6g}"


def _positions(source: ModelSource) -> str:
    points = np.array(json.loads(source.geometry or "[]"))
    if np.abs(points[:, 0]).max() > 180:
        points[:, 0] = wrap_longitude(points[:, 0])
    return _numbers(points.ravel())


def _depth_range(source: ModelSource) -> str:
    return (
        f"<upperSeismoDepth>{source.upper_depth_km:g}</upperSeismoDepth>\n"
        f"          <lowerSeismoDepth>{source.lower_depth_km:g}</lowerSeismoDepth>"
    )


def _rupture_scaling(source: ModelSource) -> str:
    return (
        f"<magScaleRel>{source.scaling_relation}</magScaleRel>\n"
        f"        <ruptAspectRatio>{source.aspect_ratio:g}</ruptAspectRatio>"
    )


def _numbers(values: Array) -> str:
    return " ".join([f"{value:.9g}" for value in values.tolist()])
