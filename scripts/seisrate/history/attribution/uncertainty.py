"""The 90% intervals of an old fit, to judge a change by. They hold no choice of method."""

import numpy as np
import pandas as pd

from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE
from seisrate.recurrence.fitting.uncertainty import Z_95, Covariance
from seisrate.recurrence.fitting.weichert import Recurrence


def old_intervals(fits: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    """Return `low_b`, `high_b`, `low_rate_m5` and `high_rate_m5` for each row of `fits`, which is indexed by `fit`.

    The rate's is that of the table `rates` or, if that does not reach M 5, follows from the fit's covariance.
    """
    at_m5 = rates[np.isclose(rates.magnitude, REFERENCE_MAGNITUDE)].set_index("fit").reindex(fits.index)
    intervals = pd.DataFrame(
        {
            "low_b": fits.b_value - Z_95 * fits.b_sigma_sandwich,
            "high_b": fits.b_value + Z_95 * fits.b_sigma_sandwich,
            "low_rate_m5": at_m5.annual_rate_low,
            "high_rate_m5": at_m5.annual_rate_high,
        }
    )
    for name, fit in fits[intervals.low_rate_m5.isna() & (fits.annual_rate > 0)].iterrows():
        covariance = Covariance.of_row(fit)
        recurrence = Recurrence(
            fit.b_value, fit.b_sigma, fit.annual_rate, fit.m_min, fit.m_max, np.zeros(0), covariance
        )
        intervals.loc[name, ["low_rate_m5", "high_rate_m5"]] = recurrence.interval(REFERENCE_MAGNITUDE)
    return intervals
