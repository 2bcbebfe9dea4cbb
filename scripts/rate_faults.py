"""The script of the rule `rate_faults`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.rate_faults import STEP

run_step(STEP, globals()["snakemake"])
