"""The script of the rule `diagnose_fits`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.diagnose_fits import STEP

run_step(STEP, globals()["snakemake"])
