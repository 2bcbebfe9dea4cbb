"""The files of `export/`: one for each format, and notes.txt, which says what each of them lacks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seisrate.publish.exports.catalog import WRITERS, CatalogLabels, shortcomings
from seisrate.publish.exports.geopackage import write_zones
from seisrate.publish.exports.workbook import workbook
from seisrate.publish.fit_areas import FitArea
from seisrate.publish.results import Results
from seisrate.publish.zone_table import zone_table
from seisrate.study.export import EXPORT_FILES, Format
from seisrate.wording import counted


@dataclass(frozen=True)
class ExportSettings:
    """What the exports need from the study, besides its tables."""

    study_name: str
    labels: CatalogLabels
    areas: Sequence[FitArea]

    @property
    def title(self) -> str:
        """The title of the workbook and of the source model."""
        if self.labels.is_simulated:
            return f"{self.study_name} (simulated catalogs)"
        return self.study_name


def write_export(file_format: Format, path: Path, results: Results, settings: ExportSettings) -> list[str]:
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
    line = f"Exported {counted(file_count, 'file')}"
    if notes:
        line += f"; export/notes.txt has {counted(len(notes), 'note')} on what they lack"
    return line
