"""The script of the rule `convert_magnitudes`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.convert_magnitudes import STEP

run_step(STEP, globals()["snakemake"])
