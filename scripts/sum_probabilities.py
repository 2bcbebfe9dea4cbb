"""The script of the rule `sum_probabilities`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.sum_probabilities import STEP

run_step(STEP, globals()["snakemake"])
