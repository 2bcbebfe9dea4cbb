"""The script of the rule `decluster_events`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.decluster_events import STEP

run_step(STEP, globals()["snakemake"])
