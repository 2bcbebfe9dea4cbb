"""Idriss (2014), Earthquake Spectra 30(3), for stiff ground.

ln Sa = α1 + α2 M + α3 (8.5 − M)² − (β1 + β2 M) ln(Rrup + 10) + ξ ln Vs30 + γ Rrup + φ F
σ = 1.18 + 0.035 ln T − 0.06 M, with T held between 0.05 and 3 s, and M between 5 and 7.5

F is 1 for reverse faulting. PGA is Sa at 0.01 s, and Vs30 is held at 1,200 m/s.
The row that pygmm has for 0.04 s is out of line with those on each side, so that period is interpolated.
"""

import numpy as np
from pygmm import Idriss2014

from seisrate.hazard.gmm.common import CoefficientTable, columns_of, is_dip_slip
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

_SMALL = Idriss2014.COEFF["small"]
_LARGE = Idriss2014.COEFF["large"]
TABLE = CoefficientTable(columns_of(_SMALL[_SMALL.period != 0.04]))
_ABOVE_6_75 = CoefficientTable(columns_of(_LARGE[_LARGE.period != 0.04]))


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    table = TABLE if s.mag <= 6.75 else _ABOVE_6_75
    c = table.at(period_s)
    magnitude = c.alpha_1 + c.alpha_2 * s.mag + c.alpha_3 * (8.5 - s.mag) ** 2
    distance = -(c.beta_1 + c.beta_2 * s.mag) * np.log(s.rrup + 10) + c.gamma * s.rrup
    ground = c.epsilon * np.log(min(site.vs30, 1200))
    style = c.phi * is_dip_slip(s.rake, "reverse", within=60)
    sigma = 1.18 + 0.035 * np.log(np.clip(period_s, 0.05, 3)) - 0.06 * np.clip(s.mag, 5, 7.5)
    return Shaking(magnitude + distance + ground + style, sigma)
