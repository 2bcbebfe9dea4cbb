"""What each choice of method does to b and to the rate of M ≥ 5."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from seisrate.catalog.decluster import find_parents
from seisrate.errors import InputError
from seisrate.paths import Locate
from seisrate.progress import progress
from seisrate.recurrence.completeness import Quakes, by_fit
from seisrate.recurrence.counting import Bins, fit_counts, touched_bins, weigh
from seisrate.study.catalog import Decluster, Rule, Windows
from seisrate.study.recurrence import Fit


def _refit(
    fit: Fit, bins: Bins, quakes: Quakes, convention: str, has_n_star: bool = True
) -> tuple[float, float, str | None]:
    try:
        if not len(bins.years):
            raise InputError("has only one bin.")
        touches = touched_bins(quakes.time, quakes.magnitude, quakes.rounding, bins, fit.rounding == "spread")
        rows, touched = quakes[touches.event[touches.is_complete]], touches.bin[touches.is_complete]
        weights, _ = weigh(fit, bins, convention, touched, rows.magnitude, rows.sigma * has_n_star, rows.rounding)
        found = fit_counts(fit, bins, touched, weights)
    except InputError as error:
        return np.nan, np.nan, str(error)
    return found.b_value, float(found.rate_above(5.0)), None


def vary_fits(
    declustered: pd.DataFrame,
    periods: pd.DataFrame,
    fits: Sequence[Fit],
    settings: Decluster,
    convention: str,
    locate: Locate = Path,
) -> pd.DataFrame:
    """The table `sensitivity`. One thing changes at a time; the completeness periods never do."""
    everything, as_built = Quakes.of(declustered), declustered.is_mainshock.to_numpy()
    mainshocks = {}
    for rule, windows in progress(list(product(get_args(Rule), get_args(Windows))), "declustering in other ways"):
        other = settings.model_copy(update={"method": "gardner_knopoff", "rule": rule, "windows": windows})
        place = everything.time, everything.longitude, everything.latitude, everything.magnitude
        mainshocks[f"{rule}, {windows}"] = (
            as_built if other == settings else find_parents(*place, other) == everything.row
        )
    large, rows = everything.reaching(fits), []
    for fit, bins, _ in by_fit(fits, periods, periods):
        region = large.within(fit, locate)
        own = region[as_built[region.row]]
        found = [("study", "as in the study", _refit(fit, bins, own, convention))]
        for name, is_mainshock in mainshocks.items():
            found.append(("declustering", name, _refit(fit, bins, region[is_mainshock[region.row]], convention)))
        for has_n_star, rounding in product((True, False), ("none", "spread")):
            name = f"{'with' if has_n_star else 'without'} N*, rounding {rounding}"
            varied = fit.model_copy(update={"rounding": rounding})
            found.append(("correction", name, _refit(varied, bins, own, convention, has_n_star)))
        found.append(("bins", "first bin dropped", _refit(fit, bins.without_first(), own, convention)))
        rows += [(fit.name, kind, name, *result) for kind, name, result in found]
    return pd.DataFrame(rows, columns=["fit", "kind", "variant", "b_value", "annual_rate_m5", "note"])
