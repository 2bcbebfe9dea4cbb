"""Write the catalog, the rate tables and a source model for other programs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, get_args

from seisrate.paths import slug
from seisrate.pipeline.alternatives import folder_of
from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.progress import progress
from seisrate.study.base import Region
from seisrate.study.catalog import Convention
from seisrate.study.choices import Choice, list_choices
from seisrate.study.export import EXPORT_FILES, GRID_FOLDER, GRID_FORMATS, Csep, Export, Format
from seisrate.study.faults import Background
from seisrate.study.fit_entries import FitEntry
from seisrate.study.grids import Grid
from seisrate.study.study import Study
from seisrate.wording import counted

if TYPE_CHECKING:
    from seisrate.publish.fit_areas import FitArea
    from seisrate.publish.grid_areas import GridArea
    from seisrate.publish.results import ResultTables


@dataclass(frozen=True)
class Settings:
    """What to export, and what the files must say that the tables do not."""

    is_simulated: bool
    name: str
    export: Export
    """Its `formats` are those that the study both asks for and has the results for."""
    fits: list[FitEntry]
    grids: list[Grid]
    choices: list[Choice]
    catalog_region: Region | None
    background: Background | None
    convention: Convention | None
    b_value: float | Literal["fitted"] | None


def possible_formats(study: Study) -> list[Format]:
    """Return the formats that a study asks for and has something to put in."""
    formats = []
    for kind in get_args(Format):
        if kind == "xlsx":
            has_content = bool(study.recurrence or study.faults or study.hazard)
        elif kind == "nrml":
            has_content = bool(study.recurrence or study.faults)
        elif kind in ("csep", "raster"):
            has_content = bool(study.grids)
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
        grids=study.resolved_grids(),
        choices=list_choices(study.catalog if study.recurrence else None),
        catalog_region=study.catalog.region if study.catalog else None,
        background=study.faults.background if study.faults else None,
        convention=study.catalog.magnitudes.convention if study.catalog else None,
        b_value=study.catalog.magnitudes.b_value if study.catalog else None,
    )


def work(job: Job, settings: Settings) -> None:
    """Write each format, and a file of notes on what each could not hold."""
    from seisrate.publish.exports.catalog import CatalogLabels
    from seisrate.publish.exports.files import ExportSettings, notes_text, write_export, write_grid
    from seisrate.publish.fit_areas import fit_areas
    from seisrate.publish.grid_areas import grid_areas
    from seisrate.publish.results import ResultTables

    areas = fit_areas(settings.fits, settings.catalog_region, settings.export.nrml, job.locate)
    results = ResultTables(job.has, job.read)
    grids = grid_areas(settings.grids, areas, results, job.locate)
    # Magnitudes are shifted with b = 1 where the study leaves b to each fit.
    shift_b_value = settings.b_value if isinstance(settings.b_value, float) else 1.0
    labels = CatalogLabels(settings.convention or "observed", shift_b_value, settings.is_simulated)
    export_settings = ExportSettings(settings.name, labels, areas, settings.export)

    notes = []
    for file_format in progress(settings.export.formats, "exporting"):
        if file_format == "nrml":
            notes += _hand_over(job, settings, export_settings.title, results, areas, grids)
        elif file_format in EXPORT_FILES:
            with job.writing(f"export/{EXPORT_FILES[file_format]}") as path:
                notes += write_export(file_format, path, results, export_settings)
        for grid in grids.values() if file_format in GRID_FORMATS else []:
            with job.writing(f"export/{GRID_FOLDER}/{slug(grid.name)}") as path:
                notes += write_grid(file_format, path, grid, results, export_settings)
    job.write_text("export/notes.txt", notes_text(notes, results, export_settings))
    summary = f"Exported {counted(len(settings.export.formats), 'format')}"
    job.say(summary + (f"; export/notes.txt has {counted(len(notes), 'note')} on them" if notes else ""))


def _hand_over(
    job: Job,
    settings: Settings,
    title: str,
    results: "ResultTables",
    areas: list["FitArea"],
    grids: dict[str, "GridArea"],
) -> list[str]:
    """Write the files for OpenQuake, and return the notes on them."""
    from seisrate.publish.exports.backgrounds import list_backgrounds
    from seisrate.publish.exports.hand_over import list_tree_files, openquake_files, tree_notes
    from seisrate.publish.exports.source_model import SourceModel
    from seisrate.publish.results import ResultTables

    model = SourceModel.of(results, areas, grids, settings.background, settings.export.nrml)
    choices = [(settings.choices[0], model.backgrounds)]
    for choice in settings.choices[1:]:
        its_results = ResultTables(job.has, job.within(folder_of(choice.name)).read)
        choices.append((choice, list_backgrounds(its_results, areas, grids, settings.background, settings.export.nrml)))
    tree = list_tree_files(choices)
    for name, content in openquake_files(title, model, tree):
        with job.writing(f"export/{name}") as path:
            path.write_bytes(content)
    job.say(model.summary_line())
    job.warn(model.warnings())
    return model.notes() + tree_notes(model, tree)


def check(job: Job, settings: Settings) -> None:
    """Warn of what the source model would leave out, try the forecasts' settings, and write nothing."""
    from seisrate.publish.exports.grid_files import forecast_range
    from seisrate.publish.exports.source_model import SourceModel
    from seisrate.publish.fit_areas import fit_areas
    from seisrate.publish.grid_areas import grid_areas
    from seisrate.publish.results import ResultTables

    if (settings.fits and not job.has("fits")) or (settings.grids and not job.has("cells")):
        return
    results = ResultTables(job.has, job.read)
    if "csep" in settings.export.formats:
        for grid in settings.grids:
            forecast_range(grid.name, results.of("cells", "grid", grid.name), settings.export.csep or Csep())
    if "nrml" in settings.export.formats:
        areas = fit_areas(settings.fits, settings.catalog_region, settings.export.nrml, job.locate)
        grids = grid_areas(settings.grids, areas, results, job.locate)
        job.warn(SourceModel.of(results, areas, grids, settings.background, settings.export.nrml).warnings())


STEP = Step("export_results", Settings, settings_from, work, check=check)
