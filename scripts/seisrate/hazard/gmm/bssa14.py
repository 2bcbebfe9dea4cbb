"""Boore, Stewart, Seyhan and Atkinson (2014), Earthquake Spectra 30(3), with global attenuation.

ln Sa = event(M, style) + path(Rjb, M) + site(Vs30, PGA on rock) + basin(Z1)
"""

import numpy as np
from pygmm import BooreStewartSeyhanAtkinson2014

from seisrate.arrays import Array
from seisrate.hazard.gmm.common import PGA, Coefficients, CoefficientTable, columns_of, is_dip_slip, usual_z1_m
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

TABLE = CoefficientTable(columns_of(BooreStewartSeyhanAtkinson2014.COEFF))

_SHORTEST_BASIN_PERIOD_S = 0.65


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    c = TABLE.at(period_s)
    rock_pga = np.exp(_on_rock(TABLE.at(PGA), s))
    linear = c.c * np.log(min(site.vs30, c.V_c) / c.V_ref)
    f2 = c.f_4 * (np.exp(c.f_5 * (min(site.vs30, 760) - 360)) - np.exp(c.f_5 * (760 - 360)))
    nonlinear = c.f_1 + f2 * np.log((rock_pga + c.f_3) / c.f_3)

    basin = 0.0
    if site.z1_m is not None and period_s >= _SHORTEST_BASIN_PERIOD_S:
        deeper_km = (site.z1_m - usual_z1_m(site.vs30)) / 1000
        basin = min(c.f_6 * deeper_km, c.f_7)
    return Shaking(_on_rock(c, s) + linear + nonlinear + basin, _sigma(c, s, site.vs30))


def _on_rock(c: Coefficients, s: Scenarios) -> Array:
    """Return the event and path terms, which give ln Sa at a Vs30 of 760 m/s."""
    if np.isnan(s.rake):
        style = c.e_0
    elif is_dip_slip(s.rake, "normal", within=60):
        style = c.e_2
    elif is_dip_slip(s.rake, "reverse", within=60):
        style = c.e_3
    else:
        style = c.e_1
    above_hinge = s.mag - c.M_h
    if above_hinge <= 0:
        event = style + c.e_4 * above_hinge + c.e_5 * above_hinge**2
    else:
        event = style + c.e_6 * above_hinge

    distance = np.sqrt(s.rjb**2 + c.h**2)
    spreading = (c.c_1 + c.c_2 * (s.mag - c.M_ref)) * np.log(distance / c.R_ref)
    return event + spreading + c.c_3 * (distance - c.R_ref)


def _sigma(c: Coefficients, s: Scenarios, vs30: float) -> Array:
    """The within-event part, φ, grows far away and shrinks on soft ground."""
    tau = np.interp(s.mag, [4.5, 5.5], [c.tau_1, c.tau_2])
    phi = np.interp(s.mag, [4.5, 5.5], [c.phi_1, c.phi_2])
    farness = np.log(np.clip(s.rjb, c.R_1, c.R_2) / c.R_1) / np.log(c.R_2 / c.R_1)
    softness = np.log(c.V_2 / np.clip(vs30, c.V_1, c.V_2)) / np.log(c.V_2 / c.V_1)
    return np.sqrt((phi + c.dphi_R * farness - c.dphi_V * softness) ** 2 + tau**2)
