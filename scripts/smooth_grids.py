"""The script of the rule `smooth_grids`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.smooth_grids import STEP

run_step(STEP, globals()["snakemake"])
