"""Akkar, Sandıkkaya and Bommer (2014), Bulletin of Earthquake Engineering 12, for Europe and the Middle East, by Rjb.

ln Sa = ln Sa on rock + b1 ln v + b2 ln((PGA + c vⁿ) / ((PGA + c) vⁿ)),   with v = Vs30 / 750, and PGA on rock

The last term holds only below 750 m/s, and Vs30 is held at 1,000 m/s.
"""

import numpy as np
from pygmm import AkkarSandikkayaBommer2014

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import PGA, Coefficients, CoefficientTable, columns_of, is_dip_slip
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(AkkarSandikkayaBommer2014.COEFF["dist_jb"]))


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    c = TABLE.at(period_s)
    v = min(site.vs30, c.v_con) / c.v_ref
    ln_median = _on_rock(c, s) + c.b_1 * np.log(v)
    if v < 1:
        rock_pga = np.exp(_on_rock(TABLE.at(PGA), s))
        ln_median += c.b_2 * np.log((rock_pga + c.c * v**c.n) / ((rock_pga + c.c) * v**c.n))
    return Shaking(ln_median, c.sd_total)


def _on_rock(c: Coefficients, s: Scenarios) -> Array:
    above_hinge = s.mag - c.c_1
    slope = c.a_2 if above_hinge <= 0 else c.a_7
    magnitude = c.a_1 + slope * above_hinge + c.a_3 * (8.5 - s.mag) ** 2
    distance = (c.a_4 + c.a_5 * above_hinge) * np.log(np.sqrt(s.rjb**2 + c.a_6**2))
    style = c.a_8 * is_dip_slip(s.rake, "normal", within=45) + c.a_9 * is_dip_slip(s.rake, "reverse", within=45)
    return magnitude + distance + style
