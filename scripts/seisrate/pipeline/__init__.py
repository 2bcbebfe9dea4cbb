"""What Snakemake cannot do for us: keep results from going stale, and try a study without building it.

Each rule's work is its script, in `scripts/`. `steps/` has their settings, and `plan.py` lists them in order.
docs/architecture.md says why each module here exists.
"""
