"""The steps in the order of the work, and the jobs that a study needs of them."""

from pathlib import Path

from seisrate.paths import slug
from seisrate.pipeline import inputs, receipts
from seisrate.pipeline.code import code_hash
from seisrate.pipeline.dependencies import dependency_versions
from seisrate.pipeline.receipts import Receipt
from seisrate.pipeline.stamps import Stamp
from seisrate.pipeline.step import Step, as_json
from seisrate.pipeline.steps import (
    combine_alternatives,
    compute_ground_motion,
    compute_offset,
    convert_alternative,
    convert_magnitudes,
    cross_check_fits,
    cull_events,
    decluster_alternative,
    decluster_events,
    derive_relations,
    diagnose_fits,
    draw_figures,
    export_results,
    fetch_source,
    fit_alternative,
    fit_hanging_wall,
    fit_recurrence,
    ingest_source,
    mark_complete,
    merge_records,
    rate_faults,
    simulate_catalogs,
    smooth_alternative,
    smooth_grids,
    sum_probabilities,
    vary_fits,
    weigh_events,
    write_ledger,
    write_report,
)
from seisrate.study.study import Study

STEPS: list[Step] = [
    simulate_catalogs.STEP,
    fetch_source.STEP,
    ingest_source.STEP,
    merge_records.STEP,
    cull_events.STEP,
    derive_relations.STEP,
    convert_magnitudes.STEP,
    decluster_events.STEP,
    write_ledger.STEP,
    mark_complete.STEP,
    weigh_events.STEP,
    fit_recurrence.STEP,
    cross_check_fits.STEP,
    diagnose_fits.STEP,
    vary_fits.STEP,
    smooth_grids.STEP,
    convert_alternative.STEP,
    decluster_alternative.STEP,
    fit_alternative.STEP,
    smooth_alternative.STEP,
    combine_alternatives.STEP,
    rate_faults.STEP,
    sum_probabilities.STEP,
    compute_offset.STEP,
    fit_hanging_wall.STEP,
    compute_ground_motion.STEP,
    draw_figures.STEP,
    export_results.STEP,
    write_report.STEP,
]
"""Every step, each after those whose results it reads."""


def step_of(job: str) -> Step:
    """Return the step of a job, which is named `rule` or `rule.wildcard`."""
    steps_by_name = {step.name: step for step in STEPS}
    return steps_by_name[job.partition(".")[0]]


def results_folder(study: Study) -> Path:
    """Return the folder of a study's results, within the working folder."""
    return Path("results", slug(study.name))


def logs_folder(study: Study) -> Path:
    """Return the folder of a study's logs. They hold times, and so are kept apart from the results."""
    return Path("logs", slug(study.name))


def plan(study: Study, data_dir: Path) -> dict[str, Stamp]:
    """Return the stamp of each job that a study needs, in the order of the work."""
    # A pinned file may not be there yet. The job that fetches it sees to it that it has this hash.
    downloads = (study.faults.downloads if study.faults else None) or []
    hashes: dict[str, str | None] = {download.path: download.sha256.lower() for download in downloads}
    stamps = {}
    for step in STEPS:
        for job, settings in step.jobs(study).items():
            files = {}
            for name in step.files(settings, data_dir):
                if name not in hashes:
                    hashes[name] = inputs.hash_of(data_dir, name)
                files[name] = hashes[name]
            stamps[job] = Stamp(as_json(settings), files, code_hash(step.name), dependency_versions(step.name))
    return stamps


def current_receipts(results: Path, stamps: dict[str, Stamp]) -> dict[str, Receipt]:
    """Return the receipts of the planned jobs that were made with today's stamps, from inputs that were too."""
    digests = {job: stamp.digest for job, stamp in stamps.items()}
    return receipts.current(receipts.read_receipts(results), digests)


def still_holds(receipt: Receipt, stamp: Stamp, data_dir: Path) -> bool:
    """Return whether the files that a job fetched, if it fetched any, are as its receipt has them."""
    step = step_of(receipt.job)
    if step.still_holds is None:
        return True
    return step.still_holds(step.parse(stamp.settings), data_dir, receipt.files)
