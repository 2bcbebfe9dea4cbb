"""The script of the rule `combine_alternatives`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.combine_alternatives import STEP

run_step(STEP, globals()["snakemake"])
