"""Put the results, the figures and their provenance on one page."""

from dataclasses import dataclass
from pathlib import Path

from seisrate.pipeline.job import Job
from seisrate.pipeline.receipts import distinct_warnings
from seisrate.pipeline.step import Step, files_in_settings, without
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The whole study, which the report shows."""

    study: Study


def settings_from(study: Study) -> Settings:
    """Take everything but `data_dir`, so that the report is the same wherever the data is."""
    return Settings(study=without(study, "data_dir"))


def files(settings: Settings, data_dir: Path) -> list[str]:
    """Name the files of the outlines and the relations. The others' hashes come from the jobs' receipts."""
    catalog = settings.study.catalog
    outlines = [settings.study.recurrence, settings.study.grids, catalog.region if catalog else None]
    return files_in_settings([*outlines, settings.study.magnitudes], data_dir)


def work(job: Job, settings: Settings) -> None:
    """Gather the raw files, the warnings and the figures from the receipts, and write the page."""
    from seisrate.catalog.reading.relation_files import read_relations
    from seisrate.publish.exports.source_model import SourceModel
    from seisrate.publish.fit_areas import fit_areas
    from seisrate.publish.grid_areas import grid_areas
    from seisrate.publish.report.contents import COLUMNS_NEEDED, Provenance, report_html
    from seisrate.publish.report.pictures import Pictures
    from seisrate.publish.results import ResultTables

    raw_files = {}
    simulated_files = {}
    earlier_receipts = job.earlier_receipts()
    warnings = distinct_warnings(earlier_receipts)
    figure_parts = []
    source_columns = {}
    summaries = {}
    versions = {}
    for receipt in earlier_receipts:
        raw_files.update(receipt.files)
        summaries[receipt.job] = receipt.summary
        versions.update(receipt.dependencies)
        if receipt.step == "simulate_catalogs":
            simulated_files = receipt.outputs
        if receipt.columns:
            source_columns[receipt.job.removeprefix("ingest_source.")] = receipt.columns
        if receipt.step == "draw_figures":
            figure_parts.append(receipt.job.removeprefix("draw_figures."))

    results = ResultTables(job.has, lambda table: job.read(table, COLUMNS_NEEDED.get(table)))
    study = settings.study
    areas = fit_areas(
        study.resolved_fits(), study.catalog.region if study.catalog else None, study.export.nrml, job.locate
    )
    if "nrml" in study.export.formats:
        # The export runs beside the report, so its receipt cannot be waited for.
        grids = grid_areas(study.resolved_grids() if study.export.nrml.background else [], areas, results, job.locate)
        model = SourceModel.of(
            results, areas, grids, study.faults.background if study.faults else None, study.export.nrml
        )
        warnings += model.warnings()
        summaries["export_results"] = [model.summary_line()]
    relations = []
    for name in study.magnitudes.relations if study.catalog else []:
        if name not in ("as_reported", "derived"):
            relations += read_relations(name, job.locate)
    pictures = Pictures(job.results / "figures", figure_parts)
    provenance = Provenance(
        raw_files | simulated_files,
        job.recorded_settings["study"],
        warnings,
        source_columns,
        summaries,
        versions,
        relations,
    )
    job.write_text("report.html", report_html(study, results, areas, pictures, provenance))


STEP = Step("write_report", Settings, settings_from, work, files=files, is_checked=False)
