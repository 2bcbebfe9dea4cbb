"""The files of `export/`: one for each format, and notes.txt, which says what each of them lacks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seisrate.publish.exports import nrml
from seisrate.publish.exports.catalog import WRITERS, CatalogLabels, shortcomings
from seisrate.publish.exports.geopackage import write_zones
from seisrate.publish.exports.grid_files import WGS_84, write_forecast, write_raster
from seisrate.publish.exports.workbook import workbook
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.model.grid_sources import GridSource
from seisrate.publish.model.tables import grid_source
from seisrate.publish.results import ResultTables
from seisrate.publish.zone_table import zone_table
from seisrate.study.export import EXPORT_FILES, GRID_FOLDER, Csep, Export, Format


@dataclass(frozen=True)
class ExportContext:
    """What the exports need from the study, besides its tables."""

    study_name: str
    labels: CatalogLabels
    areas: Sequence[FitArea]
    export: Export

    @property
    def title(self) -> str:
        """The title of the workbook and of the source model."""
        if self.labels.is_simulated:
            return f"{self.study_name} (simulated catalogs)"
        return self.study_name


def write_export(file_format: Format, path: Path, results: ResultTables, settings: ExportContext) -> list[str]:
    """Write the file of any format but `nrml`. Return the lines of notes.txt that say what it leaves out."""
    if file_format == "xlsx":
        content, notes = workbook(settings.title, results)
        path.write_bytes(content)
    elif file_format == "gpkg":
        write_zones(path, zone_table(results, settings.areas))
        notes = []
    else:
        events = results["declustered"]
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(WRITERS[file_format](events, settings.labels))
        notes = shortcomings(events, file_format)
    return [f"{EXPORT_FILES[file_format]}: {note}" for note in notes]


def write_grid(
    file_format: Format, stem: Path, grid: GridArea, results: ResultTables, settings: ExportContext
) -> list[str]:
    """Write a grid in one format, to `stem` with the format's suffix. Return its lines of notes.txt."""
    cells = results.of("cells", "grid", grid.name)
    path = stem.with_name(stem.name + {"csep": ".dat", "raster": ".asc", "nrml": ".xml"}[file_format])
    if file_format == "csep":
        notes = write_forecast(path, grid, cells, settings.export.csep or Csep())
    elif file_format == "raster":
        notes = [write_raster(path, grid, cells)]
        path.with_suffix(".prj").write_text(WGS_84, "ascii")
    else:
        source = GridSource.of(results, grid, settings.export.nrml.m_min)
        elements = []
        if len(source.cells):
            points = nrml.multi_point_source(grid_source(source, settings.export.nrml), cells, factor=1)
            elements.append((grid.kind.tectonic_region, points))
        path.write_bytes(nrml.source_model_xml(settings.title, elements))
        notes = ["the logic tree does not use this file. Never add it to its fit's areas, which would count twice"]
        notes += source.notes()
    return [f"{GRID_FOLDER}/{path.name}: {note}" for note in notes]


def notes_text(notes: list[str], results: ResultTables, settings: ExportContext) -> str:
    """Return the text of notes.txt: what holds for all the files, and then the notes on each."""
    lines = []
    if settings.labels.is_simulated:
        lines.append("The catalogs are simulated.")
    if results.has("declustered"):
        lines.append("The catalog files hold every event, dependent or not, each with its role.")
    lines += notes
    if not lines:
        lines.append("Nothing was left out.")
    return "\n".join(lines) + "\n"
