"""The steps of a build, and what keeps their results from going stale. The only part that knows Snakemake.

Start with `steps/`, which has one module for each rule, and `plan.py`, which lists them in order.
"""
