"""The script of the rule `fit_hanging_wall`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.fit_hanging_wall import STEP

run_step(STEP, globals()["snakemake"])
