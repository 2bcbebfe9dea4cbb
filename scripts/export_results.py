"""The script of the rule `export_results`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.export_results import STEP

run_step(STEP, globals()["snakemake"])
