"""Write the catalog, the rate tables and a source model for other programs."""

from dataclasses import dataclass
from typing import Literal

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.progress import progress
from seisrate.study.base import Region
from seisrate.study.catalog import Convention
from seisrate.study.export import EXPORT_FILES, Export, Format
from seisrate.study.faults import Background
from seisrate.study.fit_entries import FitEntry
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """What to export, and what the files must say that the tables do not."""

    is_simulated: bool
    name: str
    export: Export
    """Its `formats` are those that the study both asks for and has the results for."""
    fits: list[FitEntry]
    catalog_region: Region | None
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
        elif kind == "gpkg":
            has_content = any(entry.zones for entry in study.recurrence)
        else:
            has_content = study.catalog is not None
        if has_content and kind in study.export.formats:
            formats.append(kind)
    return formats


def settings_from(study: Study) -> Settings:
    """Take `export`, the fits, the faults' background and the magnitudes' convention."""
    return Settings(
        is_simulated=study.simulate is not None,
        name=study.name,
        export=study.export.model_copy(update={"formats": possible_formats(study)}),
        fits=study.resolved_fits(),
        catalog_region=study.catalog.region if study.catalog else None,
        background=study.faults.background if study.faults else None,
        convention=study.catalog.magnitudes.convention if study.catalog else None,
        b_value=study.catalog.magnitudes.b_value if study.catalog else None,
    )


def work(job: Job, settings: Settings) -> None:
    """Write each format, and a file of notes on what each could not hold."""
    from seisrate.publish.exports.catalog import CatalogLabels
    from seisrate.publish.exports.files import ExportSettings, notes_text, summary_line, write_export
    from seisrate.publish.exports.source_model import SourceModel
    from seisrate.publish.fit_areas import fit_areas
    from seisrate.publish.results import Results

    areas = fit_areas(settings.fits, settings.catalog_region, settings.export.nrml, job.locate)
    # Magnitudes are shifted with b = 1 where the study leaves b to each fit.
    shift_b_value = settings.b_value if isinstance(settings.b_value, float) else 1.0
    labels = CatalogLabels(settings.convention or "observed", shift_b_value, settings.is_simulated)
    export_settings = ExportSettings(settings.name, labels, areas)

    results = Results(job.has, job.read)
    notes = []
    file_count = 0
    for file_format in progress(settings.export.formats, "exporting"):
        if file_format != "nrml":
            with job.writing(f"export/{EXPORT_FILES[file_format]}") as path:
                notes += write_export(file_format, path, results, export_settings)
            file_count += 1
            continue
        model = SourceModel.of(results, areas, settings.background, settings.export.nrml)
        for name, content in model.files(export_settings.title):
            with job.writing(f"export/{name}") as path:
                path.write_bytes(content)
            file_count += 1
        notes += model.notes()
        job.say(model.summary_line())
        job.warn(model.warnings())
    job.write_text("export/notes.txt", notes_text(notes, results, export_settings))
    job.say(summary_line(file_count, notes))


def check(job: Job, settings: Settings) -> None:
    """Warn of what the source model would leave out, and write nothing."""
    from seisrate.publish.exports.source_model import SourceModel
    from seisrate.publish.fit_areas import fit_areas
    from seisrate.publish.results import Results

    if "nrml" not in settings.export.formats or (settings.fits and not job.has("fits")):
        return
    areas = fit_areas(settings.fits, settings.catalog_region, settings.export.nrml, job.locate)
    job.warn(SourceModel.of(Results(job.has, job.read), areas, settings.background, settings.export.nrml).warnings())


STEP = Step("export_results", Settings, settings_from, work, check=check)
