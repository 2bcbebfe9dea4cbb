"""The steps in the order of the work, and the jobs that a study needs of them."""

from pathlib import Path

from seisrate.history import receipts
from seisrate.history.receipts import Receipt
from seisrate.paths import slug
from seisrate.pipeline import inputs
from seisrate.pipeline.code import code_hash
from seisrate.pipeline.dependencies import dependency_versions
from seisrate.pipeline.sources import pinned_downloads
from seisrate.pipeline.stamps import Stamp
from seisrate.pipeline.step import Step, as_json, parse_settings
from seisrate.pipeline.steps import catalog, evaluation, faults, grids, hazard, publish, readers, recurrence, subduction
from seisrate.study.study import Study

STEPS: list[Step] = [
    readers.SIMULATE,
    readers.FETCH,
    readers.INGEST,
    subduction.SLABS,
    catalog.MERGE,
    catalog.CULL,
    catalog.DERIVE,
    catalog.CONVERT,
    subduction.CLASSIFY,
    catalog.DECLUSTER,
    catalog.LEDGER,
    recurrence.RESOLVE,
    recurrence.MARK,
    recurrence.WEIGH,
    recurrence.FIT,
    catalog.REVIEW,
    recurrence.CROSS_CHECK,
    recurrence.DIAGNOSE,
    recurrence.VARY,
    grids.SMOOTH,
    catalog.CONVERT.for_alternatives("convert_alternative", only_if_different=True),
    catalog.DECLUSTER.for_alternatives("decluster_alternative"),
    recurrence.RESOLVE.for_alternatives("resolve_alternative", only_if_different=True),
    recurrence.MARK.for_alternatives("mark_alternative"),
    recurrence.WEIGH.for_alternatives("weigh_alternative"),
    recurrence.FIT.for_alternatives("fit_alternative"),
    grids.SMOOTH.for_alternatives("smooth_alternative"),
    recurrence.COMBINE,
    faults.RATE,
    faults.COMBINE,
    faults.PROBABILITIES,
    subduction.COMPARE,
    evaluation.EVALUATE,
    hazard.OFFSET,
    hazard.HANGING_WALL,
    hazard.BLOCK,
    hazard.GROUND_MOTION,
    publish.MODEL,
    publish.FIGURES,
    publish.EXPORT,
    publish.REPORT,
]
"""Every step, each after those whose results it reads."""

_SHARED_IF_THE_SAME = {
    "convert_alternative": "catalog/uniform.parquet",
    "resolve_alternative": "recurrence/zones.parquet",
}

STEPS_BY_NAME = {step.name: step for step in STEPS}
"""A receipt from another release may name a step that is not among these."""


def step_of(job: str) -> Step:
    """Return the step of a planned job, which is named `rule` or `rule.wildcard`."""
    return STEPS_BY_NAME[job.partition(".")[0]]


def results_folder(study: Study) -> Path:
    """Return the folder of a study's results, within the working folder."""
    return Path("results", slug(study.name))


def logs_folder(study: Study) -> Path:
    """Return the folder of a study's logs. They hold times, and so are kept apart from the results."""
    return Path("logs", slug(study.name))


def plan(study: Study, data_dir: Path) -> dict[str, Stamp]:
    """Return the stamp of each job that a study needs, in the order of the work."""
    # A pinned file may not be there yet. The job that fetches it sees to it that it has this hash.
    hashes: dict[str, str | None] = {}
    for source in pinned_downloads(study).values():
        if source.path and source.sha256:
            hashes[source.path] = source.sha256.lower()
    stamps = {}
    for step in STEPS:
        for job, settings in step.jobs(study).items():
            files = {}
            for name in step.files(settings, data_dir):
                if name not in hashes:
                    hashes[name] = inputs.hash_of(data_dir, name)
                files[name] = hashes[name]
            stamps[job] = Stamp(as_json(settings), files, code_hash(step.script), dependency_versions(step.script))
    return stamps


def current_receipts(results: Path, stamps: dict[str, Stamp]) -> dict[str, Receipt]:
    """Return the receipts of the planned jobs that were made with today's stamps, from inputs that were too."""
    digests = {job: stamp.digest for job, stamp in stamps.items()}
    built = receipts.read_receipts(results)
    for job, receipt in built.items():
        # An alternative that read the study's own table is stale once it is to have a table of its own.
        alternative = receipts.alternative_of(job)
        for rule, table in _SHARED_IF_THE_SAME.items():
            if alternative is not None and table in receipt.inputs and f"{rule}.{alternative}" in stamps:
                digests.pop(job, None)
    return receipts.current(built, digests)


def still_holds(receipt: Receipt, stamp: Stamp, data_dir: Path) -> bool:
    """Return whether the files that a job fetched, if it fetched any, are as its receipt has them."""
    step = step_of(receipt.job)
    if step.still_holds is None:
        return True
    return step.still_holds(parse_settings(step.settings_type, stamp.settings), data_dir, receipt.files)
