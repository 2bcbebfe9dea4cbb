"""What ties the library to Snakemake: the plan, the jobs and their receipts."""

import gc

# Jobs are short, and at Python's default a sixth of their start-up goes on collecting garbage among the imports.
gc.set_threshold(500_000)
