"""The script of the rule `ingest_source`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.ingest_source import STEP

run_step(STEP, globals()["snakemake"])
