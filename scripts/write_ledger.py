"""The script of the rule `write_ledger`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.write_ledger import STEP

run_step(STEP, globals()["snakemake"])
