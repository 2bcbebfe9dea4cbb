"""Write the catalog, the rate tables and a source model for other programs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from seisrate.pipeline.job import Job
from seisrate.pipeline.outlines import FitOutline, fit_outlines
from seisrate.pipeline.step import Step
from seisrate.progress import progress
from seisrate.study.base import plain
from seisrate.study.catalog import Convention
from seisrate.study.export import EXPORT_FILES, Export
from seisrate.study.faults import Background
from seisrate.study.study import Study

if TYPE_CHECKING:
    from seisrate.publish.results import Results


@dataclass(frozen=True)
class Settings:
    """What to export, and what the files must say that the tables do not."""

    is_simulated: bool
    name: str
    export: Export
    """Its `formats` are those that the study both asks for and has the results for."""
    fits: dict[str, FitOutline]
    background: Background | None
    convention: Convention | None
    b_value: float | Literal["fitted"] | None


def possible_formats(study: Study) -> list[str]:
    """Return the formats that a study asks for and has something to put in."""
    formats: list[str] = []
    for kind in EXPORT_FILES:
        if kind == "xlsx":
            has_content = bool(study.recurrence or study.faults or study.hazard)
        elif kind == "nrml":
            has_content = bool(study.recurrence or study.faults)
        else:
            has_content = study.catalog is not None
        if has_content and kind in study.export.formats:
            formats.append(kind)
    return formats


def settings_from(study: Study) -> Settings:
    """Take `export`, the fits' outlines, the faults' background and the magnitudes' convention."""
    return Settings(
        is_simulated=study.simulate is not None,
        name=study.name,
        export=study.export.model_copy(update={"formats": possible_formats(study)}),
        fits=fit_outlines(study),
        background=study.faults.background if study.faults else None,
        convention=study.catalog.magnitudes.convention if study.catalog else None,
        b_value=study.catalog.magnitudes.b_value if study.catalog else None,
    )


def work(job: Job, settings: Settings) -> None:
    """Write each format, and a file of notes on what each could not hold."""
    from seisrate.publish.results import Results

    results = Results(job.has, job.read)
    notes = []
    for kind in progress(settings.export.formats, "exporting"):
        for note in _export(kind, job, results, settings):
            notes.append(f"{EXPORT_FILES[kind]}: {note}")

    lines = []
    if settings.is_simulated:
        lines.append("The catalogs are simulated.")
    if job.has("declustered"):
        lines.append("The catalog files hold every event, dependent or not, each with its role.")
    lines += notes
    job.write_text("export/notes.txt", "\n".join(lines or ["Nothing was left out."]) + "\n")

    summary = f"Exported {len(settings.export.formats)} files"
    if notes:
        summary += f"; export/notes.txt has {len(notes):,} notes on what they lack"
    job.say(summary)


def _export(kind: str, job: Job, results: "Results", settings: Settings) -> list[str]:
    """Write one format, and return its notes."""
    from seisrate.publish.catalog_exports import WRITERS, Labels, shortcomings
    from seisrate.publish.nrml import source_model
    from seisrate.publish.workbook import MOST_ROWS, SHEETS, workbook
    from seisrate.study.outlines import shape

    title = settings.name
    if settings.is_simulated:
        title += " (simulated catalogs)"
    with job.writing(f"export/{EXPORT_FILES[kind]}") as path:
        if kind == "xlsx":
            sheets = {}
            notes = []
            for name in SHEETS:
                if len(results[name]) > MOST_ROWS:
                    notes.append(f"{name} is left out: it has over {MOST_ROWS:,} rows")
                elif len(results[name]):
                    sheets[name] = results[name]
            path.write_bytes(workbook(title, sheets))
            return notes
        if kind == "nrml":
            areas = {
                name: shape(outline.region, job.locate) if outline.region else None
                for name, outline in settings.fits.items()
            }
            content, notes = source_model(title, results, areas, plain(settings.background), settings.export.nrml)
            path.write_bytes(content)
            return notes
        b_value = settings.b_value if isinstance(settings.b_value, int | float) else 1.0
        labels = Labels(settings.convention or "observed", b_value, settings.is_simulated)
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(WRITERS[kind](results["declustered"], labels))
        return shortcomings(results["declustered"], kind)


STEP = Step("export_results", Settings, settings_from, work, is_checked=False)
