"""The script of the rule `derive_relations`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.derive_relations import STEP

run_step(STEP, globals()["snakemake"])
