"""Put the results, the figures and their provenance on one page."""

from dataclasses import dataclass
from pathlib import Path

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step, without
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The whole study, which the report shows."""

    study: Study


def settings_from(study: Study) -> Settings:
    """Take everything but `data_dir`, so that the report is the same wherever the data is."""
    return Settings(study=without(study, "data_dir"))


def files(settings: Settings, data_dir: Path) -> list[str]:
    """Name no file. The report reads none, and has their hashes from the receipts of the jobs that did."""
    return []


def work(job: Job, settings: Settings) -> None:
    """Gather the raw files, the warnings and the figures from the receipts, and write the page."""
    from seisrate.publish.report.contents import COLUMNS_NEEDED, Provenance, report_html
    from seisrate.publish.report.pictures import Pictures
    from seisrate.publish.results import Results

    raw_files = {}
    simulated_files = {}
    warnings = []
    figure_parts = []
    source_columns = {}
    for receipt in job.earlier_receipts():
        raw_files.update(receipt.files)
        warnings += receipt.warnings
        if receipt.step == "simulate_catalogs":
            simulated_files = receipt.outputs
        if receipt.columns:
            source_columns[receipt.job.removeprefix("ingest_source.")] = receipt.columns
        if receipt.step == "draw_figures":
            figure_parts.append(receipt.job.removeprefix("draw_figures."))

    results = Results(job.has, lambda table: job.read(table, COLUMNS_NEEDED.get(table)))
    pictures = Pictures(job.results / "figures", figure_parts)
    provenance = Provenance(raw_files | simulated_files, job.recorded_settings["study"], warnings, source_columns)
    job.write_text("report.html", report_html(settings.study, results, pictures, provenance))


STEP = Step("write_report", Settings, settings_from, work, files=files, is_checked=False)
