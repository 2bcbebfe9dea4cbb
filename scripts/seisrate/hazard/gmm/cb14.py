"""Campbell and Bozorgnia (2014), Earthquake Spectra 30(3), for California or anywhere.

ln Sa = magnitude + spreading + style + hanging wall + hypocentre + dip + attenuation + soil + basin
"""

import numpy as np
from pygmm import CampbellBozorgnia2014

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import (
    PGA,
    Coefficients,
    CoefficientTable,
    columns_of,
    is_dip_slip,
    soil_slope,
    soil_term,
    usual_z2p5_km,
)
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(CampbellBozorgnia2014.COEFF))

_ROCK = Site(vs30=1100)
_SOIL_C = 1.88
_SOIL_N = 1.18
_AT_LEAST_PGA_BELOW_S = 0.25


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period. Below 0.25 s the median is at least that of PGA."""
    c = TABLE.at(period_s)
    pga_without_site = _without_site(TABLE.at(PGA), s)
    rock_pga = np.exp(pga_without_site + _site_term(TABLE.at(PGA), _ROCK, rock_pga=np.nan))
    ln_median = _without_site(c, s) + _site_term(c, site, rock_pga)
    if period_s < _AT_LEAST_PGA_BELOW_S:
        ln_median = np.maximum(ln_median, pga_without_site + _site_term(TABLE.at(PGA), site, rock_pga))
    return Shaking(ln_median, _sigma(c, s.mag, site.vs30, rock_pga))


def _without_site(c: Coefficients, s: Scenarios) -> Array:
    magnitude = c.c_0 + c.c_1 * s.mag
    for hinge, slope in ((4.5, c.c_2), (5.5, c.c_3), (6.5, c.c_4)):
        magnitude += slope * max(s.mag - hinge, 0)
    spreading = (c.c_5 + c.c_6 * s.mag) * np.log(np.sqrt(s.rrup**2 + c.c_7**2))
    attenuation = c.c_20 * np.maximum(s.rrup - 80, 0)

    style = 0.0
    if is_dip_slip(s.rake, "reverse", within=60):
        style = c.c_8
    elif is_dip_slip(s.rake, "normal", within=60):
        style = c.c_9
    style *= np.clip(s.mag - 4.5, 0, 1)

    hypocentre = np.clip(s.hypo_depth - 7, 0, 13) * np.interp(s.mag, [5.5, 6.5], [c.c_17, c.c_18])
    dip = c.c_19 * s.dip * np.clip(5.5 - s.mag, 0, 1)
    return magnitude + style + hypocentre + dip + spreading + attenuation + _hanging_wall(c, s)


def _hanging_wall(c: Coefficients, s: Scenarios) -> Array | float:
    """Return c10 × five tapers: by Rx, Rrup, magnitude, Ztor and dip."""
    if s.mag <= 5.5:
        return 0.0
    r1 = s.width * np.cos(np.radians(s.dip))
    r2 = 62 * s.mag - 350
    across = s.rx / r1
    beyond = (s.rx - r1) / (r2 - r1)
    above_rupture = c.h_1 + c.h_2 * across + c.h_3 * across**2
    beyond_rupture = np.maximum(c.h_4 + c.h_5 * beyond + c.h_6 * beyond**2, 0)
    by_rx = np.where(s.rx <= r1, above_rupture, beyond_rupture) * (s.rx >= 0)

    by_rrup = 1 - s.rjb / np.where(s.rrup > 0, s.rrup, 1)
    by_magnitude = min(s.mag - 5.5, 1) * (1 + c.a_2 * (s.mag - 6.5))
    by_ztor = np.where(s.ztor > 16.66, 0, 1 - 0.06 * s.ztor)
    by_dip = (90 - s.dip) / 45
    return c.c_10 * by_magnitude * by_ztor * by_dip * by_rx * by_rrup


def _site_term(c: Coefficients, site: Site, rock_pga: Array | float) -> Array | float:
    z2p5_km = site.z2p5_km or usual_z2p5_km(site.vs30)
    basin = 0.0
    if z2p5_km <= 1:
        basin = c.c_14 * (z2p5_km - 1)
    elif z2p5_km > 3:
        basin = c.c_16 * c.k_3 * np.exp(-0.75) * (1 - np.exp(-0.25 * (z2p5_km - 3)))
    return soil_term(site.vs30 / c.k_1, rock_pga, c.c_11, c.k_2, _SOIL_C, _SOIL_N) + basin


def _sigma(c: Coefficients, magnitude: float, vs30: float, rock_pga: Array) -> Array:
    """On soft ground, the aleatory variability of PGA on rock enters through α, the slope of the soil term."""
    tau, phi = _sigmas_on_rock(c, magnitude)
    tau_pga, phi_pga = _sigmas_on_rock(TABLE.at(PGA), magnitude)
    alpha = soil_slope(vs30 / c.k_1, rock_pga, c.k_2, _SOIL_C, _SOIL_N)
    between = tau**2 + (alpha * tau_pga) ** 2 + 2 * alpha * c.rho_lnPGAlnY * tau * tau_pga
    within = phi**2 + (alpha * phi_pga) ** 2 + 2 * alpha * c.rho_lnPGAlnY * phi * phi_pga
    return np.sqrt(between + within + c.phi_lnAF**2)


def _sigmas_on_rock(c: Coefficients, magnitude: float) -> tuple[float, float]:
    """Return τ, and φ without the aleatory variability of the amplification."""
    tau = np.interp(magnitude, [4.5, 5.5], [c.tau_1, c.tau_2])
    phi = np.interp(magnitude, [4.5, 5.5], [c.phi_1, c.phi_2])
    return float(tau), float(np.sqrt(phi**2 - c.phi_lnAF**2))
