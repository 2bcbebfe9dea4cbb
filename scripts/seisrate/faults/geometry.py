"""The size of one segment, and its slip on the plane. Numbers may be arrays, one value to a branch."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrate.errors import InputError
from seisrate.faults.traces import Trace, Traces

Value = Any
"""A number or an array. NaN is not known."""
_RAKES = {"strike_slip": 0.0, "normal": -90.0, "reverse": 90.0}


@dataclass(frozen=True)
class Plane:
    trace: Trace | None
    length_km: Value
    area_km2: Value
    """Less the aseismic part."""
    layers: list[tuple[Value, Value, Value]]
    """Top, bottom and dip."""
    shares: list[Value]
    """Of the width, by layer."""

    @property
    def dip(self) -> Value:
        """The one dip that gives the same width."""
        if len(self.layers) == 1:
            return self.layers[0][2]
        sine = sum(share * np.sin(np.radians(dip)) for share, (_, _, dip) in zip(self.shares, self.layers, strict=True))
        return np.degrees(np.arcsin(np.minimum(sine, 1)))


def style_and_rake(given: dict[str, Any]) -> tuple[str | None, float]:
    style, rake = given.get("style"), given.get("rake")
    if rake is None:
        return style, _RAKES.get(style or "", np.nan)
    rake = rake - 360 if rake > 180 else rake
    implied = "strike_slip" if not 45 <= abs(rake) <= 135 else "reverse" if rake > 0 else "normal"
    if (
        style
        and style != implied
        and (abs(abs(rake) - 90) < 30 or abs(abs(rake) - 90) > 60 or "strike_slip" not in (style, implied))
    ):
        raise InputError(f"rake: {rake:g} is {implied}, but `style` is {style}. Correct one, or give only `rake`.")
    return style or implied, rake


def _layers(geometry: dict[str, Any]) -> list[tuple[Value, Value, Value]]:
    top, bottom = geometry.get("upper_depth_km", 0.0), geometry.get("lower_depth_km", np.nan)
    if np.any(top >= bottom):
        raise InputError("geometry.lower_depth_km: must be below `upper_depth_km` on every branch.")
    if "dip_profile" not in geometry:
        return [(top, bottom, geometry.get("dip", np.nan))]
    if "dip" in geometry:
        raise InputError("geometry: has both `dip` and `dip_profile`. Keep one.")
    profile = geometry["dip_profile"]
    depths = [0.0, *(layer.get("to_depth_km", np.inf) for layer in profile)]
    if any(np.any(a >= b) for a, b in zip(depths, depths[1:], strict=False)) or np.any(depths[-1] < bottom):
        raise InputError("geometry.dip_profile: each range needs a deeper `to_depth_km`, and the last none.")
    if "lower_depth_km" not in geometry and np.all(np.isfinite(depths[-1])):
        bottom = depths[-1]
    cut = [np.clip(depth, top, bottom) for depth in depths]
    return [(a, b, layer["dip"]) for a, b, layer in zip(cut, cut[1:], profile, strict=False)]


def plane_of(geometry: dict[str, Any], traces: Traces) -> Plane:
    trace = traces.get(geometry["trace"], geometry.get("dip_direction")) if "trace" in geometry else None
    length, layers = geometry.get("length_km", trace.length_km if trace else np.nan), _layers(geometry)
    widths = [(bottom - top) / np.sin(np.radians(dip)) for top, bottom, dip in layers]
    area = geometry.get("area_km2", length * sum(widths)) * (1 - geometry.get("aseismic_factor", 0.0))
    return Plane(trace, length, area, layers, [1.0] if len(layers) == 1 else [width / sum(widths) for width in widths])


def slip_on_plane(rate: dict[str, Any], plane: Plane, rake: float) -> tuple[Value, str | None]:
    """The mean slip rate in mm a year, and the rule that gave it.

    Vertical slip S goes onto the plane as S / sin(dip). With `surface_dip` the horizontal slip that this
    implies is kept instead: S / tan(surface dip) / cos(dip). Both are divided by |sin(rake)|, if that is known.
    """
    if "slip_mm_yr" in rate:
        if "vertical_mm_yr" in rate or "surface_dip" in rate:
            raise InputError(
                "rate.slip_mm_yr: is already on the plane. Remove it, or `vertical_mm_yr` and `surface_dip`."
            )
        return rate["slip_mm_yr"], "net"
    if "vertical_mm_yr" not in rate:
        return np.nan, None
    along_dip = 1.0 if np.isnan(rake) else abs(np.sin(np.radians(rake)))
    if along_dip < 0.1:
        raise InputError(
            f"rate.vertical_mm_yr: says nothing of slip at a rake of {rake:g}. Give `slip_mm_yr`, or the rake."
        )
    dips = [np.radians(dip) for _, _, dip in plane.layers]
    if "surface_dip" not in rate:
        factors, rule = [1 / np.sin(dip) for dip in dips], "vertical"
    elif any(np.any(dip > np.radians(89)) for dip in dips):
        raise InputError(
            "rate.surface_dip: a vertical plane takes up no horizontal slip. Remove it, or change the dip."
        )
    else:
        factors, rule = [1 / np.tan(np.radians(rate["surface_dip"])) / np.cos(dip) for dip in dips], "horizontal"
    return rate["vertical_mm_yr"] / along_dip * sum(s * f for s, f in zip(plane.shares, factors, strict=True)), rule
