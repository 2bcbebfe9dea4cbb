"""The script of the rule `simulate_catalogs`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.simulate_catalogs import STEP

run_step(STEP, globals()["snakemake"])
