"""The rate of several fits together, such as an entry's zones, with its error."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array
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
    in b. The zones of a group share z₁. All else is independent.
    """
    magnitudes = np.asarray(magnitudes, float)
    total = np.zeros(len(magnitudes))
    variance = np.zeros(len(magnitudes))
    tied_to_b: dict[tuple[str, str], Array] = {}
    for fit in fitted[fitted.annual_rate > 0].itertuples():
        lower, rate, higher = (
            fit.annual_rate * share_above(magnitudes, fit.b_value + step, fit.m_min, fit.m_max)
            for step in (-_B_STEP, 0, _B_STEP)
        )
        total += rate
        variance += rate**2 * fit.ln_rate_sigma**2 * (1 - fit.correlation**2)
        group = ("fit", fit.fit) if pd.isna(fit.b_group) else ("group", fit.b_group)
        move = rate * fit.correlation * fit.ln_rate_sigma + (higher - lower) / (2 * _B_STEP) * fit.b_sigma_sandwich
        tied_to_b[group] = tied_to_b.get(group, 0) + move
    variance += sum(move**2 for move in tied_to_b.values())
    return total, np.divide(np.sqrt(variance), total, out=np.zeros(len(total)), where=total > 0)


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
