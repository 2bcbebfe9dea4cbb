"""Magnitude from the length or the area of a rupture. The laws' coefficients are in resources/scaling_laws.csv."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError
from seisrate.faults.rates.distributions import LOG_MOMENT_AT_MAGNITUDE_ZERO, LOG_MOMENT_PER_MAGNITUDE

_HANKS_BAKUN_INTERCEPT = 3.98


class UnknownLaw(InputError):
    """A study names a law that there is not. It stops the run, even where it is the default for a file's faults."""


@dataclass(frozen=True)
class ScalingLine:
    """One straight line of a scaling law, in the form in which its authors fitted it."""

    style: str
    """The style of faulting that it is for, or `any`."""
    size: str
    """`length`, in km, or `area`, in km²."""
    from_size: float
    """It holds above this size, until a later relation of the same law takes over."""
    form: str
    """`magnitude`, `size` or `moment`: see `magnitude_from_size`."""
    intercept: float
    slope: float
    m_min: float
    m_max: float
    """The range of magnitudes that it was fitted to."""


@dataclass(frozen=True)
class ScalingLaw:
    """A published law: one relation, or one for each style of faulting or range of sizes."""

    name: str
    relations: tuple[ScalingLine, ...]

    def relations_for(self, style: str | None) -> list[ScalingLine]:
        """Return the relations for a style. There are none if the law depends on the style and it is not known."""
        return [relation for relation in self.relations if relation.style in ("any", style)]


def magnitude_from_size(relations: list[ScalingLine], size: Array | float) -> Array:
    """Return the moment magnitude of a rupture of this length or area. An unknown size gives NaN.

    With intercept a and slope b, a relation has one of three forms, which is solved for M:

        magnitude:  M = a + b log10 size            (as in Wells and Coppersmith, 1994)
        size:       log10 size = a + b M            (as in Blaser and others, 2010)
        moment:     log10 size = a + b log10 M0     (as in Yen and Ma, 2011), with log10 M0 = 1.5 M + 9.05

    The papers are known at second hand. The result is the law's central value, with none of its aleatory variability.

    >>> all_styles = ScalingLine("any", "length", 0, "magnitude", intercept=5.08, slope=1.16, m_min=5.2, m_max=8.1)
    >>> round(float(magnitude_from_size([all_styles], 100.0)), 2)
    7.4
    """
    magnitude = np.full(np.shape(size), np.nan)
    log_size = np.log10(size)
    for relation in relations:
        if relation.form == "magnitude":
            on_line = relation.intercept + relation.slope * log_size
        elif relation.form == "size":
            on_line = (log_size - relation.intercept) / relation.slope
        else:
            log_moment = (log_size - relation.intercept) / relation.slope
            on_line = (log_moment - LOG_MOMENT_AT_MAGNITUDE_ZERO) / LOG_MOMENT_PER_MAGNITUDE
        magnitude = np.where(np.greater(size, relation.from_size), on_line, magnitude)
    return magnitude


def size_from_magnitude(relations: Sequence[ScalingLine], magnitude: Array | float) -> Array:
    """Return the length or area for which `magnitude_from_size` gives this magnitude.

    >>> peer = ScalingLine("any", "area", 0, "magnitude", intercept=4, slope=1, m_min=5, m_max=8)
    >>> round(float(size_from_magnitude([peer], 6.0)))
    100
    """
    size = np.full(np.shape(magnitude), np.nan)
    for relation in relations:
        if relation.form == "magnitude":
            log_size = (magnitude - relation.intercept) / relation.slope
        elif relation.form == "size":
            log_size = relation.intercept + relation.slope * magnitude
        else:
            log_moment = LOG_MOMENT_PER_MAGNITUDE * magnitude + LOG_MOMENT_AT_MAGNITUDE_ZERO
            log_size = relation.intercept + relation.slope * log_moment
        size = np.where(np.greater(10**log_size, relation.from_size), 10**log_size, size)
    return size


def area_from_magnitude(magnitude: Array | float) -> Array | float:
    """Return the area in km² that an earthquake breaks: log10 area = M - 3.98 (Hanks and Bakun, 2008).

    This is their line for areas up to 537 km², used here at every size. It serves only to say how much of a fault a
    floating rupture covers when the study gives its magnitude but not its length, and to warn of a rupture's size.

    >>> round(area_from_magnitude(5.98))
    100
    """
    return 10 ** (magnitude - _HANKS_BAKUN_INTERCEPT)
