"""Abrahamson, Gregor and Addo (2016), Earthquake Spectra 32(1): BC Hydro's model, for an interface and the forearc.

ln Sa = θ1 + θ4 ΔC1 + (θ2 + θ3 (M − 7.8)) ln(Rrup + C4 exp(θ9 (M − 6))) + θ6 Rrup + magnitude + soil

ΔC1 moves the hinge of the magnitude term from 7.8. It has the authors' central value.
"""

import numpy as np
from pygmm import AbrahamsonGregorAddo2016

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import PGA, Coefficients, CoefficientTable, columns_of, soil_term
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(AbrahamsonGregorAddo2016.COEFF))

_ROCK_VS30 = 1000


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    c = TABLE.at(period_s)
    rock_pga = np.exp(_without_site(PGA, s) + _site_term(TABLE.at(PGA), _ROCK_VS30, rock_pga=np.nan))
    return Shaking(_without_site(period_s, s) + _site_term(c, site.vs30, rock_pga), np.hypot(c.phi, c.tau))


def _without_site(period_s: float, s: Scenarios) -> Array:
    c = TABLE.at(period_s)
    delta_c1 = np.interp(np.log(max(period_s, 0.3)), np.log([0.3, 0.5, 1, 2, 3]), [0.2, 0.1, 0, -0.1, -0.2])
    above_hinge = s.mag - (7.8 + delta_c1)
    slope = c.t_4 if above_hinge <= 0 else c.t_5
    magnitude = slope * above_hinge + c.t_13 * (10 - s.mag) ** 2
    spreading = (c.t_2 + c.t_3 * (s.mag - 7.8)) * np.log(s.rrup + c.c_4 * np.exp(c.t_9 * (s.mag - 6)))
    return c.t_1 + c.t_4 * delta_c1 + magnitude + spreading + c.t_6 * s.rrup


def _site_term(c: Coefficients, vs30: float, rock_pga: Array | float) -> Array | float:
    """Vs30 is held at 1,000 m/s. Ground that is harder than the limit of linearity is still linear."""
    ratio = min(vs30, _ROCK_VS30) / c.v_lin
    if vs30 >= c.v_lin:
        return (c.t_12 + c.b * c.n) * np.log(ratio)
    return soil_term(ratio, rock_pga, c.t_12, c.b, c.c, c.n)
