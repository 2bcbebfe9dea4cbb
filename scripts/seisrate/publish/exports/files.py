"""The files of `export/`: one for each format, and notes.txt, which says what each of them lacks."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from seisrate.publish.exports.area_sources import Volume, area_sources
from seisrate.publish.exports.catalog import WRITERS, CatalogLabels, shortcomings
from seisrate.publish.exports.fault_sources import fault_sources
from seisrate.publish.exports.nrml import source_model_xml
from seisrate.publish.exports.workbook import workbook
from seisrate.publish.results import Results
from seisrate.study.export import EXPORT_FILES, Format, Nrml
from seisrate.study.faults import Background
from seisrate.wording import counted


@dataclass(frozen=True)
class ExportSettings:
    """What the exports need from the study, besides its tables."""

    study_name: str
    labels: CatalogLabels
    areas: Mapping[str, Volume]
    """The region and the depths of each fit, by the fit's name. Only the source model uses them."""
    background: Background | None
    nrml: Nrml

    @property
    def title(self) -> str:
        """The title of the workbook and of the source model."""
        if self.labels.is_simulated:
            return f"{self.study_name} (simulated catalogs)"
        return self.study_name


def write_export(file_format: Format, path: Path, results: Results, settings: ExportSettings) -> list[str]:
    """Write the file of one format. Return the lines of notes.txt that say what it leaves out or simplifies."""
    if file_format == "xlsx":
        content, notes = workbook(settings.title, results)
        path.write_bytes(content)
    elif file_format == "nrml":
        content, notes = source_model(results, settings)
        path.write_bytes(content)
    else:
        events = results["declustered"]
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(WRITERS[file_format](events, settings.labels))
        notes = shortcomings(events, file_format)
    return [f"{EXPORT_FILES[file_format]}: {note}" for note in notes]


def source_model(results: Results, settings: ExportSettings) -> tuple[bytes, list[str]]:
    """Return an OpenQuake source model with the mean rates of the fits and the faults, and the notes on it."""
    areas, area_notes = area_sources(results["fits"], settings.areas, settings.background, settings.nrml.fits)
    faults, fault_notes = fault_sources(results["sources"], results["branches"], results["traces"])

    notes = [f"fault '{fault.source}' is left out: {fault.reason}" for fault in results["skipped"].itertuples()]
    notes += area_notes
    notes += fault_notes
    if not areas and not faults:
        notes.append("it holds no source")
    return source_model_xml(settings.title, areas, faults, settings.nrml), notes


def notes_text(notes: list[str], results: Results, settings: ExportSettings) -> str:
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


def summary_line(file_count: int, notes: list[str]) -> str:
    """Return what the summary at the end of a run says about the exports."""
    line = f"Exported {file_count} files"
    if notes:
        line += f"; export/notes.txt has {counted(len(notes), 'note')} on what they lack"
    return line
