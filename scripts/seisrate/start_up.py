"""For processes that seisrate starts itself: its command and its jobs. The Python interface never calls this."""

import gc
import sys


def start_quickly() -> None:
    """Spare a short-lived process two costs of importing the libraries."""
    # At Python's default, a sixth of the start-up goes on collecting garbage among the imports.
    gc.set_threshold(500_000)
    # pandera imports hypothesis, slowly, if it is installed. None in `sys.modules` says that it is not.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
