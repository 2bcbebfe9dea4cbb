"""Where a raw catalog is and how to read it."""

from typing import Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import field_validator, model_validator

from seisrate.earth.times import UTC_OFFSET
from seisrate.errors import suggest
from seisrate.study.base import REQUIRED, Name, Names, Period, RegionRef, Section, key

FIELDS = (
    *("id", "time", "date", "year", "month", "day", "hour", "minute", "second"),
    *("latitude", "longitude", "depth", "event_type", "status", "updated"),
)
_WEB_ADDRESS = r"^https?://\S+$"


class Measure(Section):
    column: str = key(REQUIRED, "The column of values.")
    scale: str | None = key(None, "Their scale: `Mw`, `ML`, `mb`, `I0` (intensity), `FA` (felt area, km²) ...")
    scale_column: str | None = key(None, "Or the column that names it.")
    agency: str | None = key(None, "Who measured them.")
    agency_column: str | None = key(None, "Or the column that says so.")
    sigma: float | None = key(None, "Their standard error.", gt=0)
    sigma_column: str | None = key(None, "Or the column of it.")
    rounding: float | None = key(
        None, "The step that they were reported in. Default: 0.1 or 0.01, by the digits.", gt=0
    )
    rounding_column: str | None = key(None, "Or the column of it.")
    missing: Names = key([], "More codes that mean no value in this column.")


class Fdsn(Period):
    url: str = key(REQUIRED, "The service, up to `.../fdsnws/event/1`.", pattern=_WEB_ADDRESS)
    region: RegionRef | None = key(None, "Where to ask for. Default: `catalog.region`.")
    min_magnitude: float | None = key(None, "The smallest magnitude to ask for.")
    format: Literal["xml", "text", "csv"] = key("xml", "The reply's format. Only `xml` has every magnitude.")
    max_events: int = key(10_000, "Time spans are split until a reply has fewer events than this.", ge=2)


class Reading(Section):
    """The keys that say how to read a file, wherever it came from."""

    format: str | None = key(None, "The format, as listed in docs/formats.md. Default: detected from the content.")
    columns: dict[str, str | None] = key(
        {}, f"Headers that are not recognised, by field: {', '.join(FIELDS)}. `null` leaves a field unread."
    )
    measures: list[Measure] | None = key(None, "The size measures of a row, the preferred first. Default: recognised.")
    agency: str | None = key(None, "The agency of the measures that name none.")
    scales: dict[str, str] = key({}, "The file's own names for scales, such as `{FA: Mfa}`. `none` means no measure.")
    event_types: dict[str, str] = key({}, "The file's own codes for event types, such as `{Q: blast}`.")
    missing: Names = key([], "More codes that mean no value, in depths and measures.")
    zero_magnitude: Literal["missing", "value"] | None = key(
        None, "What a magnitude of 0 means. Default: missing, with a warning, if zeros stand apart from the rest."
    )
    time_zone: str | None = key(None, "Of times that state none: `America/Denver` or `-07:00`. Default: UTC.")
    date_order: Literal["ymd", "dmy", "mdy"] | None = key(None, "Settles dates such as 01/02/2003.")
    depth_unit: Literal["km", "m", "mi", "ft"] | None = key(None, "Default: the format's or the header's, else km.")
    encoding: str | None = key(None, "Of a file that is not Unicode, such as `cp1251`.")
    sheet: str | None = key(None, "The sheet of a workbook that has several catalogs.")
    allow_rejected: int = key(0, "How many unreadable rows to record and pass over.", ge=0)

    @field_validator("columns")
    @classmethod
    def _known_fields(cls, columns: dict[str, str | None]) -> dict[str, str | None]:
        columns = {{"depth_km": "depth", "record_id": "id"}.get(field, field): name for field, name in columns.items()}
        for field in columns:
            if field.startswith("mag"):
                raise ValueError(f"name magnitudes under `measures`: [{{column: {columns[field]}, scale: ML}}]")
            if field not in FIELDS:
                raise ValueError(f"unknown field '{field}'. {suggest(field, FIELDS)}")
        return columns

    @field_validator("time_zone", mode="before")
    @classmethod
    def _known_zone(cls, zone: object) -> object:
        if isinstance(zone, int | float):
            zone = f"{'-' if zone < 0 else '+'}{int(abs(zone)):02d}:{round(abs(zone) % 1 * 60):02d}"
        if isinstance(zone, str) and not UTC_OFFSET.fullmatch(zone):
            try:
                ZoneInfo(zone)
            except (ZoneInfoNotFoundError, ValueError, OSError):
                raise ValueError(f"'{zone}' is not a time zone. Write America/Denver or -07:00") from None
        return zone


class _Origin(Section):
    name: Name = key(REQUIRED, "Starts the id of each event that takes its origin from here.")
    path: str | None = key(None, "A file or a glob. It may be inside gz, bz2 or zip.")
    url: str | None = key(None, "Where to download `path` from if it is not there.", pattern=_WEB_ADDRESS)
    sha256: str | None = key(None, "The file's SHA-256. Needed with `url`.", pattern=r"^[0-9a-fA-F]{64}$")
    fdsn: Fdsn | None = key(None, "Or an FDSN event service to take a snapshot of.")
    simulated: Literal["historical", "regional", "national"] | None = key(None, "Or one of the files of `simulate`.")


class Source(Reading, _Origin):
    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(origin is not None for origin in (self.path, self.fdsn, self.simulated)) != 1:
            raise ValueError("give exactly one of `path`, `fdsn` and `simulated`")
        if self.url and not (self.path and self.sha256):
            raise ValueError("`url` needs a `path` to save the file at and its `sha256`")
        return self
