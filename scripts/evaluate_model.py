"""Test the fits, the grids and the whole regional model against the earthquakes that happened."""

from seisrate.evaluation.fault_trials import FaultModel
from seisrate.evaluation.findings import failure_warnings, summary_line
from seisrate.evaluation.observed import CATALOG_COLUMNS
from seisrate.evaluation.tables import GridModels, evaluate
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.evaluation import EvaluationSettings
from seisrate.publish.fit_areas import fit_outlines
from seisrate.publish.model.source_parts import faults_of_background
from seisrate.publish.results import ResultTables
from seisrate.recurrence.zone_rows import fits_in
from seisrate.study.grids import read_grid_outlines
from seisrate.study.outlines import shape_if_given

_FAULT_TABLES = ("sources", "branches", "traces", "source_parts", "interface_rates")


def main(job: Job, settings: EvaluationSettings) -> None:
    """Write the expected and observed counts, the tests and the moment rates, and warn of a clear failure."""
    stored = ResultTables(job.has, job.read)
    fits = fits_in(stored["zones"])
    results = {name: stored[name] for name in ("periods", "n_star", "fits")}
    results["declustered"] = job.read_classified("declustered", CATALOG_COLUMNS)

    grids = None
    if settings.grids:
        grids = GridModels(settings.grids, read_grid_outlines(settings.grids, job.locate), stored["cells"])
    faults = None
    if job.has("source_parts"):
        catalog_outline = shape_if_given(settings.catalog_region, job.locate)
        areas = fit_outlines(fits, catalog_outline)
        faults = FaultModel(
            tables={name: stored[name] for name in _FAULT_TABLES},
            background=settings.background.fit if settings.background else None,
            of_background=faults_of_background(stored["sources"], areas, settings.background),
            region=shape_if_given(settings.fault_region, job.locate),
            catalog_outline=catalog_outline,
        )

    tables = evaluate(fits, results, settings.convention, settings.evaluation, grids, faults)
    job.write_all(tables)
    job.say(summary_line(tables["model_tests"], settings.evaluation.level))
    job.warn(failure_warnings(tables["model_tests"]))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
