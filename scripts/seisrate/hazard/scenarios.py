"""What a ground-motion model is given, and what it gives back."""

from dataclasses import dataclass, fields
from typing import Protocol

from seisrate.arrays import Array


@dataclass(frozen=True)
class Scenarios:
    """Pairs of a rupture and a site, with a value for each pair in every array.

    The names are those of OpenQuake. Angles are in degrees and lengths in km. `distances.Distances` defines the last
    four.
    """

    mag: Array
    rake: Array
    """NaN if the fault has neither a rake nor a style."""
    dip: Array
    width: Array
    ztor: Array
    """The depth of the rupture's top edge."""
    hypo_depth: Array
    rrup: Array
    rjb: Array
    rx: Array
    ry0: Array


SCENARIO_FIELDS = [field.name for field in fields(Scenarios)]


@dataclass(frozen=True)
class Shaking:
    """The lognormal distribution of the acceleration in g, for each scenario."""

    ln_median: Array
    sigma: Array
    """The total standard deviation of ln acceleration."""


class GroundMotionModel(Protocol):
    """A ground-motion model, set up for one period and one kind of site."""

    has_hanging_wall: bool
    """Whether the model has a hanging-wall term of its own."""
    needs_rake: bool
    """Whether it has no form for a fault of unknown style."""
    magnitude_range: tuple[float, float]

    def predict(self, scenarios: Scenarios) -> Shaking:
        """Return the median and sigma of each scenario."""


ANY_MAGNITUDE = (0, 10)
"""The range of a model that states none."""
