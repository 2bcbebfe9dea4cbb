"""The script of the rule `draw_figures`. Its settings and its work are in the module that it imports."""

from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.draw_figures import STEP

run_step(STEP, globals()["snakemake"])
