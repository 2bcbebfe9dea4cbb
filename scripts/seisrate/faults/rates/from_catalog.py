"""A fault's rate from a fit to the catalog, as for an interface whose own earthquakes have been counted."""

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.recurrence import five_points
from seisrate.recurrence.fitting.totals import fits_named, total_rate
from seisrate.recurrence.kinds_of_events import joint_kind


def kinds_of_events(sources: pd.DataFrame, branches: pd.DataFrame, fitted: pd.DataFrame) -> pd.Series:
    """Return the column `events` of `sources`: the kind of the fits that rate a source, and empty if none does."""
    kinds = {}
    for source, fit_names in branches.dropna(subset="fit").groupby("source").fit.unique().items():
        kinds[source] = joint_kind(kind for name in fit_names for kind in fits_named(fitted, name).events)
    return sources.source.map(kinds)


def fitted_rate_points(fitted: pd.DataFrame, magnitudes: Array, five_point_index: Array) -> Array:
    """Return, for each branch, the rate above its magnitude in some rows of `fits`, at its one of five points.

        rate = fitted rate × exp(z σ) / the mean of exp(z σ)

    σ is the error of ln rate at that magnitude, and z the normal deviate of the point. The mean is the fitted rate.
    """
    rates, ln_sigmas = total_rate(fitted, np.broadcast_to(magnitudes, five_point_index.shape))
    factors = np.exp(np.outer(ln_sigmas, special.ndtri(five_points.LEVELS)))
    return rates * factors[np.arange(len(rates)), five_point_index] / (factors @ five_points.WEIGHTS)
