"""The files that are handed to OpenQuake: the source model, one file for each branch of its tree, and a job."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from seisrate.earth.distances import wrap_longitude
from seisrate.paths import slug
from seisrate.publish.exports import nrml
from seisrate.publish.exports.backgrounds import BackgroundModel
from seisrate.publish.exports.fault_surfaces import SimpleSurface
from seisrate.publish.exports.openquake_job import PLACEHOLDER_MODEL, ground_motion_tree_xml, job_ini, source_tree_xml
from seisrate.publish.exports.source_model import MODEL_FILE, SourceModel
from seisrate.publish.exports.source_tree import Branch, describe_tree, list_branches
from seisrate.publish.safe_text import in_ascii
from seisrate.study.choices import Choice
from seisrate.study.export import BRANCH_FOLDER, GROUND_MOTION_TREE_FILE, JOB_FILE, SOURCE_TREE_FILE

_MOST_FILES = 100
_USUAL_MESH_KM = 2.0

Choices = Sequence[tuple[Choice, Sequence[BackgroundModel]]]
"""The backgrounds under each choice of magnitudes and declustering. The study's own comes first."""


@dataclass(frozen=True)
class TreeFile:
    """One branch of the tree: a whole source model."""

    name: str
    weight: float
    background: BackgroundModel
    branches: list[Branch]
    """Its fits have the mean rates of these."""


def list_tree_files(choices: Choices) -> list[TreeFile]:
    """Return a file for each choice, background and branch. Past 100 files, the branches become their mean."""
    files = []
    collapsed = []
    for number, (choice, backgrounds) in enumerate(choices):
        for background in backgrounds if choice.weight > 0 else []:
            labels = [f"alternative_{slug(choice.name)}" if number else "", background.label]
            weight = choice.weight * background.weight
            branches = list_branches(background.area_rates)
            collapsed.append(TreeFile(_file_name(*labels, "mean"), weight, background, branches))
            for branch in branches:
                name = _file_name(*labels, "" if background.grid else branch.name)
                files.append(TreeFile(name, weight * branch.weight, background, [branch]))
    return files if len(files) <= _MOST_FILES else collapsed


def _file_name(*labels: str) -> str:
    return f"{BRANCH_FOLDER}/{'-'.join(label for label in labels if label)}.xml"


def openquake_files(title: str, model: SourceModel, tree: Sequence[TreeFile]) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name within `export/`, and its content."""
    settings = model.settings
    faults = [(settings.tectonic_region, nrml.fault_source(fault)) for fault in model.faults.sources]
    sources = [source for each in model.backgrounds for source in each.elements([Branch()], each.weight, settings)]
    yield MODEL_FILE, nrml.source_model_xml(title, sources + faults)
    for file in tree:
        yield file.name, nrml.source_model_xml(title, file.background.elements(file.branches, 1, settings) + faults)
    yield SOURCE_TREE_FILE, source_tree_xml({file.name: file.weight for file in tree})

    regions = [region for file in tree for region in file.background.tectonic_regions]
    if faults or not regions:
        regions.append(settings.tectonic_region)
    yield GROUND_MOTION_TREE_FILE, ground_motion_tree_xml(regions)
    spacing_km = max(background.spacing_km for background in model.backgrounds)
    yield JOB_FILE, job_ini(title, _site(model), _mesh_km(model), spacing_km).encode()


def tree_notes(model: SourceModel, tree: Sequence[TreeFile]) -> list[str]:
    """Return the lines of notes.txt on the tree and the job."""
    notes = []
    for background in model.backgrounds:
        notes += describe_tree(background.area_rates, list_branches(background.area_rates))
    if any(len(file.branches) > 1 for file in tree):
        notes.append(f"it would have over {_MOST_FILES} files, so the branches of b and the maximum became their mean")
    regions = [model.settings.tectonic_region, *(name for each in model.backgrounds for name in each.tectonic_regions)]
    for region in regions:
        if not region.isascii():
            notes.append(f"the tectonic region '{region}' is written '{in_ascii(region)}', as OpenQuake needs ASCII")
    return [
        *(f"{SOURCE_TREE_FILE}: {note}" for note in dict.fromkeys(notes)),
        f"{JOB_FILE}: its site, and {PLACEHOLDER_MODEL} in {GROUND_MOTION_TREE_FILE}, are placeholders",
    ]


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
