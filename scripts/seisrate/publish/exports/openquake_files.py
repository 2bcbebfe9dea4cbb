"""The files that are handed to OpenQuake, from the tables in `model/`: each source model, two trees and a job."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields

import pandas as pd

from seisrate.hazard.sources.slab_bands import band_in_id
from seisrate.publish.exports import nrml
from seisrate.publish.exports.openquake_job import ground_motion_tree_xml, job_ini, source_tree_xml
from seisrate.publish.model.cap import Cap
from seisrate.publish.model.grid_sources import NodeRates
from seisrate.publish.model.region_names import written_region_names
from seisrate.publish.model.tables import ModelSource
from seisrate.publish.results import ResultTables
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, holds_dependent_events, joint_kind
from seisrate.study.export import GROUND_MOTION_TREE_FILE, JOB_FILE, SOURCE_TREE_FILE

ReadCells = Callable[[str, str], Mapping[int | None, pd.DataFrame]]
"""Takes an alternative's name, or "" for the study's own choice, and a grid's. Returns its `cells_by_band`."""


def openquake_files(
    title: str, results: ResultTables, read_cells: ReadCells, usual_region: str
) -> Iterator[tuple[str, nrml.Text]]:
    """Yield each file's name within `export/`, and its text. `usual_region` is that of a model that has no source."""
    table = results["model_sources"].fillna({"alternative": ""})
    sources = list(map(ModelSource, *(table[field.name].tolist() for field in fields(ModelSource))))
    by_id = {(source.alternative, source.source_id): source for source in sources}
    rates = results["model_rates"]
    in_every_file = _sources_in_every_file(sources, rates[rates.model_file.isna()])
    kinds_in_every_file = rates.events[rates.model_file.isna()].unique().tolist()
    rates = rates[rates.model_file.notna()]
    cap = Cap.of(results["cap"])

    regions: list[str] = []
    for file in results["model_files"].fillna({"alternative": ""}).itertuples():
        is_branch = pd.notna(file.weight)
        by_region: dict[str, list[nrml.Text]] = defaultdict(list)
        file_rates = rates[rates.model_file == file.model_file]
        for source_id, its_rates in file_rates.groupby("source_id", sort=False):
            source = by_id[file.alternative, source_id]
            if source.kind == "grid":
                text = _grid_source(source, read_cells, cap, factor=1 if is_branch else source.weight)
            else:
                text = nrml.area_source(source, its_rates.annual_rate.to_numpy())
            by_region[source.tectonic_region].append(text)
        for region, texts in in_every_file.items():
            by_region[region].append(texts)
        if is_branch:
            regions += by_region
        events = joint_kind([*file_rates.events.unique(), *kinds_in_every_file])
        yield file.model_file, nrml.source_model_xml(title, by_region, events)

    branches = results["model_files"].dropna(subset="weight")
    yield SOURCE_TREE_FILE, [source_tree_xml(dict(zip(branches.model_file, branches.weight, strict=True)))]
    regions = list(dict.fromkeys(regions or written_region_names([usual_region]).values()))
    yield GROUND_MOTION_TREE_FILE, [ground_motion_tree_xml(regions)]
    job = results["model_job"].iloc[0]
    caution = f"# This hazard {CLUSTERED_NOTE}.\n" if holds_dependent_events(table.events) else ""
    site = (job.longitude, job.latitude)
    yield JOB_FILE, [caution, job_ini(title, site, job.mesh_km, job.spacing_km, job.curved_mesh_km)]


def _grid_source(source: ModelSource, read_cells: ReadCells, cap: Cap, factor: float) -> Iterator[str]:
    """The nodes are read only when their turn comes, so that one grid at a time is in memory."""
    cells = read_cells(source.alternative or "", source.name)[band_in_id(source.source_id)]
    grid = NodeRates.of(cells, source.m_min, cap if pd.notna(source.m_cap) else Cap())
    yield from nrml.multi_point_source(source, grid, factor)


def _sources_in_every_file(sources: list[ModelSource], rates: pd.DataFrame) -> dict[str, list[str]]:
    """Return the text of each fault and given zone, by tectonic region."""
    rows_by_id = rates.groupby("source_id", sort=False).indices
    magnitudes = rates.magnitude.to_numpy()
    annual_rates = rates.annual_rate.to_numpy()
    by_region = defaultdict(list)
    for source in sources:
        if source.kind in ("fault", "curved_fault"):
            rows = rows_by_id[source.source_id]
            by_region[source.tectonic_region].append(nrml.fault_source(source, magnitudes[rows], annual_rates[rows]))
        elif source.kind == "given_zone":
            by_region[source.tectonic_region] += nrml.area_source(source, annual_rates[rows_by_id[source.source_id]])
    return by_region
