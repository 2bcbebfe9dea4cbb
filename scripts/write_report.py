"""The script of the rule `write_report`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.write_report import STEP

run_step(STEP, globals()["snakemake"])
