"""The files of `export/`: one for each format, and notes.txt, which says what each of them lacks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from seisrate.catalog.classes.selection import with_classes
from seisrate.publish.exports import nrml
from seisrate.publish.exports.catalog import WRITERS, CatalogLabels, shortcomings
from seisrate.publish.exports.geopackage import write_zones
from seisrate.publish.exports.grid_files import WGS_84, write_forecast, write_raster
from seisrate.publish.exports.workbook import write_workbook
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.grid_areas import GridArea
from seisrate.publish.model.cap import Cap
from seisrate.publish.model.grid_sources import GridSource, NodeRates, cells_by_band
from seisrate.publish.model.region_names import written_region_names
from seisrate.publish.model.tables import grid_source
from seisrate.publish.results import ResultTables, StoredTables
from seisrate.publish.zone_table import zone_table
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS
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


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """Write a file as a stream."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)


def write_export(file_format: Format, path: Path, results: StoredTables, settings: ExportContext) -> list[str]:
    """Write the file of any format but `nrml`. Return the lines of notes.txt that say what it leaves out."""
    if file_format == "xlsx":
        notes = write_workbook(path, settings.title, results)
    elif file_format == "gpkg":
        write_zones(path, zone_table(results, settings.areas))
        notes = []
    else:
        events = results["declustered"]
        if results.has("classes"):
            events = with_classes(events, results["classes"])
        write_text(path, WRITERS[file_format](events, settings.labels))
        notes = shortcomings(events, file_format)
    return [f"{EXPORT_FILES[file_format]}: {note}" for note in notes]


def write_grid(
    file_format: Format, stem: Path, grid: GridArea, cells: pd.DataFrame, settings: ExportContext
) -> list[str]:
    """Write a grid in one format, to `stem` with the format's suffix. Return its lines of notes.txt."""
    path = stem.with_name(stem.name + {"csep": ".dat", "raster": ".asc", "nrml": ".xml"}[file_format])
    if file_format == "csep":
        notes = write_forecast(path, grid, cells, settings.export.csep or Csep())
    elif file_format == "raster":
        notes = [write_raster(path, grid, cells)]
        path.with_suffix(".prj").write_text(WGS_84, "ascii")
    else:
        source = GridSource.of(cells, grid, settings.export.nrml.m_min, Cap())
        by_band = cells_by_band(cells, grid)
        points = []
        for part in source.parts:
            nodes = NodeRates.of(by_band[part.band], source.m_start, Cap())
            points.append(nrml.multi_point_source(grid_source(source, part), nodes, factor=1))
        (region,) = written_region_names([grid.kind.tectonic_region]).values()
        by_region = {region: points} if points else {}
        write_text(path, nrml.source_model_xml(settings.title, by_region, source.events))
        notes = ["the logic tree does not use this file. Never add it to its fit's areas, which would count twice"]
        notes += source.notes()
    notes.append(f"its rates are of {KINDS_IN_WORDS[cells.events.iloc[0]]}")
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
