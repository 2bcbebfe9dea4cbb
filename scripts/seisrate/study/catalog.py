"""The `catalog`, `simulate` and `derive_relations` sections."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from seisrate.earth.times import microseconds
from seisrate.study.base import REQUIRED, Name, Names, Period, RegionRef, Section, Time, key, require_distinct
from seisrate.study.sources import Source

Windows = Literal["table", "formula", "gruenthal", "uhrhammer"]
Rule = Literal["forward", "largest_first"]
Convention = Literal["observed", "expected"]
Rounding = Literal["none", "spread"]
NON_TECTONIC = ["blast", "mining", "induced", "deleted", "non-tectonic"]


def number_or_fitted(value: Any) -> Any:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if value not in (None, "fitted") and not (is_number and 0 < value <= 3):
        raise ValueError("write a b-value between 0 and 3, or `fitted`")
    return value


class MergeWindow(Section):
    before: Time | None = key(None, "The end of this window's era. The last window has none.")
    seconds: float = key(REQUIRED, "How far apart in time two records of one earthquake may be.", gt=0, le=1e7)
    km: float = key(REQUIRED, "And in distance.", gt=0, le=5000)


class Merge(Section):
    windows: list[MergeWindow] = key(
        [{"before": 1964, "seconds": 600, "km": 100}, {"seconds": 30, "km": 75}],
        "Matching windows, oldest era first.",
        min_length=1,
        validate_default=True,
    )
    edits: str | None = key(None, "A table of decisions to apply on every build; see docs/catalog.md.")
    review_magnitude: float = key(3.0, "Events reported below this magnitude are left out of the review table.")

    @field_validator("windows")
    @classmethod
    def _eras_in_order(cls, windows: list[MergeWindow]) -> list[MergeWindow]:
        ends = [microseconds(window.before) for window in windows if window.before is not None]
        if windows[-1].before is not None or len(ends) != len(windows) - 1 or ends != sorted(set(ends)):
            raise ValueError("list the windows oldest first, each with a later `before`, and the last with none")
        return windows


class ExclusionZone(Period):
    name: Name = key(REQUIRED, "Given in the ledger as the reason.")
    region: RegionRef = key(REQUIRED, "Its outline.")
    min_depth_km: float | None = key(None, "Only events this deep or deeper.")
    max_depth_km: float | None = key(None, "Only events this deep or shallower. An unknown depth is in no range.")


class Cull(Section):
    exclude_types: Names = key(NON_TECTONIC, "Event types to remove. A flag on any record of an event counts.")
    exclusion_zones: list[ExclusionZone] = key([], "Places, such as mines, whose events are removed.")


class Magnitudes(Section):
    relations: Names = key(
        ["as_reported"],
        "`as_reported`, or one or more of `utah`, `global`, `derived` and files of your own. The first match wins.",
        min_length=1,
    )
    convention: Convention = key("observed", "Whether M is like a measured Mw, or is E[M].")
    b_value: float | Literal["fitted"] = key(
        1.0, "The b in N* and in the convention's shifts. With `fitted`, N* uses each fit's own and the shifts 1."
    )
    rounding: Rounding = key("none", "`spread` shares N* among the bins that a rounding interval overlaps.")
    default_sigma: float | None = key(
        None, "For magnitudes to which neither source nor relation gives one.", ge=0, le=2
    )
    minimum: float | None = key(None, "Leave out events below this M, before declustering.")

    _b_value = field_validator("b_value", mode="before")(number_or_fitted)

    @field_validator("relations")
    @classmethod
    def _as_reported_alone(cls, relations: list[str]) -> list[str]:
        if "as_reported" in relations and len(relations) > 1:
            raise ValueError("`as_reported` cannot be combined with relations")
        return relations

    @property
    def shift_b_value(self) -> float:
        return 1.0 if self.b_value == "fitted" else self.b_value


class Decluster(Section):
    method: Literal["gardner_knopoff", "none"] = key("gardner_knopoff", "`none` makes every event a mainshock.")
    windows: Windows = key("table", "The set of windows.")
    rule: Rule = key("forward", "`forward` is USGS practice; `largest_first` is OpenQuake's and SeismoStats'.")
    foreshock_fraction: float = key(1.0, "How far back a `largest_first` window reaches.", ge=0, le=1)


class Catalog(Section):
    sources: list[Source] = key(REQUIRED, "The raw catalogs, the most preferred first.", min_length=1, max_length=62)
    region: RegionRef | None = key(None, "Keep events here. Make it wider than the regions of the fits.")
    merge: Merge = key({}, "How records become events.", validate_default=True)
    cull: Cull = key({}, "What to remove.", validate_default=True)
    magnitudes: Magnitudes = key({}, "How size measures become M.", validate_default=True)
    decluster: Decluster = key({}, "How dependent events are found.", validate_default=True)

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        require_distinct([source.name for source in self.sources], "sources")
        return self


class Simulate(Section):
    seed: int = key(REQUIRED, "Seeds the random numbers.", ge=0)
    b_value: float = key(1.0, "The true b of the mainshocks.", ge=0.6, le=1.3)
    annual_rate_m5: float = key(0.1, "Their true annual rate of M ≥ 5.", gt=0, le=2)
    m_max: float = key(7.0, "Their largest magnitude.", ge=5.5, le=8)


class Pairs(Section):
    path: str = key(REQUIRED, "A table with one event to a row.")
    x: str = key(REQUIRED, "The column of the measure to convert.")
    y: str = key(REQUIRED, "The column of the measure to convert it to.")


class Derivation(Period):
    name: Name = key(REQUIRED, "The relation's id.")
    scale: str = key(REQUIRED, "The scale to convert.")
    agencies: Names = key([], "Whose measures to use and convert. Default: anyone's.")
    method: Literal["orthogonal", "least_squares", "offset", "felt_area"] = key("orthogonal", "The regression.")
    error_ratio: float = key(1.0, "For `orthogonal`: the error variance of the target over that of `scale`.", gt=0)
    target_sigma: float | None = key(
        None, "The standard error of the target, for term A. Default: the rms of the pairs' own sigmas.", ge=0
    )
    min: float | None = key(None, "Fit only pairs whose `scale` value is at least this.")
    max: float | None = key(None, "And at most this.")
    extrapolate: bool = key(False, "Let the relation apply outside the fitted range.")
    feeds: str | None = key(None, "An earlier derived relation: fit to its scale instead of Mw, and chain through it.")
    pairs: Pairs | None = key(None, "Take the pairs from a table instead of the catalog.")
