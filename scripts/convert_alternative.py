"""The script of the rule `convert_alternative`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.convert_alternative import STEP

run_step(STEP, globals()["snakemake"])
