"""The length and the width of a rupture that is smaller than its fault."""

import json
from dataclasses import asdict, dataclass
from typing import Self

import numpy as np

from seisrate.faults.geometry.scaling import ScalingLine, size_from_magnitude
from seisrate.faults.stated import Values

UNSIZED_ASPECT_RATIO = 1.5


@dataclass(frozen=True)
class SizingLaw:
    """A fault's `rupture_size`, for its style of faulting."""

    scaling: str
    aspect_ratio: float
    relations: tuple[ScalingLine, ...]

    def to_json(self) -> str:
        """Return the text of the column `rupture_size`. It holds the coefficients, since the law may be the user's."""
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Return the law in the column `rupture_size`."""
        keys = json.loads(text)
        return cls(keys["scaling"], keys["aspect_ratio"], tuple(ScalingLine(**row) for row in keys["relations"]))

    def area_km2(self, magnitude: Values) -> Values:
        """Return the area that the law gives an earthquake, whether or not its fault has room for that."""
        return size_from_magnitude(self.relations, magnitude)

    def length_and_width(
        self, magnitude: Values, fault_length_km: Values, fault_width_km: Values
    ) -> tuple[Values, Values]:
        """Return a rupture's length and width in km, as in the PEER tests of hazard programs (Hale and others, 2018).

            width = √(area / aspect ratio), held at the fault's;   length = area / width, held at the fault's

        >>> peer = SizingLaw("peer_area", 2, (ScalingLine("any", "area", 0, "magnitude", 4, 1, 5, 8),))
        >>> np.round([peer.length_and_width(magnitude, 85, 12) for magnitude in (6, 6.5)], 2).tolist()
        [[14.14, 7.07], [26.35, 12.0]]
        """
        area_km2 = self.area_km2(magnitude)
        width_km = np.minimum(np.sqrt(area_km2 / self.aspect_ratio), fault_width_km)
        return np.minimum(area_km2 / width_km, fault_length_km), width_km


def unsized_length_and_width(
    below_characteristic: float, characteristic_share: float, fault_length_km: float, fault_width_km: float
) -> tuple[float, float]:
    """Return the length and width of a rupture on a fault that has no `rupture_size`.

        share of the fault's area = the characteristic rupture's share × 10^(m − M), and at most 1

    `below_characteristic` is M − m. The rupture is 1.5 times as long as it is wide, or has the characteristic
    rupture's shape if that is shorter. Once it fills the fault one way, it grows only the other.

    >>> np.round(unsized_length_and_width(1, characteristic_share=1, fault_length_km=60, fault_width_km=10), 2).tolist()
    [9.49, 6.32]
    """
    area_share = characteristic_share * 10**-below_characteristic
    if area_share >= 1 - 1e-9:
        return fault_length_km, fault_width_km
    area_km2 = area_share * fault_length_km * fault_width_km
    aspect_ratio = min(UNSIZED_ASPECT_RATIO, characteristic_share * fault_length_km / fault_width_km)
    width_km = float(np.clip(np.sqrt(area_km2 / aspect_ratio), area_km2 / fault_length_km, fault_width_km))
    return area_km2 / width_km, width_km
