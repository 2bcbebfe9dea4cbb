"""The source model as the tables in `model/`. The export writes OpenQuake's files from them."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from seisrate.arrays import Array
from seisrate.earth.distances import wrap_longitude
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.model.backgrounds import BackgroundModel
from seisrate.publish.model.fault_sources import FaultSource
from seisrate.publish.model.fault_surfaces import SimpleSurface
from seisrate.publish.model.grid_sources import GridSource, node_rates
from seisrate.publish.model.source_model import MODEL_FILE, SourceModel
from seisrate.publish.model.source_tree import Branch, mean_in_bins
from seisrate.publish.model.tree_files import Choices, list_tree_files, tree_notes
from seisrate.study.export import Nrml
from seisrate.tables.frames import Piece, from_rows, stack_columns

# How OpenQuake sizes an area's ruptures: by Wells and Coppersmith (1994), at 1.5 times as long as wide.
_SCALING_RELATION = "WC1994"
_ASPECT_RATIO = 1.5
_USUAL_MESH_KM = 2.0


@dataclass(frozen=True)
class ModelSource:
    """One row of the table `model_sources`, which says what each field means."""

    source_id: str
    name: str
    kind: str
    tectonic_region: str
    rake: float
    alternative: str | None = None
    weight: float = 1.0
    geometry: str | None = None
    upper_depth_km: float = np.nan
    lower_depth_km: float = np.nan
    strike: float = np.nan
    dip: float = np.nan
    scaling_relation: str | None = None
    aspect_ratio: float = np.nan
    spacing_km: float = np.nan
    m_min: float = np.nan
    m_cap: float = np.nan


def model_tables(model: SourceModel, choices: Choices) -> dict[str, pd.DataFrame]:
    """Return the tables `model_files`, `model_sources`, `model_rates`, `model_job` and `model_notes`."""
    tree = list_tree_files(choices)
    files = [(MODEL_FILE, None, np.nan), *((file.name, file.alternative, file.weight) for file in tree)]

    # Each file's backgrounds, with the branches that their rates are the mean of, and a factor on those rates.
    own = [(MODEL_FILE, None, each, [Branch()], each.weight) for each in model.backgrounds]
    of_tree = [(file.name, file.alternative, file.background, file.branches, 1.0) for file in tree]

    sources: dict[tuple[str | None, str], ModelSource] = {}
    rates: list[Piece] = []
    for file_name, alternative, background, branches, factor in own + of_tree:
        for source, annual_rates in _background_sources(background, branches, factor, model.settings):
            sources[alternative, source.source_id] = replace(source, alternative=alternative, weight=background.weight)
            centres = source.m_min + BIN_WIDTH / 2 + BIN_WIDTH * np.arange(len(annual_rates))
            rates.append(_rate_rows(file_name, source.source_id, centres.round(9), annual_rates))
    for fault in model.faults.sources:
        sources[None, fault.id] = _fault_source(fault, model.settings)
        rates.append(_rate_rows(None, fault.id, fault.magnitudes, fault.annual_rates))

    longitude, latitude = _site(model)
    spacing_km = max(background.spacing_km for background in model.backgrounds)
    job = {"longitude": longitude, "latitude": latitude, "mesh_km": _mesh_km(model), "spacing_km": spacing_km}
    return {
        "model_files": pd.DataFrame(files, columns=["model_file", "alternative", "weight"]),
        "model_sources": from_rows("model_sources", list(sources.values())),
        "model_rates": stack_columns("model_rates", rates),
        "model_job": pd.DataFrame([job]),
        "model_notes": pd.DataFrame({"note": model.notes() + tree_notes(model, tree)}),
    }


def _rate_rows(file_name: str | None, source_id: str, magnitudes: Array, annual_rates: Array) -> Piece:
    return {"model_file": file_name, "source_id": source_id, "magnitude": magnitudes, "annual_rate": annual_rates}


def _background_sources(
    background: BackgroundModel, branches: Sequence[Branch], factor: float, settings: Nrml
) -> Iterator[tuple[ModelSource, Array]]:
    """Yield each source with its rate in each bin: the mean over some branches, times a factor."""
    job_spacing_km = background.spacing_km
    for fit_source in background.areas.sources:
        annual_rates = factor * mean_in_bins(fit_source.rates, branches)
        if not annual_rates.any():
            continue
        area = fit_source.area
        whole = _distributed_source(area.fit.name, "area", area.source_depths_km, area.tectonic_region, settings)
        for number, piece in enumerate(fit_source.pieces, start=1):
            source = replace(
                whole,
                source_id=fit_source.id if len(fit_source.pieces) == 1 else f"{fit_source.id}_{number}",
                geometry=json.dumps(piece.outline.tolist()),
                spacing_km=piece.own_spacing_km(job_spacing_km) or np.nan,
                m_min=fit_source.rates.m_start,
            )
            yield source, piece.share * annual_rates

    grid = background.grid
    if grid is not None and len(grid.cells):
        source = replace(grid_source(grid, settings), source_id=background.label)
        yield source, factor * node_rates(grid.cells, grid.m_start, grid.cap).sum(axis=0)


def grid_source(grid: GridSource, settings: Nrml) -> ModelSource:
    """Return a grid as one source. Its nodes stay in the table `cells`."""
    source = _distributed_source(grid.area.name, "grid", *grid.area.kind, settings)
    return replace(source, m_min=grid.m_start, m_cap=grid.cap if np.isfinite(grid.cap) else np.nan)


def _distributed_source(
    name: str, kind: str, depths_km: tuple[float, float], tectonic_region: str, settings: Nrml
) -> ModelSource:
    return ModelSource(
        source_id=kind,
        name=name,
        kind=kind,
        tectonic_region=tectonic_region,
        upper_depth_km=depths_km[0],
        lower_depth_km=depths_km[1],
        strike=settings.strike,
        dip=settings.dip,
        rake=settings.rake,
        scaling_relation=_SCALING_RELATION,
        aspect_ratio=_ASPECT_RATIO,
    )


def _fault_source(fault: FaultSource, settings: Nrml) -> ModelSource:
    source = ModelSource(fault.id, fault.name, "fault", settings.tectonic_region, fault.rake)
    floating = fault.floating
    if floating is not None:
        source = replace(source, scaling_relation=floating.scaling_relation, aspect_ratio=floating.aspect_ratio)
    surface = fault.surface
    if not isinstance(surface, SimpleSurface):
        return replace(source, geometry=json.dumps(surface.tolist()))
    return replace(
        source,
        geometry=json.dumps(surface.trace.tolist()),
        dip=surface.dip,
        upper_depth_km=surface.upper_depth_km,
        lower_depth_km=surface.lower_depth_km,
    )


def _site(model: SourceModel) -> tuple[float, float]:
    """Return a point where the first background has its highest rate, or else on the first fault."""
    background = model.backgrounds[0]
    longitude, latitude = 0.0, 0.0
    if background.areas.sources:
        busiest = max(background.areas.sources, key=lambda source: source.rates.in_bins().sum())
        largest = max(busiest.pieces, key=lambda piece: piece.share)
        longitude, latitude = shapely.Polygon(largest.outline).representative_point().coords[0]
    elif background.grid is not None and len(background.grid.cells):
        cells = background.grid.cells
        longitude, latitude = cells.loc[cells.annual_rate.idxmax(), ["longitude", "latitude"]]
    elif model.faults.sources:
        surface = model.faults.sources[0].surface
        longitude, latitude = surface.trace[0] if isinstance(surface, SimpleSurface) else surface[0, 0, :2]
    return float(wrap_longitude(np.array(longitude))), float(latitude)


def _mesh_km(model: SourceModel) -> float:
    """OpenQuake refuses a mesh that is coarser than a fault's smallest rupture."""
    least_km = min([_USUAL_MESH_KM, *(source.least_size_km for source in model.faults.sources)])
    return max(math.floor(least_km * 20) / 20, 0.05)
