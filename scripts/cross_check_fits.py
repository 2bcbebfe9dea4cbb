"""The script of the rule `cross_check_fits`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.cross_check_fits import STEP

run_step(STEP, globals()["snakemake"])
