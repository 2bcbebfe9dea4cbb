"""The script of the rule `mark_complete`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.mark_complete import STEP

run_step(STEP, globals()["snakemake"])
