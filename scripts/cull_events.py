"""The script of the rule `cull_events`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.cull_events import STEP

run_step(STEP, globals()["snakemake"])
