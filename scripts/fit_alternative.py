"""The script of the rule `fit_alternative`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.fit_alternative import STEP

run_step(STEP, globals()["snakemake"])
