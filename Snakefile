# seisrate: earthquake catalogs and fault data to rates. The library is in scripts/seisrate.

import sys
from pathlib import Path

if (Path(workflow.basedir) / "scripts" / "seisrate").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir) / "scripts"))

from seisrate.pipeline.workflow import Build

build = Build(workflow)
study = build.study


def memory(wildcards, input):
    """In MB. Tables take up to twelve times their size on disk."""
    return 1000 + int(12 * input.size_mb)


include: "workflow/rules/readers.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/recurrence.smk"
include: "workflow/rules/faults.smk"
include: "workflow/rules/hazard.smk"
include: "workflow/rules/publish.smk"


rule all:
    default_target: True
    input:
        rules.report.input,
        rules.export.input,


onsuccess:
    build.sum_up()


onerror:
    build.repeat_remote_errors()
