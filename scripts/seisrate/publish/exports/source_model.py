"""What is handed to OpenQuake: the source model, its logic tree and a job, with an account of the rate in them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from seisrate.earth.distances import wrap_longitude
from seisrate.publish.exports import nrml
from seisrate.publish.exports.area_pieces import job_spacing_km
from seisrate.publish.exports.area_sources import AreaSources, area_sources
from seisrate.publish.exports.fault_sources import FaultSources, fault_sources
from seisrate.publish.exports.fault_surfaces import SimpleSurface
from seisrate.publish.exports.openquake_job import PLACEHOLDER_MODEL, ground_motion_tree_xml, job_ini, source_tree_xml
from seisrate.publish.exports.source_tree import Branch, describe_tree, list_branches
from seisrate.publish.fit_areas import FitArea, require_named
from seisrate.publish.results import Results
from seisrate.study.export import BRANCH_FOLDER, EXPORT_FILES, GROUND_MOTION_TREE_FILE, JOB_FILE, SOURCE_TREE_FILE, Nrml
from seisrate.study.faults import Background
from seisrate.wording import counted, some

_MODEL_FILE = EXPORT_FILES["nrml"]
_USUAL_MESH_KM = 2.0
_MOST_REASONS = 3


@dataclass(frozen=True)
class SourceModel:
    """The sources of a study."""

    areas: AreaSources
    faults: FaultSources
    settings: Nrml

    @classmethod
    def of(
        cls, results: Results, areas: Sequence[FitArea], background: Background | None, settings: Nrml
    ) -> "SourceModel":
        """Return the sources of a build's fits and faults."""
        require_named(areas, settings.fits or [], "export.nrml.fits")
        return cls(area_sources(results, areas, background, settings), fault_sources(results, settings.m_min), settings)

    @property
    def branches(self) -> list[Branch]:
        """Those of the logic tree."""
        return list_branches([source.rates for source in self.areas.sources])

    def files(self, title: str) -> Iterator[tuple[str, bytes]]:
        """Yield each file's name within `export/`, and its content."""
        yield _MODEL_FILE, self._model_xml(title, Branch())
        weights_by_file = {}
        for branch in self.branches:
            name = f"{BRANCH_FOLDER}/{branch.name}.xml"
            weights_by_file[name] = branch.weight
            yield name, self._model_xml(f"{title}, {branch.name}", branch)
        yield SOURCE_TREE_FILE, source_tree_xml(weights_by_file)

        regions = [source.area.tectonic_region for source in self.areas.sources]
        if self.faults.sources or not regions:
            regions.append(self.settings.tectonic_region)
        yield GROUND_MOTION_TREE_FILE, ground_motion_tree_xml(list(dict.fromkeys(regions)))
        yield JOB_FILE, job_ini(title, self._site(), self._mesh_km(), self._spacing_km()).encode()

    def _model_xml(self, title: str, branch: Branch) -> bytes:
        sources = []
        for area in self.areas.sources:
            annual_rates = area.rates.in_bins(branch.b_sigmas, branch.part_of_maxima)
            if annual_rates.any():
                sources += [
                    (area.area.tectonic_region, each)
                    for each in nrml.area_sources(area, annual_rates, self.settings, self._spacing_km())
                ]
        sources += [(self.settings.tectonic_region, nrml.fault_source(fault)) for fault in self.faults.sources]
        return nrml.source_model_xml(title, sources)

    def _site(self) -> tuple[float, float]:
        """Return a point in the area that has the highest rate, or else on the first fault."""
        longitude, latitude = 0.0, 0.0
        if self.areas.sources:
            busiest = max(self.areas.sources, key=lambda source: source.rates.in_bins().sum())
            largest = max(busiest.pieces, key=lambda piece: piece.share)
            longitude, latitude = shapely.Polygon(largest.outline).representative_point().coords[0]
        elif self.faults.sources:
            surface = self.faults.sources[0].surface
            longitude, latitude = surface.trace[0] if isinstance(surface, SimpleSurface) else surface[0, 0, :2]
        return float(wrap_longitude(np.array(longitude))), float(latitude)

    def _spacing_km(self) -> float:
        return job_spacing_km([piece for source in self.areas.sources for piece in source.pieces])

    def _mesh_km(self) -> float:
        """OpenQuake refuses a mesh that is coarser than a fault's smallest rupture."""
        least_km = min([_USUAL_MESH_KM, *(source.least_size_km for source in self.faults.sources)])
        return max(math.floor(least_km * 20) / 20, 0.05)

    def notes(self) -> list[str]:
        """Return the lines of notes.txt."""
        notes = self.areas.notes + self.faults.notes
        if not self.areas.sources and not self.faults.sources:
            notes.append("it holds no source")
        tree_notes = describe_tree([source.rates for source in self.areas.sources], self.branches)
        return [
            *(f"{_MODEL_FILE}: {note}" for note in notes),
            *(f"{SOURCE_TREE_FILE}: {note}" for note in tree_notes),
            f"{JOB_FILE}: its site, and {PLACEHOLDER_MODEL} in {GROUND_MOTION_TREE_FILE}, are placeholders",
        ]

    def summary_line(self) -> str:
        """Return what a run says of the source model."""
        fault_count = len({source.name for source in self.faults.sources})
        line = f"The source model holds {self._share_in_words()} of the fitted and fault rate"
        if self.settings.m_min is not None:
            line += f" from M {self.settings.m_min:g}"
        line += f", in {counted(len(self.areas.sources), 'area')} and {counted(fault_count, 'fault')}"
        if self.settings.fits is not None:
            line += "; only the fits under `export.nrml.fits` count"
        return line

    def warnings(self) -> list[str]:
        """Return a warning if any of the rate was left out, and any on what counts twice."""
        names_by_reason: dict[str, list[str]] = {}
        for name, reason in (self.areas.left_out | self.faults.left_out).items():
            names_by_reason.setdefault(reason, []).append(name)
        if not names_by_reason:
            return self.areas.warnings
        reasons = [f"{some(names)} ({reason})" for reason, names in names_by_reason.items()]
        warning = (
            f"only {self._share_in_words()} of the fitted and fault rate reached {_MODEL_FILE}, so a hazard "
            f"from it may be too low. It leaves out {some(reasons, _MOST_REASONS)}. export/notes.txt lists all"
        )
        return [warning, *self.areas.warnings]

    def _share_in_words(self) -> str:
        """Only the whole is 100%."""
        if not self.areas.left_out and not self.faults.left_out:
            return "100%"
        reached = sum(source.rates.in_bins().sum() for source in self.areas.sources)
        reached += sum(source.annual_rates.sum() for source in self.faults.sources)
        share = reached / (reached + self.areas.rate_left_out + self.faults.rate_left_out)
        return f"{min(round(share * 100, 1), 99.9):.1f}%"
