"""Abrahamson, Silva and Kamai (2014), Earthquake Spectra 30(3), for mainshocks in California or anywhere.

ln Sa = f1(M, Rrup) + style + hanging wall + f6(Ztor) + f5(Vs30, Sa on rock) + f10(Z1)
"""

import numpy as np
from pygmm import AbrahamsonSilvaKamai2014

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import Coefficients, CoefficientTable, columns_of, is_dip_slip, soil_slope, soil_term
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(AbrahamsonSilvaKamai2014.COEFF))

_ROCK_VS30 = 1180
_PHI_OF_AMPLIFICATION = 0.4


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    c = TABLE.at(period_s)
    depth_term = c.a15 * np.minimum(s.ztor / 20, 1)
    without_site = _magnitude_and_distance(c, s) + _style(c, s) + _hanging_wall(c, s) + depth_term

    v1 = 1500 * (np.clip(period_s, 0.5, 3) / 0.5) ** -0.35
    rock_term = (c.a10 + c.b * c.n) * np.log(min(_ROCK_VS30, v1) / c.v_lin)
    rock_g = np.exp(without_site + rock_term)
    site_term = soil_term(min(site.vs30, v1) / c.v_lin, rock_g, c.a10, c.b, c.c, c.n)
    return Shaking(without_site + site_term + _basin(c, site), _sigma(c, s.mag, site.vs30, rock_g))


def _magnitude_and_distance(c: Coefficients, s: Scenarios) -> Array:
    """Return f1. Below M2 the terms of larger magnitudes are held at M2, and a6 and a7 take over."""
    saturation_km = np.interp(s.mag, [4, 5], [1, c.c4])
    distance = np.sqrt(s.rrup**2 + saturation_km**2)
    held = max(s.mag, c.m2)
    below_m2 = s.mag - held
    slope = c.a5 if s.mag > c.m1 else c.a4
    magnitude_term = slope * (held - c.m1) + c.a8 * (8.5 - held) ** 2 + c.a6 * below_m2 + c.a7 * below_m2**2
    spreading = c.a2 + c.a3 * (held - c.m1)
    return c.a1 + magnitude_term + spreading * np.log(distance) + c.a17 * s.rrup


def _style(c: Coefficients, s: Scenarios) -> float:
    taper = np.clip(s.mag - 4, 0, 1)
    if is_dip_slip(s.rake, "reverse", within=60):
        return c.a11 * taper
    if is_dip_slip(s.rake, "normal", within=60):
        return c.a12 * taper
    return 0.0


def _hanging_wall(c: Coefficients, s: Scenarios) -> Array | float:
    """Return f4 = a13 × five tapers: by dip, magnitude, Rx, Ztor and Ry0."""
    if s.mag <= 5.5:
        return 0.0
    by_dip = np.minimum(90 - s.dip, 60) / 45
    by_magnitude = 1 + 0.2 * (s.mag - 6.5) - 0.8 * min(s.mag - 6.5, 0) ** 2

    across = s.rx / (s.width * np.cos(np.radians(s.dip)))
    above_rupture = 0.25 + 1.5 * across - 0.75 * across**2
    beyond_rupture = np.maximum(1 - (across - 1) / 2, 0)
    by_rx = np.where(across < 1, above_rupture, beyond_rupture) * (s.rx >= 0)

    by_ztor = np.maximum(1 - s.ztor**2 / 100, 0)
    by_ry0 = np.clip(1 - (s.ry0 - s.rx * np.tan(np.radians(20))) / 5, 0, 1)
    return c.a13 * by_dip * by_magnitude * by_ztor * by_rx * by_ry0


def _basin(c: Coefficients, site: Site) -> float:
    """Return f10. Its slope is interpolated between the authors' four classes of Vs30."""
    if site.z1_m is None:
        return 0.0
    usual_m = np.exp(-7.67 / 4 * np.log((site.vs30**4 + 610.0**4) / (1360.0**4 + 610.0**4)))
    slope = np.interp(site.vs30, [150, 250, 400, 700], [c.a43, c.a44, c.a45, c.a46])
    return slope * np.log((site.z1_m + 10) / (usual_m + 10))


def _sigma(c: Coefficients, magnitude: float, vs30: float, rock_g: Array) -> Array:
    """The variance on rock passes through the soil, and that of the amplification itself is added."""
    phi = np.interp(magnitude, [4, 6], [c.s1m, c.s2m])
    tau = np.interp(magnitude, [5, 7], [c.s3, c.s4])
    phi_of_amplification = min(_PHI_OF_AMPLIFICATION, phi)
    gain = 1 + soil_slope(vs30 / c.v_lin, rock_g, c.b, c.c, c.n)
    return np.sqrt((phi**2 - phi_of_amplification**2 + tau**2) * gain**2 + phi_of_amplification**2)
