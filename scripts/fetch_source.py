"""The script of the rule `fetch_source`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.fetch_source import STEP

run_step(STEP, globals()["snakemake"])
