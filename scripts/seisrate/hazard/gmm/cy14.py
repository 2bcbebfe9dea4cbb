"""Chiou and Youngs (2014), Earthquake Spectra 30(3), for California or anywhere, without directivity.

ln Sa = ln Sa on rock + linear soil + nonlinear soil + basin
"""

import numpy as np
from pygmm import ChiouYoungs2014

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import PGA, Coefficients, CoefficientTable, columns_of, usual_z1_m
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(ChiouYoungs2014.COEFF))

_ROCK_VS30 = 1130
_AT_LEAST_PGA_UP_TO_S = 0.3
_MEASURED_VS30_VARIANCE = 0.7


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period. Up to 0.3 s the median is at least that of PGA."""
    shaking = _at_site(TABLE.at(period_s), s, site)
    if PGA < period_s <= _AT_LEAST_PGA_UP_TO_S:
        return Shaking(np.maximum(shaking.ln_median, _at_site(TABLE.at(PGA), s, site).ln_median), shaking.sigma)
    return shaking


def _at_site(c: Coefficients, s: Scenarios, site: Site) -> Shaking:
    ln_rock = _source(c, s) + _path(c, s) + _hanging_wall(c, s)
    rock_g = np.exp(ln_rock)
    vs30 = min(site.vs30, _ROCK_VS30)
    softness = c.phi_2 * (np.exp(c.phi_3 * (vs30 - 360)) - np.exp(c.phi_3 * (_ROCK_VS30 - 360)))
    soil = c.phi_1 * np.log(vs30 / _ROCK_VS30) + softness * np.log((rock_g + c.phi_4) / c.phi_4)
    deeper_m = 0 if site.z1_m is None else site.z1_m - usual_z1_m(site.vs30)
    basin = c.phi_5 * (1 - np.exp(-deeper_m / c.phi_6))

    gain = 1 + softness * rock_g / (rock_g + c.phi_4)
    tau = np.interp(s.mag, [5, 6.5], [c.tau_1, c.tau_2])
    phi = np.interp(s.mag, [5, 6.5], [c.sigma_1, c.sigma_2])
    sigma = np.sqrt((gain * tau) ** 2 + phi**2 * (_MEASURED_VS30_VARIANCE + gain**2))
    return Shaking(ln_rock + soil + basin, sigma)


def _source(c: Coefficients, s: Scenarios) -> Array:
    """Return the terms of style, magnitude, depth and dip. A normal-oblique rake counts as strike slip."""
    is_reverse = 30 <= s.rake <= 150
    is_normal = -120 <= s.rake <= -60
    smallness = 1 / np.cosh(2 * max(s.mag - 4.5, 0))
    style = is_reverse * (c.c_1a + c.c_1c * smallness) + is_normal * (c.c_1b + c.c_1d * smallness)
    magnitude = c.c_2 * (s.mag - 6) + (c.c_2 - c.c_3) / c.c_n * np.log1p(np.exp(c.c_n * (c.c_m - s.mag)))

    if is_reverse:
        usual_ztor = max(2.704 - 1.226 * max(s.mag - 5.849, 0), 0) ** 2
    else:
        usual_ztor = max(2.673 - 1.136 * max(s.mag - 4.970, 0), 0) ** 2
    depth = (c.c_7 + c.c_7b * smallness) * (s.ztor - usual_ztor)
    dip = (c.c_11 + c.c_11b * smallness) * np.cos(np.radians(s.dip)) ** 2
    return c.c_1 + style + magnitude + depth + dip


def _path(c: Coefficients, s: Scenarios) -> Array:
    near = c.c_4 * np.log(s.rrup + c.c_5 * np.cosh(c.c_6 * max(s.mag - c.c_hm, 0)))
    far = (c.c_4a - c.c_4) * np.log(np.sqrt(s.rrup**2 + c.c_rb**2))
    attenuation = c.c_gamma1 + c.c_gamma2 / np.cosh(max(s.mag - c.c_gamma3, 0))
    return near + far + attenuation * s.rrup


def _hanging_wall(c: Coefficients, s: Scenarios) -> Array:
    by_rx = (c.c_9a + (1 - c.c_9a) * np.tanh(s.rx / c.c_9b)) * (s.rx >= 0)
    by_distance = 1 - np.sqrt(s.rjb**2 + s.ztor**2) / (s.rrup + 1)
    return c.c_9 * np.cos(np.radians(s.dip)) * by_rx * by_distance
