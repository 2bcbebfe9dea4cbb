"""A hanging-wall factor for ground-motion models that have none, fitted to the terms of three that do.

The form and the procedure are those of the SWUS project, as presented for NGA-East.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import pygmm
from scipy import optimize, special

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.hazard.models import PYGMM, at_period, quietly

MODELS = ("ASK14", "CB14", "CY14")
_PERCENTILES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
_LINEAR_SITE = 1180


def hanging_wall_factor(
    coefficients: Sequence[float],
    magnitude: Any,
    dip: Any,
    width_km: Any,
    rx: Any,
    rjb: Any = 0,
    rrup: Any = 0,
    ztor: Any = 0,
) -> Array:
    """To add to ln(ground motion). `coefficients` are C1 to C4; distances are in km. It is 0 on the footwall.

    C1 cos(dip) [C2 + (1 - C2) tanh(C3 Rx / (W cos dip))] [1 + C4 (M - 7)]
        [1 - Rjb / (Rrup + 0.1)] [1 - min(Ztor, 12) / 12]

    >>> round(float(hanging_wall_factor([1.038, 0.216, 2.029, 0.168], 7, 45, 20, 10)), 3)
    0.672
    """
    c1, c2, c3, c4 = coefficients
    cosine = np.cos(np.radians(dip))
    above = c1 * cosine * (c2 + (1 - c2) * np.tanh(c3 * rx / (width_km * cosine))) * (1 + c4 * (magnitude - 7))
    return np.where(np.less(rx, 0), 0, above * (1 - rjb / (rrup + 0.1)) * (1 - np.minimum(ztor, 12) / 12))


@cache
def _trials() -> list[tuple[dict[str, Any], Any, Any]]:
    """Each model above a surface rupture, with its hanging-wall term and without. The crust is 15 km thick."""
    trials = []
    for model, magnitude, dip, along in product(MODELS, (6.5, 7, 7.5), (30, 45, 60, 75), np.arange(0.05, 1, 0.1)):
        sine, cosine = np.sin(np.radians(dip)), np.cos(np.radians(dip))
        width = min(np.sqrt(10 ** (magnitude - 4)), 15 / sine)
        rx = along * width * cosine
        rupture = {"mag": magnitude, "dip": dip, "width": width, "depth_tor": 0, "depth_hyp": 7.5, "mechanism": "RS"}
        site = {"dist_rup": rx * sine, "dist_jb": 0, "dist_y0": 0, "v_s30": _LINEAR_SITE}
        with quietly():
            on, off = (
                getattr(pygmm, PYGMM[model])(pygmm.Scenario(**rupture, **site, dist_x=x, on_hanging_wall=bool(x > 0)))
                for x in (rx, -rx)
            )
        trials.append(({"model": model, "magnitude": magnitude, "dip": dip, "width_km": width, "rx_km": rx}, on, off))
    return trials


def _fit(terms: pd.DataFrame) -> pd.DataFrame:
    places, observed = (
        [terms[name].to_numpy() for name in ("magnitude", "dip", "width_km", "rx_km")],
        terms.ln_factor.to_numpy(),
    )
    start, bounds = [1, 0.2, 2, 0.2], ([0, 0, 0.1, -1], [5, 1, 10, 1])
    c1, *rest = optimize.least_squares(lambda c: hanging_wall_factor(c, *places) - observed, start, bounds=bounds).x
    unit, by_model = (
        hanging_wall_factor([1, *rest], *places).reshape(len(MODELS), -1)[0],
        observed.reshape(len(MODELS), -1),
    )
    spread = (by_model @ unit / (unit @ unit)).std(ddof=1)
    table = {"branch": np.arange(1, 6), "weight": 0.2, "c1": np.maximum(c1 + spread * special.ndtri(_PERCENTILES), 0)}
    rms = np.sqrt(((c1 * unit - by_model.mean(axis=0)) ** 2).mean())
    return pd.DataFrame(table | dict(zip(("c2", "c3", "c4"), rest, strict=True)) | {"rms": rms}).round(6)


def derive_hanging_wall(periods_s: Sequence[float]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Five branches for each period, and the terms that they were fitted to. Period 0 is peak acceleration.

    The branches are the 10th to 90th percentiles of a normal C1 with the three models' standard deviation.
    """
    coefficients, fitted = [], []
    for period in periods_s:
        if period and not 0.01 <= period <= 10:
            raise InputError(f"period_s: the hanging-wall model covers 0.01 to 10 s, not {period:g}.")
        rows = [
            {**row, "ln_factor": at_period(on, period)[0] - at_period(off, period)[0]} for row, on, off in _trials()
        ]
        fitted.append(pd.DataFrame(rows).assign(period_s=float(period)))
        coefficients.append(_fit(fitted[-1]).assign(period_s=float(period)))
    return pd.concat(coefficients, ignore_index=True), pd.concat(fitted, ignore_index=True)
