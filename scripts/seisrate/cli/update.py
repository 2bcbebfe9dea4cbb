"""`seisrate update`: new snapshots of a study's FDSN sources."""

import logging
from pathlib import Path

from seisrate.errors import InputError, located
from seisrate.fetch.fdsn import take_snapshot
from seisrate.pipeline import inputs, lock
from seisrate.pipeline.plan import resolved_sources, results_folder
from seisrate.study.sources import Fdsn
from seisrate.study.study import Study


def update_snapshots(study: Study, data_dir: Path) -> None:
    sources = [source for source in resolved_sources(study) if "fdsn" in source]
    if not sources:
        raise InputError(f"the study '{study.name}' has no `fdsn` source, so there is nothing to update.")
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    lock.acquire()
    for source in sources:
        with located(f"source '{source['name']}' (its earlier snapshots are untouched)"):
            folder = data_dir / inputs.snapshot_folder(data_dir, source)
            taken = take_snapshot(
                Fdsn.model_validate(source["fdsn"]), folder, lambda name: inputs.find_file(data_dir, name)
            )
        print(f"{source['name']}: the new snapshot is {taken}")
    print(
        f"To see what it changes, copy {results_folder(study)} aside, build again, and run `seisrate diff` on the two."
    )
