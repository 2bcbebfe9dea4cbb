"""Atkinson and Boore (2006), BSSA 96(6), for eastern North America, at their stress of 140 bars.

    log10 Sa = c1 + c2 M + c3 M² + (c4 + c5 M) f1 + (c6 + c7 M) f2 + (c8 + c9 M) f0 + c10 R + soil,   in cm/s²

with f0 = max(log10(10 / R), 0), f1 = min(log10 R, log10 70) and f2 = max(log10(R / 140), 0). R is Rrup, held at 1 km.
From a Vs30 of 2,000 m/s the coefficients are those for hard rock, with no soil term. Sigma is 0.30 in log10.
The soil term has its later form (Boore and Atkinson, 2008), with the coefficients that the USGS lists for that,
and those of 2006 at four periods between them.
"""

import numpy as np
from pygmm import AtkinsonBoore2006

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import GRAVITY_M_S2, LN10, PGA, Coefficients, CoefficientTable, columns_of
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site
from seisrate.paths import resource

TABLE = CoefficientTable(columns_of(AtkinsonBoore2006.COEFF["bc"]))
_HARD_ROCK = CoefficientTable(columns_of(AtkinsonBoore2006.COEFF["rock"]))
_SOIL = CoefficientTable(
    columns_of(np.genfromtxt(resource("soil_amplification.csv"), delimiter=",", names=True).view(np.recarray))
)

_SIGMA = 0.30 * LN10
_HARD_ROCK_VS30 = 2000


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    if site.vs30 >= _HARD_ROCK_VS30:
        return Shaking(_ln_g(_HARD_ROCK.at(period_s), s), _SIGMA)
    c = _SOIL.at(period_s)
    b_nonlinear = np.interp(np.log(site.vs30), np.log([180, 300, 760]), [c.b1, c.b2, 0])
    soil = c.b_lin * np.log(site.vs30 / 760) + b_nonlinear * _strength(ln_pga=_ln_g(TABLE.at(PGA), s))
    return Shaking(_ln_g(TABLE.at(period_s), s) + soil, _SIGMA)


def _ln_g(c: Coefficients, s: Scenarios) -> Array:
    distance = np.maximum(s.rrup, 1)
    f0 = np.maximum(np.log10(10 / distance), 0)
    f1 = np.log10(np.minimum(distance, 70))
    f2 = np.maximum(np.log10(distance / 140), 0)
    magnitude = c.c_1 + c.c_2 * s.mag + c.c_3 * s.mag**2
    spreading = (c.c_4 + c.c_5 * s.mag) * f1 + (c.c_6 + c.c_7 * s.mag) * f2 + (c.c_8 + c.c_9 * s.mag) * f0
    return LN10 * (magnitude + spreading + c.c_10 * distance) - np.log(100 * GRAVITY_M_S2)


def _strength(ln_pga: Array) -> Array:
    """Return ln(PGA / 0.1 g), with the PGA at 760 m/s held at 0.06 g.

    A cubic rounds off the corner, from 0.03 to 0.09 g.
    """
    span = np.log(0.09 / 0.03)
    rise = np.log(0.09 / 0.06)
    x = np.clip(ln_pga - np.log(0.03), 0, span)
    cubic = (3 * rise - span) / span**2 * x**2 - (2 * rise - span) / span**3 * x**3
    return np.log(0.06 / 0.1) + cubic + np.maximum(ln_pga - np.log(0.09), 0)
