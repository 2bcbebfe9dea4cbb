"""What every section of a study is made from: strict models, times and regions."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, ValidationInfo, model_validator

from seisrate.earth import times
from seisrate.errors import suggest

REQUIRED: Any = ...


def key(default: Any, meaning: str, **limits: Any) -> Any:
    """A key of the study file. `meaning` is its line in config/README.md."""
    return Field(default, description=meaning, **limits)


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )


def plain(value: Any) -> Any:
    """Models as dicts and lists, without the keys that are unset."""
    if isinstance(value, BaseModel):
        value = {name: item for name, item in value.__dict__.items() if item is not None}
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def require_distinct(names: list[str], what: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name.casefold() in seen:
            raise ValueError(f"two {what} are named '{name}'. Rename one")
        seen.add(name.casefold())


def _moment(value: Any) -> times.Moment:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("write a year (1962.5) or a date (1962-07-01)")
    if not isinstance(value, str) or value.lstrip("-").replace(".", "", 1).isdecimal():
        value = float(value)
    times.microseconds(value)
    return value


Time = Annotated[times.Moment, PlainValidator(_moment)]
Name = Annotated[str, Field(min_length=1)]
Names = Annotated[list[str], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]
Point = tuple[Annotated[float, Field(ge=-180, le=360)], Annotated[float, Field(ge=-90, le=90)]]


class Period(Section):
    start: Time | None = key(None, "First moment included.")
    end: Time | None = key(None, "First moment left out.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start is None or self.end is None:
            return self
        if times.microseconds(self.start) >= times.microseconds(self.end):
            raise ValueError("`start` must be before `end`")
        return self


class Region(Section):
    name: str | None = key(None, "A label. Under `regions` it is the region's key.")
    west: float | None = key(None, "A box's western edge, in degrees east.", ge=-360, le=360)
    east: float | None = key(None, "Its eastern edge. Less than `west` crosses 180°.", ge=-360, le=360)
    south: float | None = key(None, "Its southern edge.", ge=-90, le=90)
    north: float | None = key(None, "Its northern edge.", ge=-90, le=90)
    polygon: list[Point] | None = key(None, "Or an outline, as `[longitude, latitude]` points.", min_length=3)
    geojson: str | None = key(None, "Or a GeoJSON file of polygons.")

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, value: Any) -> Any:
        if isinstance(value, dict) and value.get("type") == "Polygon":
            rings = value.get("coordinates")
            if not isinstance(rings, list) or len(rings) != 1:
                raise ValueError("a polygon written in the study has one ring. Put one with holes in a file")
            return {"polygon": rings[0], "name": value.get("name")}
        return {"geojson": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        edges = sum(edge is not None for edge in (self.west, self.east, self.south, self.north))
        if edges not in (0, 4) or bool(edges) + bool(self.polygon) + bool(self.geojson) != 1:
            raise ValueError("give `west`, `east`, `south` and `north`, or a `polygon`, or a `geojson` file")
        if edges:
            west, east, south, north = self.bounds()
            if south >= north or west == east or west - east >= 360:
                raise ValueError("the box is empty: `south` must be below `north`, and `west` differ from `east`")
        return self

    def bounds(self) -> tuple[float, float, float, float]:
        """A box's west, east, south and north."""
        return self.west or 0.0, self.east or 0.0, self.south or 0.0, self.north or 0.0


def _named_region(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str | int):
        return value
    regions = (info.context or {}).get("regions", {})
    if str(value) not in regions:
        raise ValueError(f"there is no region '{value}' under `regions`. {suggest(str(value), regions)}")
    region = regions[str(value)]
    return {**(region if isinstance(region, dict) else {"geojson": region}), "name": str(value)}


RegionRef = Annotated[Region, BeforeValidator(_named_region)]
"""A region written in place, or the name of one under `regions`."""
