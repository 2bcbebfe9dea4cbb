"""What several models share: their tables, their styles of faulting, and the usual depths of a basin."""

from collections.abc import Mapping
from functools import cache
from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike

from seisrate.arrays import Array

PGA = 0.0
"""The period that stands for peak ground acceleration."""
LN10 = np.log(10)
GRAVITY_M_S2 = 9.80665

Coefficients = SimpleNamespace
"""One row of a model's table, by the names of its columns."""


class CoefficientTable:
    """A model's coefficients by period. The rows for velocity and displacement, at negative periods, are left out.

    >>> table = CoefficientTable({"period": [0, 0.1, 10], "c1": [5, 1, 3]})
    >>> table.at(PGA).c1, round(table.at(1.0).c1, 9), table.period_range
    (5.0, 2.0, (0.1, 10.0))
    """

    def __init__(self, columns: Mapping[str, ArrayLike]):
        self._columns = {name: np.asarray(values, float) for name, values in columns.items()}
        periods = self._columns["period"]
        self._pga_rows = np.flatnonzero(periods == PGA)
        self._rows = np.argsort(periods)[np.sort(periods) > PGA]
        self.period_range = (float(periods[self._rows[0]]), float(periods[self._rows[-1]]))
        self.at = cache(self._at)

    def _at(self, period_s: float) -> Coefficients:
        """Between two periods, each coefficient is straight in ln period. With no row for PGA, the first serves."""
        if period_s == PGA:
            row = [*self._pga_rows, *self._rows][0]
            return Coefficients(**{name: float(values[row]) for name, values in self._columns.items()})
        ln_periods = np.log(self._columns["period"][self._rows])
        interpolated = {}
        for name, values in self._columns.items():
            interpolated[name] = float(np.interp(np.log(period_s), ln_periods, values[self._rows]))
        return Coefficients(**interpolated)


def columns_of(records: np.recarray) -> dict[str, Array]:
    """Return a copy of one of pygmm's tables, by the names of its columns."""
    return {name: np.array(records[name]) for name in records.dtype.names or ()}


def is_dip_slip(rake: float, sense: str, within: float) -> bool:
    """Return whether a rake is less than `within` degrees from pure `normal` or `reverse` slip. NaN is neither.

    >>> is_dip_slip(-40, "normal", within=60), is_dip_slip(-40, "normal", within=45)
    (True, False)
    """
    pure_rake = 90 if sense == "reverse" else -90
    return abs(rake - pure_rake) < within


def usual_z1_m(vs30: float) -> float:
    """Return the usual depth to a shear-wave speed of 1 km/s, in metres, at this Vs30 (Chiou and Youngs, 2014).

    ln Z1 = -7.15 / 4 × ln((Vs30⁴ + 570.94⁴) / (1360⁴ + 570.94⁴))

    >>> round(usual_z1_m(760), 1)
    41.3
    """
    return float(np.exp(-7.15 / 4 * np.log((vs30**4 + 570.94**4) / (1360.0**4 + 570.94**4))))


def usual_z2p5_km(vs30: float) -> float:
    """Return the usual depth to a shear-wave speed of 2.5 km/s, in km, at this Vs30 (Campbell and Bozorgnia, 2014).

    ln Z2.5 = 7.089 - 1.144 ln Vs30

    >>> round(usual_z2p5_km(760), 1)
    0.6
    """
    return float(np.exp(7.089 - 1.144 * np.log(vs30)))


def soil_term(ratio: float, rock_g: Array | float, a: float, b: float, c: float, n: float) -> Array | float:
    """Return the site term of Walling, Silva and Abrahamson (2008), for a ratio of Vs30 to the limit of linearity.

    ratio < 1:   a ln ratio + b ln((rock + c ratioⁿ) / (rock + c))
    otherwise:   (a + b n) ln ratio
    """
    if ratio >= 1:
        return (a + b * n) * np.log(ratio)
    return a * np.log(ratio) + b * np.log((rock_g + c * ratio**n) / (rock_g + c))


def soil_slope(ratio: float, rock_g: Array, b: float, c: float, n: float) -> Array | float:
    """Return the derivative of `soil_term` by ln of the shaking on rock. It narrows sigma on soft ground."""
    if ratio >= 1:
        return 0.0
    return b * rock_g * (1 / (rock_g + c * ratio**n) - 1 / (rock_g + c))
