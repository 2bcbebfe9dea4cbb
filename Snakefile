# seisrate: earthquake catalogs and fault data to rates.
#
# The rules in workflow/rules say which files each step reads and writes. A step's settings and its work are in
# scripts/seisrate/pipeline/steps/<rule>.py.
#
# Every rule has the same first input and the same last output:
#   stamp    a small file that changes when the step's settings, the user's files, the code or a dependency changes
#   receipt  the record of what the job read and wrote

import sys
from pathlib import Path

if (Path(workflow.basedir) / "scripts" / "seisrate").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir) / "scripts"))

from seisrate.pipeline.build import Build

build = Build(workflow)
study = build.study
RESULTS = build.results  # results/<the study's name>
LOGS = build.logs  # logs/<the study's name>

# The steps from raw catalogs to rates each wait for the one before. With this priority they start first, and the other
# steps fill the idle cores.
LONGEST_CHAIN = 1


def memory(wildcards, input):
    """Return a job's memory in MB. Tables take up to twelve times their size on disk."""
    return 1000 + int(12 * input.size_mb)


include: "workflow/rules/readers.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/recurrence.smk"
include: "workflow/rules/alternatives.smk"
include: "workflow/rules/grids.smk"
include: "workflow/rules/faults.smk"
include: "workflow/rules/hazard.smk"
include: "workflow/rules/publish.smk"


rule all:
    default_target: True
    input:
        rules.report.input,
        rules.export.input,


onstart:
    build.start()


onsuccess:
    build.finish()


onerror:
    build.fail()
