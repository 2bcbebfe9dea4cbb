"""A fit as the science takes it: with its outline, and with nothing left to look up in a file."""

from pydantic import ConfigDict, SkipValidation

from seisrate.earth.regions import Shape
from seisrate.study.fit_entries import Maxima
from seisrate.study.recurrence import Fit


class ResolvedFit(Fit):
    """One row of the table `zones`."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    entry: str
    """The name of its entry of `recurrence`."""
    maxima: Maxima
    outline: SkipValidation[Shape | None]
    """None for a fit of the whole catalog."""


class Zone(ResolvedFit):
    """The fit of one polygon of a file. An event counts in the first zone of its entry that holds it."""

    zone: str
    b_group: str | None
    outline: SkipValidation[Shape]
