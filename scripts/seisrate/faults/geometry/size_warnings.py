"""Whether a stated length or area disagrees with its trace, as it does in a wrong unit."""

import numpy as np

from seisrate.earth.distances import distance_km
from seisrate.faults.geometry.traces import Trace
from seisrate.faults.stated import Values

_LENGTH_FACTOR = 1.3
_AREA_FACTOR = 2.5
"""A stated size may differ from the trace's by this factor. A mile is 1.6 km, and a square mile 2.6 km²."""
_CREDIBLE_WIDTHS_KM = (1, 300)
"""Between these lies the width of a fault whose depth or dip is not known."""


def length_mismatch(length_km: Values, trace: Trace) -> str | None:
    """Return the two lengths, if the stated one is far from the trace's, both along it and from tip to tip."""
    ends = np.concatenate([part[[0, -1]] for part in trace.parts])
    tip_to_tip_km = distance_km(ends[:, :1], ends[:, 1:], ends[:, 0], ends[:, 1]).max()
    shortest_km, longest_km = sorted([tip_to_tip_km, trace.length_km])
    if np.max(length_km) >= shortest_km / _LENGTH_FACTOR and np.min(length_km) <= longest_km * _LENGTH_FACTOR:
        return None
    return f"{np.mean(length_km):,.1f} km on a trace of {trace.length_km:,.1f} km"


def area_mismatch(area_km2: Values, width_km: Values, trace: Trace) -> str | None:
    """Return the two sizes, if the stated area is far from the trace's length times the width, on every branch."""
    implied_km = area_km2 / trace.length_km
    narrowest_km, widest_km = _CREDIBLE_WIDTHS_KM
    if not np.isnan(width_km).any():
        narrowest_km, widest_km = np.min(width_km) / _AREA_FACTOR, np.max(width_km) * _AREA_FACTOR
    if np.max(implied_km) >= narrowest_km and np.min(implied_km) <= widest_km:
        return None
    mismatch = f"{np.mean(area_km2):,.0f} km² on a trace of {trace.length_km:,.1f} km"
    if not np.isnan(width_km).any():
        mismatch += f" and a width of {np.mean(width_km):,.1f} km"
    return mismatch
