"""Earthquake catalogs and fault data to rates that can be defended in a hazard review.

    results = seisrate.run("study.yaml", "recurrence")   builds what is stale
    results = seisrate.open_results("results/utah")      only opens a results folder, or with `build=` an old build
    events = seisrate.read_events("query.csv")           one row for each event
    events = seisrate.decluster(events)                  adds `is_mainshock`
    fit = seisrate.fit_weichert(events[events.is_mainshock], ...)

`estimate_completeness`, `estimate_m_max` and `b_positive` give what a reviewer would set beside that fit.
`screen_blasts` finds the places whose events keep a quarry's hours.
`classify` gives each event its tectonic class, from the slabs of a subduction zone.
`smooth` spreads a fit's rate over a grid.
`csep_tests` tests a forecast against the events that came.
`site_hazard` gives ground-motion hazard at sites, from given zones and faults.
`bpt_probability` gives a fault's probability of an earthquake under a renewal model.
`schema` gives a result table's pandera schema, to check a table of your own with.
Bad input raises `seisrate.InputError`. docs/python.md has a worked example.
"""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING

from seisrate.version import __version__

if TYPE_CHECKING:
    from seisrate.errors import InputError, InputWarning
    from seisrate.interface.blasts import screen_blasts
    from seisrate.interface.classifying import classify
    from seisrate.interface.completeness import estimate_completeness
    from seisrate.interface.cross_checks import b_positive, estimate_m_max
    from seisrate.interface.declustering import decluster
    from seisrate.interface.fitting import RecurrenceFit, fit_weichert
    from seisrate.interface.forecast_tests import csep_tests
    from seisrate.interface.reading import read_events
    from seisrate.interface.renewal import bpt_probability
    from seisrate.interface.results import Results, open_results
    from seisrate.interface.running import run
    from seisrate.interface.schemas import schema
    from seisrate.interface.site_hazard import site_hazard
    from seisrate.interface.smoothing import smooth

__all__ = [
    "InputError",
    "InputWarning",
    "RecurrenceFit",
    "Results",
    "__version__",
    "b_positive",
    "bpt_probability",
    "classify",
    "csep_tests",
    "decluster",
    "estimate_completeness",
    "estimate_m_max",
    "fit_weichert",
    "open_results",
    "read_events",
    "run",
    "schema",
    "screen_blasts",
    "site_hazard",
    "smooth",
]

_MODULES = {
    "InputError": "seisrate.errors",
    "InputWarning": "seisrate.errors",
    "RecurrenceFit": "seisrate.interface.fitting",
    "Results": "seisrate.interface.results",
    "b_positive": "seisrate.interface.cross_checks",
    "bpt_probability": "seisrate.interface.renewal",
    "classify": "seisrate.interface.classifying",
    "csep_tests": "seisrate.interface.forecast_tests",
    "decluster": "seisrate.interface.declustering",
    "estimate_completeness": "seisrate.interface.completeness",
    "estimate_m_max": "seisrate.interface.cross_checks",
    "fit_weichert": "seisrate.interface.fitting",
    "open_results": "seisrate.interface.results",
    "read_events": "seisrate.interface.reading",
    "run": "seisrate.interface.running",
    "schema": "seisrate.interface.schemas",
    "screen_blasts": "seisrate.interface.blasts",
    "site_hazard": "seisrate.interface.site_hazard",
    "smooth": "seisrate.interface.smoothing",
}

if "SEISRATE_RUN" in os.environ:  # This process is a job of a run, and its libraries are about to be loaded.
    sys.excepthook = import_module("seisrate.pipeline.failures").end_quietly_if_memory_is_short

if not TYPE_CHECKING:  # A type checker must not take this to mean that every name exists.

    def __getattr__(name: str) -> object:
        """Import a name's module when it is first used, so that `import seisrate` loads neither NumPy nor pandas."""
        if name not in _MODULES:
            raise AttributeError(f"module 'seisrate' has no attribute '{name}'")
        return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
