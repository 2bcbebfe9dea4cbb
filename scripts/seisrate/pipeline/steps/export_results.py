"""Write the catalog, the rate tables and a source model for other programs."""

from dataclasses import dataclass
from typing import Literal

from seisrate.pipeline.job import Job
from seisrate.pipeline.outlines import FitOutline, fit_outlines
from seisrate.pipeline.step import Step
from seisrate.progress import progress
from seisrate.study.catalog import Convention
from seisrate.study.export import EXPORT_FILES, Export, Format
from seisrate.study.faults import Background
from seisrate.study.study import Study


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


def possible_formats(study: Study) -> list[Format]:
    """Return the formats that a study asks for and has something to put in."""
    formats = []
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
    from seisrate.publish.exports.area_sources import Volume
    from seisrate.publish.exports.catalog import CatalogLabels
    from seisrate.publish.exports.files import ExportSettings, notes_text, summary_line, write_export
    from seisrate.publish.results import Results
    from seisrate.study.outlines import shape

    formats = settings.export.formats
    areas = {}
    if "nrml" in formats:
        for name, outline in settings.fits.items():
            area = shape(outline.region, job.locate) if outline.region else None
            areas[name] = Volume(area, outline.min_depth_km, outline.max_depth_km, outline.source_depths_km)
    # Magnitudes are shifted with b = 1 where the study leaves b to each fit.
    shift_b_value = settings.b_value if isinstance(settings.b_value, float) else 1.0
    labels = CatalogLabels(settings.convention or "observed", shift_b_value, settings.is_simulated)
    export_settings = ExportSettings(settings.name, labels, areas, settings.background, settings.export.nrml)

    results = Results(job.has, job.read)
    notes = []
    for file_format in progress(formats, "exporting"):
        with job.writing(f"export/{EXPORT_FILES[file_format]}") as path:
            notes += write_export(file_format, path, results, export_settings)
    job.write_text("export/notes.txt", notes_text(notes, results, export_settings))
    job.say(summary_line(len(formats), notes))


STEP = Step("export_results", Settings, settings_from, work, is_checked=False)
