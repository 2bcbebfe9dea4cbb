"""The files that are handed to OpenQuake, from the tables in `model/`: each source model, two trees and a job."""

from collections.abc import Iterator, Mapping

import pandas as pd

from seisrate.publish.exports import nrml
from seisrate.publish.exports.openquake_job import ground_motion_tree_xml, job_ini, source_tree_xml
from seisrate.publish.model.tables import ModelSource
from seisrate.publish.results import ResultTables
from seisrate.study.export import GROUND_MOTION_TREE_FILE, JOB_FILE, SOURCE_TREE_FILE


def openquake_files(
    title: str, results: ResultTables, cells: Mapping[str, pd.DataFrame], usual_region: str
) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name within `export/`, and its content.

    `cells` has that table under each alternative whose sources include a grid, with "" for the study's own choice.
    `usual_region` is the tectonic region of a model that has no source.
    """
    sources = [ModelSource(**row) for row in results["model_sources"].fillna({"alternative": ""}).to_dict("records")]
    faults = {source.source_id: source for source in sources if source.kind == "fault"}
    backgrounds = {(source.alternative, source.source_id): source for source in sources if source.kind != "fault"}
    rates = results["model_rates"]

    fault_elements = []
    for source_id, rows in rates[rates.model_file.isna()].groupby("source_id", sort=False):
        element = nrml.fault_source(faults[source_id], rows.magnitude.to_numpy(), rows.annual_rate.to_numpy())
        fault_elements.append((faults[source_id].tectonic_region, element))

    regions = []
    for file in results["model_files"].fillna({"alternative": ""}).itertuples():
        is_branch = pd.notna(file.weight)
        elements = []
        for source_id, rows in rates[rates.model_file == file.model_file].groupby("source_id", sort=False):
            source = backgrounds[file.alternative, source_id]
            if source.kind == "grid":
                nodes = cells[file.alternative][cells[file.alternative].grid == source.name]
                element = nrml.multi_point_source(source, nodes, factor=1 if is_branch else source.weight)
            else:
                element = nrml.area_source(source, rows.annual_rate.to_numpy())
            elements.append((source.tectonic_region, element))
        if is_branch:
            regions += [region for region, _ in elements]
        yield file.model_file, nrml.source_model_xml(title, elements + fault_elements)

    branches = results["model_files"].dropna(subset="weight")
    yield SOURCE_TREE_FILE, source_tree_xml(dict(zip(branches.model_file, branches.weight, strict=True)))
    regions += [region for region, _ in fault_elements]
    yield GROUND_MOTION_TREE_FILE, ground_motion_tree_xml(regions or [usual_region])
    job = results["model_job"].iloc[0]
    yield JOB_FILE, job_ini(title, (job.longitude, job.latitude), job.mesh_km, job.spacing_km).encode()
