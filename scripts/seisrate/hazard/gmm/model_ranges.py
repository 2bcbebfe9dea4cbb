"""Warnings for a ground-motion model that is used outside the range that its authors state."""

from collections.abc import Mapping, Sequence

from seisrate.arrays import Array
from seisrate.hazard.gmm.scenarios import StatedRange
from seisrate.messages import Message
from seisrate.wording import counted

_EXTRAPOLATED = "The shaking is extrapolated, and may be too high or too low"


def vs30_warnings(model: str, stated: StatedRange, vs30: float) -> list[Message]:
    """Return a warning if the ground is softer or harder than the model covers."""
    low, high = stated.vs30
    if low <= vs30 <= high:
        return []
    return [
        Message(
            "vs30_out_of_range",
            f"a Vs30 of {vs30:g} is outside {model}'s range, {low:g} to {high:g} m/s. {_EXTRAPOLATED}. Use another "
            "model",
        )
    ]


def source_warnings(
    model: str, stated: StatedRange, source: str, magnitudes: Sequence[float], least_km: Mapping[str, Array]
) -> list[Message]:
    """Return warnings for a source's magnitudes, and for the least `rrup` or `rjb` from it to each site."""
    warnings = []
    low, high = stated.magnitude
    if not all(low <= round(magnitude, 6) <= high for magnitude in magnitudes):
        warnings.append(
            Message(
                "magnitude_out_of_range",
                f"{source} has magnitudes outside {model}'s range, {low:g} to {high:g}. {_EXTRAPOLATED}. "
                "Check them, or use another model",
            )
        )

    low, high = stated.distance_km
    distance_km = least_km[stated.distance]
    outside_km = distance_km[(distance_km < low) | (distance_km > high)]
    if magnitudes and len(outside_km):
        warnings.append(
            Message(
                "distance_out_of_range",
                f"{source} is outside {model}'s range of {stated.distance.capitalize()}, {low:g} to {high:g} km, at "
                f"{counted(len(outside_km), 'site')}, such as one at {outside_km[0]:.3g} km. {_EXTRAPOLATED}. "
                "Use another model there",
            )
        )
    return warnings
