"""The script of the rule `weigh_events`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.weigh_events import STEP

run_step(STEP, globals()["snakemake"])
