"""The script of the rule `merge_records`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.merge_records import STEP

run_step(STEP, globals()["snakemake"])
