"""The script of the rule `compute_offset`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.compute_offset import STEP

run_step(STEP, globals()["snakemake"])
