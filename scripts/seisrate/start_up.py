"""For the command and for Snakemake's own process. The Python interface never calls this."""

import gc


def start_quickly() -> None:
    """Spare a short-lived process one cost of importing the libraries."""
    # At Python's default, a sixth of the start-up goes on collecting garbage among the imports.
    gc.set_threshold(500_000)
