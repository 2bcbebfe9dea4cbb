"""An entry of the `recurrence` section, which is one fit or a file of zones."""

from typing import Annotated, Self

from pydantic import Field, ValidationError, ValidationInfo, field_validator, model_validator
from pydantic_core import PydanticKnownError

from seisrate.study.alternatives import Uncertain
from seisrate.study.base import KeysDisagree, Name, cause_of, key
from seisrate.study.layers import LayerFile
from seisrate.study.recurrence import CompleteFrom, Fit, FitKeys

Maxima = list[tuple[float, float]]
"""The maximum magnitudes of a source, each with its weight."""


class Zones(LayerFile):
    """A GIS file of polygons, each of which gets a fit."""

    columns: dict[str, str | list[str] | None] = key(
        {}, "The attribute that gives each key of a zone; see docs/zones.md. `m_max` may have three."
    )
    completeness: dict[str, list[CompleteFrom]] | None = key(
        None, "The tables of single zones, by name. Naming a proposal as the entry's `completeness` fills this in."
    )


class FitEntry(FitKeys):
    """An entry as the study writes it. `zones.resolve_fits` turns entries into fits."""

    zones: Zones | None = key(None, "Make a fit for each polygon of a file. The entry's keys serve where it has none.")
    b_group: Name | None = key(None, "Zones with the same value share one b. Given here, it joins them all.")
    m_max: Annotated[Annotated[float, Field(le=11)] | None, Uncertain] = key(
        None,
        "The top of the last bin, and of the fitted distribution. Of a list of `{value, weight}`, the heaviest is "
        "fitted and all are exported. Only zones may do without it.",
        validate_default=True,
    )
    completeness: Annotated[list[CompleteFrom], Field(min_length=1)] | None = key(
        None,
        "A table, in any order; the path of one, such as the proposal; or `estimate`. Only zones may do without it.",
        validate_default=True,
    )

    @field_validator("m_max", "completeness")
    @classmethod
    def _needed_without_zones(cls, value: object, info: ValidationInfo) -> object:
        if value is None and info.data.get("zones", "was refused") is None:
            raise PydanticKnownError("missing")
        return value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if isinstance(self.m_max, list) and any(isinstance(item["value"], list) for item in self.m_max):
            raise ValueError("each value of `m_max` must be one number")
        if self.zones is not None:
            if self.region is not None:
                raise ValueError("give `region` or `zones`, not both. `zones.where` chooses among zones")
            return self
        if self.b_group is not None:
            raise ValueError("`b_group` needs `zones`")
        try:
            fit = self.as_fit()
        except ValidationError as invalid:
            raise ValueError(cause_of(invalid.errors()[0])) from None
        check_maxima(fit, self.maxima)
        return self

    @property
    def maxima(self) -> Maxima:
        """The entry's own maximum magnitudes, in the order given."""
        if isinstance(self.m_max, list):
            return [(item["value"], item["weight"]) for item in self.m_max if item["weight"] > 0]
        return [] if self.m_max is None else [(self.m_max, 1.0)]

    def fit_keys(self) -> dict[str, object]:
        """Return the keys that the entry gives to its fits."""
        keys = {name: getattr(self, name) for name in Fit.model_fields} | {"m_max": heaviest(self.maxima)}
        return {name: value for name, value in keys.items() if value is not None}

    def as_fit(self) -> Fit:
        """Return the one fit of an entry without zones."""
        return Fit.model_validate(self.fit_keys())

    def names(self, name: str) -> bool:
        """Return whether a name is this entry's, or may be that of one of its zones."""
        return name == self.name or (self.zones is not None and name.startswith(f"{self.name}/"))


def heaviest(maxima: Maxima) -> float | None:
    """Return the maximum magnitude that is fitted: the one of most weight, or of those the nearest to the mean.

    >>> heaviest([(7.1, 0.2), (7.3, 0.6), (7.5, 0.2)]), heaviest([(7.1, 1 / 3), (7.3, 1 / 3), (7.5, 1 / 3)])
    (7.3, 7.3)
    """
    if not maxima:
        return None
    mean = sum(value * weight for value, weight in maxima)
    return max(maxima, key=lambda pair: (round(pair[1], 3), -round(abs(pair[0] - mean), 6)))[0]


def check_maxima(fit: Fit, maxima: Maxima) -> None:
    """Raise ValueError for a maximum magnitude that leaves a source no earthquakes."""
    for value, _ in maxima:
        if not fit.first_edge < value <= 11:
            raise KeysDisagree(
                f"`m_max` {value:g} must be above the first edge, {fit.first_edge:g}, and at most 11", "m_max"
            )
