"""The source model as the tables in `model/`. The export writes OpenQuake's files from them."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.hazard.sources.slab_bands import band_id
from seisrate.hazard.sources.zone_laws import USUAL_ASPECT_RATIO
from seisrate.publish.model.area_pieces import Piece as AreaPiece
from seisrate.publish.model.area_rates import BIN_WIDTH
from seisrate.publish.model.backgrounds import BackgroundModel
from seisrate.publish.model.fault_sources import FaultSource
from seisrate.publish.model.fault_surfaces import ComplexSurface, SimpleSurface
from seisrate.publish.model.given_sources import GivenSource, with_all_strikes
from seisrate.publish.model.grid_sources import GridPart, GridSource
from seisrate.publish.model.region_names import written_region_names
from seisrate.publish.model.source_model import MODEL_FILE, SourceModel
from seisrate.publish.model.source_tree import Branch, mean_in_bins
from seisrate.publish.model.tree_files import Choices, list_tree_files, tree_notes
from seisrate.publish.model.trial_job import job_notes, trial_job
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, KINDS_IN_WORDS, holds_dependent_events
from seisrate.study.export import JOB_FILE
from seisrate.study.site_hazard.source_kinds import SourceKind
from seisrate.tables.frames import Piece, from_rows, stack_columns
from seisrate.wording import some


@dataclass(frozen=True)
class ModelSource:
    """One row of the table `model_sources`, which says what each field means."""

    source_id: str
    name: str
    kind: str
    tectonic_region: str
    alternative: str | None = None
    weight: float = 1.0
    geometry: str | None = None
    upper_depth_km: float = np.nan
    lower_depth_km: float = np.nan
    rake: float = np.nan
    dip: float = np.nan
    mechanisms: str | None = None
    hypocentres: str | None = None
    scaling_relation: str | None = None
    aspect_ratio: float = np.nan
    spacing_km: float = np.nan
    m_min: float = np.nan
    m_cap: float = np.nan
    events: str | None = None


def model_tables(model: SourceModel, choices: Choices) -> dict[str, pd.DataFrame]:
    """Return the tables `model_files`, `model_sources`, `model_rates`, `model_job` and `model_notes`."""
    tree = list_tree_files(choices)
    files = [(MODEL_FILE, None, np.nan), *((file.name, file.alternative, file.weight) for file in tree)]

    # Each file's backgrounds, with the branches that their rates are the mean of, and a factor on those rates.
    own = [(MODEL_FILE, None, each, [Branch()], each.weight) for each in model.backgrounds]
    of_tree = [(file.name, file.alternative, file.background, file.branches, 1.0) for file in tree]

    job = trial_job(model)
    sources: dict[tuple[str | None, str], ModelSource] = {}
    rates: list[Piece] = []
    for file_name, alternative, background, branches, factor in own + of_tree:
        for source, annual_rates in _background_sources(background, branches, factor, job.spacing_km):
            sources[alternative, source.source_id] = replace(source, alternative=alternative, weight=background.weight)
            rates.append(_binned_rate_rows(file_name, source, annual_rates))
    for given in model.given.sources:
        for source, share in _by_piece(_given_source(given), given.pieces, job.spacing_km):
            sources[None, source.source_id] = source
            rates.append(_binned_rate_rows(None, source, share * given.annual_rates))
    faults = model.faults.sources
    for fault in faults:
        sources[None, fault.id] = _fault_source(fault, model.settings.tectonic_region)
    if faults:
        ids = np.repeat([fault.id for fault in faults], [len(fault.magnitudes) for fault in faults])
        magnitudes = np.concatenate([fault.magnitudes for fault in faults])
        rates.append(_rate_rows(None, ids, magnitudes, np.concatenate([fault.annual_rates for fault in faults])))

    model_sources = from_rows("model_sources", list(sources.values()))
    model_rates = stack_columns("model_rates", rates)
    kind_by_id = {source.source_id: source.events for source in sources.values()}
    written = written_region_names(model_sources.tectonic_region.unique())
    notes = model.notes() + _notes_on_kinds(model_sources) + tree_notes(model, tree) + job_notes(model, job)
    for region, name in written.items():
        if name != region:
            notes.append(f"{MODEL_FILE}: the tectonic region '{region}' is written '{name}', for OpenQuake's sake")
    return {
        "model_files": pd.DataFrame(files, columns=["model_file", "alternative", "weight"]),
        "model_sources": model_sources.assign(tectonic_region=model_sources.tectonic_region.map(written)),
        "model_rates": model_rates.assign(events=model_rates.source_id.map(kind_by_id)),
        "model_job": from_rows("model_job", [job]),
        "model_notes": pd.DataFrame({"note": notes}),
    }


def _rate_rows(file_name: str | None, source_id: str | Array, magnitudes: Array, annual_rates: Array) -> Piece:
    return {"model_file": file_name, "source_id": source_id, "magnitude": magnitudes, "annual_rate": annual_rates}


def _notes_on_kinds(model_sources: pd.DataFrame) -> list[str]:
    """Return the lines of notes.txt that say which sources are of mainshocks, and which of all earthquakes."""
    notes = []
    for kind, names in model_sources.groupby("events", sort=False).name.unique().items():
        whose = some([f"'{name}'" for name in names], 30)
        notes.append(f"{MODEL_FILE}: the rates of {whose} are of {KINDS_IN_WORDS[kind]}")
    if holds_dependent_events(model_sources.events):
        notes.append(f"{JOB_FILE}: its hazard {CLUSTERED_NOTE}")
    return notes


def _binned_rate_rows(file_name: str | None, source: ModelSource, annual_rates: Array) -> Piece:
    centres = source.m_min + BIN_WIDTH / 2 + BIN_WIDTH * np.arange(len(annual_rates))
    return _rate_rows(file_name, source.source_id, centres.round(9), annual_rates)


def _background_sources(
    background: BackgroundModel, branches: Sequence[Branch], factor: float, job_spacing_km: float
) -> Iterator[tuple[ModelSource, Array]]:
    """Yield each source with its rate in each bin: the mean over some branches, times a factor."""
    for fit_source in background.areas.sources:
        annual_rates = factor * mean_in_bins(fit_source.rates, branches)
        if not annual_rates.any():
            continue
        whole = _distributed_source(fit_source.area.fit.name, "area", fit_source.kind)
        whole = replace(
            whole, source_id=fit_source.id, m_min=fit_source.rates.m_start, events=fit_source.area.fit.kind_of_events
        )
        for source, share in _by_piece(whole, fit_source.pieces, job_spacing_km):
            yield source, share * annual_rates

    for number, grid in enumerate(background.grids, start=1):
        source_id = background.label if len(background.grids) == 1 else f"{background.label}_grid{number}"
        for part in grid.parts:
            yield grid_source(grid, part, source_id), factor * part.annual_rates


def _by_piece(
    whole: ModelSource, pieces: Sequence[AreaPiece], job_spacing_km: float
) -> Iterator[tuple[ModelSource, float]]:
    """Yield a source for each piece of an area, with its share of the rate."""
    for number, piece in enumerate(pieces, start=1):
        source = replace(
            whole,
            source_id=whole.source_id if len(pieces) == 1 else f"{whole.source_id}_{number}",
            geometry=json.dumps(piece.outline.tolist()),
            spacing_km=piece.own_spacing_km(job_spacing_km) or np.nan,
        )
        yield source, piece.share


def _given_source(given: GivenSource) -> ModelSource:
    return replace(
        _distributed_source(given.name, "given_zone", given.kind),
        source_id=given.id,
        aspect_ratio=given.aspect_ratio,
        m_min=given.m_start,
    )


def grid_source(grid: GridSource, part: GridPart, source_id: str = "grid") -> ModelSource:
    """Return a grid, or its band of a slab, as one source. Its nodes stay in the table `cells`."""
    m_cap = grid.cap.magnitude if np.isfinite(grid.cap.magnitude) else np.nan
    source = _distributed_source(grid.area.name, "grid", part.kind)
    return replace(source, source_id=band_id(source_id, part.band), m_min=grid.m_start, m_cap=m_cap, events=grid.events)


def _distributed_source(name: str, source_type: str, kind: SourceKind) -> ModelSource:
    return ModelSource(
        source_id=source_type,
        name=name,
        kind=source_type,
        tectonic_region=kind.tectonic_region,
        upper_depth_km=kind.upper_depth_km,
        lower_depth_km=kind.lower_depth_km,
        mechanisms=json.dumps(with_all_strikes(kind.mechanisms)),
        hypocentres=json.dumps(kind.hypocentres),
        scaling_relation=kind.scaling,
        aspect_ratio=USUAL_ASPECT_RATIO,
    )


def _fault_source(fault: FaultSource, tectonic_region: str) -> ModelSource:
    surface = fault.surface
    if isinstance(surface, SimpleSurface):
        points, dip, depths_km = surface.trace, surface.dip, (surface.upper_depth_km, surface.lower_depth_km)
    else:
        points, dip, depths_km = (
            surface.edges if isinstance(surface, ComplexSurface) else surface,
            np.nan,
            (np.nan, np.nan),
        )
    return ModelSource(
        source_id=fault.id,
        name=fault.name,
        kind="curved_fault" if fault.is_curved else "fault",
        tectonic_region=fault.tectonic_region or tectonic_region,
        rake=fault.rake,
        geometry=json.dumps(points.tolist()),
        events=fault.events,
        dip=dip,
        upper_depth_km=depths_km[0],
        lower_depth_km=depths_km[1],
        scaling_relation=fault.floating.scaling_relation if fault.floating else None,
        aspect_ratio=fault.floating.aspect_ratio if fault.floating else np.nan,
    )
