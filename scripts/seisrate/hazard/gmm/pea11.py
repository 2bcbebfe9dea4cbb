"""Pezeshk, Zandieh and Tavakoli (2011), BSSA 101(4), for hard rock in eastern North America.

    log10 Sa = c1 + c2 M + c3 M² + spreading + c10 R,   with R = √(Rrup² + c11²)

The spreading has one slope to 70 km, a second to 140 km, and a third beyond. The paper's sigmas are in log10.
"""

import numpy as np
from pygmm import PezeshkZandiehTavakoli2011

from seisrate.hazard.gmm.common import LN10, CoefficientTable, columns_of
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(PezeshkZandiehTavakoli2011.COEFF))


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    c = TABLE.at(period_s)
    distance = np.sqrt(s.rrup**2 + c.c_11**2)
    near = (c.c_4 + c.c_5 * s.mag) * np.log10(np.minimum(distance, 70))
    middle = (c.c_6 + c.c_7 * s.mag) * np.log10(np.clip(distance, 70, 140) / 70)
    far = (c.c_8 + c.c_9 * s.mag) * np.log10(np.maximum(distance, 140) / 140)
    log10_median = c.c_1 + c.c_2 * s.mag + c.c_3 * s.mag**2 + near + middle + far + c.c_10 * distance

    aleatory_sigma = c.c_12 * s.mag + c.c_13 if s.mag <= 7 else -6.95e-3 * s.mag + c.c_14
    return Shaking(LN10 * log10_median, LN10 * np.hypot(aleatory_sigma, c.sigma_reg))
