"""Derras, Bard and Cotton (2014), Bulletin of Earthquake Engineering 12: a neural network, for Europe.

Five inputs p (log10 Rjb, M, log10 Vs30, the hypocentre's depth and a code for the style) are each scaled to run from
−1 to 1 over the data. The network gives log10 Sa in m/s², scaled likewise:

    scaled log10 Sa = b2 + W2 tanh(b1 + W1 p)

Rjb is held at 0.1 km, the least that the network was trained on.
"""

import numpy as np
from pygmm import DerrasBardCotton2014

from seisrate.hazard.gmm.common import GRAVITY_M_S2, LN10, CoefficientTable, is_dip_slip
from seisrate.hazard.gmm.scenarios import Scenarios, Shaking, Site

_NETWORK = DerrasBardCotton2014.COEFF
TABLE = CoefficientTable(
    {
        "period": _NETWORK["period"],
        "b2": _NETWORK["b_2"],
        **{f"w2_{neuron}": weights for neuron, weights in enumerate(np.transpose(_NETWORK["w_2"]))},
        "low": np.transpose(_NETWORK["min_max"]["log10_resp"])[0],
        "high": np.transpose(_NETWORK["min_max"]["log10_resp"])[1],
        "sigma": _NETWORK["log10_std"]["total"],
    }
)

_LEAST_RJB_KM = 0.1
_STYLE_CODES = {"normal": 1, "reverse": 3, "strike_slip": 4}


def predict(period_s: float, s: Scenarios, site: Site) -> Shaking:
    """Return the median and sigma at a period."""
    style = "strike_slip"
    for sense in ("normal", "reverse"):
        if is_dip_slip(s.rake, sense, within=45):
            style = sense
    inputs = {
        "log10_dist_jb": np.log10(np.maximum(s.rjb, _LEAST_RJB_KM)),
        "mag": s.mag,
        "log10_v_s30": np.log10(site.vs30),
        "depth_hyp": s.hypo_depth,
        "mechanism": _STYLE_CODES[style],
    }
    scaled_inputs = []
    for name, value in inputs.items():
        low, high = _NETWORK["min_max"][name]
        scaled_inputs.append(2 * (value - low) / (high - low) - 1)

    c = TABLE.at(period_s)
    scaled = c.b2
    for neuron, (bias, input_weights) in enumerate(zip(_NETWORK["b_1"], _NETWORK["w_1"], strict=True)):
        activation = bias + sum(w * p for w, p in zip(input_weights, scaled_inputs, strict=True))
        scaled = scaled + getattr(c, f"w2_{neuron}") * np.tanh(activation)

    log10_m_s2 = c.low + (scaled + 1) / 2 * (c.high - c.low)
    return Shaking(LN10 * log10_m_s2 - np.log(GRAVITY_M_S2), LN10 * c.sigma)
