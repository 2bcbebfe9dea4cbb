"""Tavakoli and Pezeshk (2005), BSSA 95(6), for hard rock in eastern North America.

    ln Sa = c1 + c2 M + c3 (8.5 − M)^2.5 + spreading + (c4 + c13 M) ln R + (c8 + c12 M) R
    R = √(Rrup² + (c5 exp(c6 M + c7 (8.5 − M)^2.5))²)

The spreading is c9 ln(Rrup + 4.5), plus c10 ln(Rrup / 70) beyond 70 km, plus c11 ln(Rrup / 130) beyond 130 km.
"""

import numpy as np
from pygmm import TavakoliPezeshk05

from seisrate.hazard.gmm.common import CoefficientTable, columns_of
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

_COLUMNS = columns_of(TavakoliPezeshk05.COEFF)
_COLUMNS["c_15"][_COLUMNS["period"] == 0.5] = -0.1073  # As the USGS has it. pygmm's -0.173 leaves almost no sigma.
TABLE = CoefficientTable(_COLUMNS)


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period. The power of 8.5 − M is 0 above M 8.5."""
    c = TABLE.at(period_s)
    smallness = max(8.5 - s.mag, 0) ** 2.5
    magnitude = c.c_1 + c.c_2 * s.mag + c.c_3 * smallness
    far = c.c_10 * np.log(np.maximum(s.rrup / 70, 1)) + c.c_11 * np.log(np.maximum(s.rrup / 130, 1))
    spreading = c.c_9 * np.log(s.rrup + 4.5) + far
    distance = np.sqrt(s.rrup**2 + (c.c_5 * np.exp(c.c_6 * s.mag + c.c_7 * smallness)) ** 2)
    attenuation = (c.c_4 + c.c_13 * s.mag) * np.log(distance) + (c.c_8 + c.c_12 * s.mag) * distance
    sigma = c.c_14 + c.c_15 * s.mag if s.mag < 7.2 else c.c_16
    return Shaking(magnitude + spreading + attenuation, sigma)
