"""The rate of several fits together, such as an entry's zones, with its error."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.recurrence.fitting.table_spread import TABLE_WEIGHT, TableSpread
from seisrate.recurrence.fitting.uncertainty import Covariance
from seisrate.recurrence.fitting.weichert import share_above

_B_STEP = 1e-4


def entry_names(fitted: pd.DataFrame) -> pd.Series:
    """Return the entry of each row of the table `fits`."""
    names = [
        fit if pd.isna(zone) else fit.removesuffix(f"/{zone}")
        for fit, zone in zip(fitted.fit, fitted.zone, strict=True)
    ]
    return pd.Series(names, index=fitted.index, dtype="str")


def total_rate(fitted: pd.DataFrame, magnitudes: Sequence[float] | Array) -> tuple[Array, Array]:
    """Return the summed rate above each magnitude of some rows of `fits`, and the standard error of its logarithm.

    To first order, a fit's ln rate moves by (ρ σ(ln rate) + s σ(b)) z₁ + √(1 − ρ²) σ(ln rate) z₂, where s is its slope
    in b. The zones of a group share z₁. Those are the errors of counting, and all else in them is independent. Fits
    whose years are estimated also move together, from table to table (`table_spread.py`).
    """
    magnitudes = np.asarray(magnitudes, float)
    total = np.zeros(len(magnitudes))
    variance = np.zeros(len(magnitudes))
    tied_to_b: dict[tuple[str, str], Array] = {}
    by_table = np.zeros((2, len(magnitudes)))
    for fit in fitted[fitted.annual_rate > 0].itertuples():
        lower, rate, higher = (
            fit.annual_rate * share_above(magnitudes, fit.b_value + step, fit.m_min, fit.m_max)
            for step in (-_B_STEP, 0, _B_STEP)
        )
        total += rate
        slope_in_b = (higher - lower) / (2 * _B_STEP)
        spread = TableSpread.of_row(fit)
        by_table += np.outer(spread.ln_rate, rate) + np.outer(spread.b_value, slope_in_b)

        counting = _counting_error(fit, spread)
        variance += rate**2 * counting.ln_rate_variance * (1 - counting.correlation**2)
        group = ("fit", fit.fit) if pd.isna(fit.b_group) else ("group", fit.b_group)
        move = rate * counting.correlation * counting.ln_rate_sigma + slope_in_b * counting.b_sigma
        tied_to_b[group] = tied_to_b.get(group, 0) + move
    variance += sum(move**2 for move in tied_to_b.values())
    variance += TABLE_WEIGHT * (by_table**2).sum(axis=0)
    return total, np.divide(np.sqrt(variance), total, out=np.zeros(len(total)), where=total > 0)


def _counting_error(fit: pd.Series, spread: TableSpread) -> Covariance:
    """Return the covariance of a row of `fits`, less what its tables add."""
    whole = Covariance.of_row(fit)
    added = spread.covariance
    return Covariance(
        ln_rate_variance=max(whole.ln_rate_variance - added.ln_rate_variance, 0),
        b_variance=whole.b_variance - added.b_variance,
        cross=whole.cross - added.cross,
    )


def a_values(fitted: pd.DataFrame) -> pd.Series:
    """Return a for each row of `fits`, such that the rate above M is 10^(a − b M) − 10^(a − b m_max).

    >>> fit = pd.DataFrame({"annual_rate": [0.099], "b_value": [1.0], "m_min": [5.0], "m_max": [7.0]})
    >>> a_values(fit).round(6).tolist()
    [4.0]
    """
    share = 10 ** (-fitted.b_value * fitted.m_min) - 10 ** (-fitted.b_value * fitted.m_max)
    return np.log10(fitted.annual_rate.where(fitted.annual_rate > 0) / share)


def fits_named(fitted: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return the row of the table `fits` that has this name, or the rows of the zones of the entry that has it."""
    return fitted[(fitted.fit == name) | (fitted.fit == f"{name}/" + fitted.zone)]
