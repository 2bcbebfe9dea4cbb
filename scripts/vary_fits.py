"""The script of the rule `vary_fits`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.vary_fits import STEP

run_step(STEP, globals()["snakemake"])
