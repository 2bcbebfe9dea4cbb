# seisrate: earthquake catalogs and fault data to rates.
#
# The rules in workflow/rules say which files and settings each step takes. Its work is its script, scripts/<rule>.py.
#
# The rule of every step has these three:
#   stamp     its first input, which changes when the step's settings, the user's files, the code or a dependency does
#   settings  in `params`: the part of the study that the step sees
#   receipt   its last output, the record of what the job read and wrote

import sys
from pathlib import Path

if (Path(workflow.basedir) / "scripts" / "seisrate").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir) / "scripts"))

from seisrate.paths import slug
from seisrate.pipeline.build import Build

build = Build(workflow)
study = build.study
RESULTS = build.results  # results/<the study's name>
LOGS = build.logs  # logs/<the study's name>

ALTERNATIVE = RESULTS / "alternatives/{alternative}"
ALTERNATIVES = {slug(choice.name): choice for choice in study.other_choices}
ALTERNATIVE_GRIDS = expand(ALTERNATIVE / "grids/cells.parquet", alternative=ALTERNATIVES) if study.grids else []

# The steps from raw catalogs to rates each wait for the one before. With this priority they start first, and the other
# steps fill the idle cores.
LONGEST_CHAIN = 1


def memory(wildcards, input):
    """Return a job's memory in MB. Tables take up to twelve times their size on disk."""
    return 1000 + int(12 * input.size_mb)


include: "workflow/rules/readers.smk"
include: "workflow/rules/subduction.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/recurrence.smk"
include: "workflow/rules/grids.smk"
include: "workflow/rules/alternatives.smk"
include: "workflow/rules/faults.smk"
include: "workflow/rules/hazard.smk"
include: "workflow/rules/evaluation.smk"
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
