"""Put the results, the figures and their provenance on one page."""

from seisrate.catalog.reading.relation_files import read_relations
from seisrate.history.receipts import distinct_warnings
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.publish import ReportSettings
from seisrate.publish.figures.overview import StudyOutlines
from seisrate.publish.fit_areas import fit_areas
from seisrate.publish.report.contents import COLUMNS_NEEDED, Provenance, report_html
from seisrate.publish.report.pictures import Pictures
from seisrate.publish.results import StoredTables
from seisrate.study.outlines import shape
from seisrate.wording import counted


def main(job: Job, settings: ReportSettings) -> None:
    """Gather the raw files, the warnings and the figures from the receipts, and write the page."""
    study = settings.study
    receipts = job.earlier_receipts()
    raw_files = {}
    simulated_files = {}
    source_columns = {}
    versions = {}
    figure_parts = []
    for receipt in receipts:
        raw_files.update(receipt.files)
        versions.update(receipt.dependencies)
        if receipt.step == "simulate_catalogs":
            simulated_files = receipt.outputs
        if receipt.columns:
            source_columns[receipt.job.removeprefix("ingest_source.")] = receipt.columns
        if receipt.step == "draw_figures":
            figure_parts.append(receipt.job.removeprefix("draw_figures."))

    relations = []
    for name in study.magnitudes.relations if study.catalog else []:
        if name not in ("as_reported", "derived"):
            relations += read_relations(name, job.locate)
    provenance = Provenance(
        file_hashes=raw_files | simulated_files,
        settings=job.recorded_settings["study"],
        warnings=distinct_warnings(receipts),
        source_columns=source_columns,
        summaries={receipt.job: receipt.summary for receipt in receipts},
        versions=versions,
        relations=relations,
    )
    results = StoredTables(job.has, lambda table: job.read(table, COLUMNS_NEEDED.get(table)), job.table_path)
    areas = fit_areas(results, study.export.nrml)
    regions = [shape(region, job.locate) for region in settings.regions]
    zones = [area.outline for area in areas if area.outline is not None and area.outline not in regions]
    zones += [shape(region, job.locate) for region in settings.given_zones]
    pictures = Pictures(job.results / "figures", figure_parts)
    job.write_text(
        "report.html", report_html(study, results, areas, StudyOutlines(regions, zones), pictures, provenance)
    )
    if pictures.stand_in_count:
        job.say(
            f"The figures' font cannot write some names, so numbers stand for them in "
            f"{counted(pictures.stand_in_count, 'PNG file')}. The report and the SVG files have the names, and the "
            "report's captions the key"
        )


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
