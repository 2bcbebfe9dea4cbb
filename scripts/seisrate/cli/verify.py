"""`seisrate verify`: the results against their receipts, and the receipts against the study as it is now."""

from collections.abc import Mapping
from pathlib import Path

from seisrate.errors import InputError
from seisrate.pipeline import receipts
from seisrate.pipeline.plan import plan, results_folder
from seisrate.pipeline.receipts import Receipt
from seisrate.pipeline.staleness import reasons_stale
from seisrate.pipeline.trial import Findings
from seisrate.study.study import Study
from seisrate.tables.parquet import read_table
from seisrate.wording import some


def verify_results(study: Study, data_dir: Path) -> Findings:
    """Return what is stale, damaged or unaccounted for. Nothing of Snakemake's is read, and nothing is changed."""
    results = results_folder(study)
    built = receipts.read_receipts(results)
    if not built:
        raise InputError(f"{results} holds no build. Run `seisrate run` first, or go to the folder where it was run.")
    written = receipts.written_hashes(built)
    stamps = plan(study, data_dir)

    problems = []
    for job, stamp in stamps.items():
        if job in built:
            for reason in reasons_stale(built[job], stamp, written, data_dir):
                problems.append(f"{job} is stale: {reason}. Build again.")
            problems += _damaged_outputs(results, built[job], written)
    for job, receipt in built.items():
        if job not in stamps:
            problems.append(
                f"{job} is stale: the study no longer asks for it. "
                f"Build again, which removes {some(list(receipt.outputs))}."
            )
    for path in _tables_on_disk(results):
        if path.relative_to(results).as_posix() not in written:
            problems.append(f"{path}: no step has a record of writing it. Delete it and build again.")

    remarks = [f"Checked {len(written):,} files of {len(built)} jobs in {results}."]
    not_built = [job for job in stamps if job not in built]
    if not_built:
        remarks.append(f"Not built: {some(not_built, 8)}.")
    return Findings(problems, remarks)


def _damaged_outputs(results: Path, receipt: Receipt, written: Mapping[str, str]) -> list[str]:
    problems = []
    for name in receipt.outputs:
        try:
            receipts.check_unchanged(results, name, written)
            if name.endswith(".parquet"):
                read_table(results / name)
        except InputError as error:
            problems.append(str(error))
    return problems


def _tables_on_disk(results: Path) -> list[Path]:
    """Return every table in the results, apart from those in the scratch folder of a job that is running."""
    return sorted(path for path in results.rglob("*.parquet") if ".part" not in str(path.parent))
