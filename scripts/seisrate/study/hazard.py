"""The `hazard` section: surface offset, the hanging-wall model, and ground motion near faults."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from seisrate.study.base import REQUIRED, Name, Names, Point, Section, key, require_distinct

Positive = Annotated[float, Field(gt=0)]

_WEIGHT_TOLERANCE = 1e-4


class Offset(Section):
    """A place where a line, such as a pipe, crosses a fault."""

    source: str = key(REQUIRED, "The fault that is crossed, or a system.")
    segment: str | None = key(None, "In a system, the segment crossed. Every rupture that breaks it counts.")
    return_periods_years: list[Positive] = key([475, 975, 2475], "To give the displacement at.", min_length=1)
    average_displacement_m: float | None = key(None, "A measured average. Default: Wells and Coppersmith's.", gt=0)
    sigma: float = key(0.39, "Of log10 displacement.", gt=0, le=2)

    @property
    def name(self) -> str:
        """The crossing's name in the tables."""
        if self.segment is None:
            return self.source
        return f"{self.source} at {self.segment}"


class HangingWall(Section):
    """The periods at which to tabulate the coefficients of the hanging-wall factor."""

    periods_s: list[Annotated[float, Field(ge=0.01, le=10)]] = key(REQUIRED, "To derive the model at.", min_length=1)


class Model(Section):
    """One of an entry's ground-motion models."""

    name: str = key(
        REQUIRED, "A model of docs/hazard.md, or an OpenQuake class where that is installed. May stand alone."
    )
    weight: float | None = key(None, "Default: equal weights.", gt=0, le=1)
    hanging_wall: bool = key(False, "Add the hanging-wall factor to a model that has none.")

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, value: object) -> object:
        if isinstance(value, str):
            return {"name": value}
        return value

    @property
    def label(self) -> str:
        """The model's name in the tables."""
        if self.hanging_wall:
            return f"{self.name}+HW"
        return self.name


class Profile(Section):
    """Evenly spaced sites along a great circle, both ends included."""

    start: Point = key(REQUIRED, "`[longitude, latitude]` of the first site.")
    end: Point = key(REQUIRED, "And of the last.")
    count: int = key(REQUIRED, "The number of sites.", ge=2, le=10_000)


class GroundMotion(Section):
    """One calculation of ground-motion hazard: some faults, some sites, and one period."""

    name: Name = key(REQUIRED, "The value of `name` in the tables.")
    sources: Names = key(REQUIRED, "Faults or systems, each with a trace.", min_length=1)
    sites: list[Point] | None = key(None, "`[longitude, latitude]` points.", min_length=1)
    profile: Profile | None = key(None, "Or evenly spaced sites.")
    vs30: float = key(REQUIRED, "In m/s.", gt=0)
    z1_m: float | None = key(None, "Depth to 1 km/s. Default: the model's own for this Vs30.", gt=0)
    z2p5_km: float | None = key(None, "Depth to 2.5 km/s. Default: the same.", gt=0, le=10)
    period_s: float = key(REQUIRED, "Of the spectral acceleration. 0 is peak ground acceleration.", ge=0)
    probability: float = key(0.02, "Of exceedance.", gt=0, lt=1)
    years: float = key(50, "In this time.", gt=0)
    models: list[Model] = key(REQUIRED, "Ground-motion models.", min_length=1)
    truncation_sigma: float | None = key(
        None, "Truncate the aleatory variability at this many sigmas. Default: no cut-off.", ge=0
    )
    levels_g: list[Positive] | None = key(None, "For the table of curves. Default: ten to a decade.", min_length=1)
    by: Names = key([], "Choices of the tree to split the result by, such as `dip` and `slip_rule`.")
    share_annual_rate: float | None = key(
        None, "The rate at which to give each source's share. Default: that of `probability`.", gt=0
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.sites is None) == (self.profile is None):
            raise ValueError("give `sites` or `profile`")
        require_distinct([model.label for model in self.models], "models")
        weights = [model.weight for model in self.models if model.weight is not None]
        are_all_weighted = len(weights) == len(self.models)
        sum_to_one = abs(sum(weights) - 1) <= _WEIGHT_TOLERANCE
        if weights and not (are_all_weighted and sum_to_one):
            raise ValueError("give every model a weight, summing to 1, or none")
        return self


class Hazard(Section):
    """The hazard to compute from the study's faults."""

    offset: list[Offset] = key([], "Surface offset at crossings.")
    hanging_wall: HangingWall | None = key(None, "The hanging-wall model's coefficients.")
    ground_motion: list[GroundMotion] = key([], "Ground motion near faults.")

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        require_distinct([crossing.name for crossing in self.offset], "crossings")
        require_distinct([entry.name for entry in self.ground_motion], "ground-motion entries")
        return self
