"""Campbell (2003), BSSA 93(3), with its erratum, for hard rock in eastern North America.

    ln Sa = c1 + c2 M + c3 (8.5 − M)² + c4 ln √(Rrup² + (c7 exp(c8 M))²) + (c5 + c6 M) Rrup + far

The far term adds c9 ln(Rrup / 70) beyond 70 km, and c10 ln(Rrup / 130) beyond 130 km.
"""

import numpy as np
from pygmm import Campbell2003

from seisrate.hazard.gmm.common import CoefficientTable, columns_of
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(Campbell2003.COEFF))


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period. PGA is Sa at 0.01 s."""
    c = TABLE.at(period_s)
    magnitude = c.c_1 + c.c_2 * s.mag + c.c_3 * (8.5 - s.mag) ** 2
    distance = np.sqrt(s.rrup**2 + (c.c_7 * np.exp(c.c_8 * s.mag)) ** 2)
    near = c.c_4 * np.log(distance) + (c.c_5 + c.c_6 * s.mag) * s.rrup
    far = c.c_9 * np.log(np.maximum(s.rrup / 70, 1)) + c.c_10 * np.log(np.maximum(s.rrup / 130, 1))
    sigma = c.c_11 + c.c_12 * s.mag if s.mag < 7.16 else c.c_13
    return Shaking(magnitude + near + far, sigma)
