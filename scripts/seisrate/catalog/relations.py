"""Conversion relations: what one is, and the table that holds a set of them."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from seisrate.arrays import Array
from seisrate.earth import times
from seisrate.earth.regions import Shape, box
from seisrate.earth.time_arrays import iso_times
from seisrate.errors import InputError, located, suggest
from seisrate.files import numbers
from seisrate.files.rows import Row, read_rows, read_time
from seisrate.paths import Locate, resource
from seisrate.readers import names
from seisrate.study.base import Region
from seisrate.study.outlines import shape

ANY_SCALE = "any"
FORMS = ("linear", "log10", "felt_area")
REGRESSIONS = ("measured", "orthogonal", "offset", "least_squares")
SHIPPED = ("utah", "global")


@dataclass(frozen=True)
class Relation:
    """docs/catalog.md describes the fields. `sigma` is this link's own: a chain adds its variances."""

    id: str
    scale: str
    agencies: tuple[str, ...] = ()
    start: times.Moment | None = None
    end: times.Moment | None = None
    region: str | None = None
    min: float | None = None
    max: float | None = None
    form: str = "linear"
    intercept: float = 0.0
    slope: float = 1.0
    sqrt_slope: float | None = None
    regression: str = "orthogonal"
    sigma: float | None = None
    rank: int = 2
    feeds: str | None = None
    once_per_event: bool = False
    note: str | None = None

    def convert(self, value: Array) -> Array:
        if self.form == "linear":
            return self.intercept + self.slope * value
        if self.form == "log10":
            return self.intercept + self.slope * np.log10(value)
        return self.intercept + self.slope * np.log(value) + (self.sqrt_slope or 0) * np.sqrt(value)


_COLUMNS = [column.name for column in fields(Relation)]


def area_of(relation: Relation, regions: Mapping[str, Region], locate: Locate = Path) -> Shape | None:
    """Its region: one that the study names, or four numbers."""
    if relation.region is None:
        return None
    if relation.region in regions:
        return shape(regions[relation.region], locate)
    try:
        west, east, south, north = map(numbers.small, relation.region.split())
        if -90 <= south < north <= 90 and west != east:
            return box(west, east, south, north)
    except ValueError:
        pass
    raise InputError(
        f"relation {relation.id}: region '{relation.region}' is neither under `regions` nor a box, written "
        f"`west east south north`. {suggest(relation.region, regions)}"
    )


def _moment(word: str | None) -> times.Moment | None:
    if word is None:
        return None
    if re.fullmatch(r"-?\d{1,4}([.,]\d+)?", word):
        return numbers.small(word)
    return iso_times(np.array([read_time(word)[0]]), "s")[0]


def _choice(row: Row, field: str, known: Sequence[str], default: str = "") -> str:
    word = row.cells.get(field, default).lower()
    if word not in known:
        raise InputError(f"unknown {field} '{word}'. {suggest(word, known)}")
    return word


def _relation(row: Row) -> Relation:
    cells, values = row.cells, {name: row.number(name) for name in ("intercept", "slope", "rank")}
    for name, value in {"id": cells.get("id"), "scale": cells.get("scale"), **values}.items():
        if value is None:
            raise InputError(f"has no {name}. Fill it in.")
    relation = Relation(
        id=cells["id"],
        scale=ANY_SCALE if cells["scale"].lower() == ANY_SCALE else names.scale_name(cells["scale"]),
        agencies=tuple(names.agency_name(word) or word for word in re.findall(r"[^\s;|,]+", cells.get("agencies", ""))),
        start=_moment(cells.get("start")),
        end=_moment(cells.get("end")),
        region=cells.get("region"),
        min=row.number("min"),
        max=row.number("max"),
        form=_choice(row, "form", FORMS, "linear"),
        intercept=values["intercept"] or 0.0,
        slope=values["slope"] or 0.0,
        sqrt_slope=row.number("sqrt_slope"),
        regression=_choice(row, "regression", REGRESSIONS),
        sigma=row.number("sigma"),
        rank=int(values["rank"] or 0),
        feeds=cells.get("feeds"),
        once_per_event=_choice(row, "once_per_event", ["yes", "no", "true", "false"], "no") in ("yes", "true"),
        note=cells.get("note"),
    )
    if values["rank"] not in (1, 2, 3, 4):
        raise InputError(f"rank must be 1, 2, 3 or 4, not {cells['rank']}.")
    if not 0 < (relation.sigma or 0) <= 2 and (relation.rank in (2, 3) or relation.sigma is not None):
        raise InputError("needs a sigma above 0 and at most 2. Fill it in.")
    if relation.min is not None and relation.max is not None and relation.min > relation.max:
        raise InputError("`min` is above `max`. Swap them.")
    if relation.start and relation.end and times.microseconds(relation.start) >= times.microseconds(relation.end):
        raise InputError("`start` must be before `end`.")
    return relation


def chain(relation: Relation, relations: Sequence[Relation]) -> list[Relation]:
    """The relation, and those that it feeds in turn."""
    links = [relation]
    while (wanted := links[-1].feeds) is not None:
        named = list(dict.fromkeys(other for other in relations if other.id == wanted))
        fed = named[0] if named else None
        if len(named) > 1:
            raise InputError(f"relation {links[-1].id} feeds '{wanted}', and two relations have that id. Rename one.")
        if fed is None or fed in links:
            cause = (
                "which closes a circle." if fed else f"which is not there. {suggest(wanted, [r.id for r in relations])}"
            )
            raise InputError(f"relation {links[-1].id} feeds '{wanted}', {cause}")
        links.append(fed)
    return links


def read_relations(name: str, locate: Locate = Path) -> list[Relation]:
    """A set that ships, or a file."""
    path = resource("relations") / f"{name}.csv" if name in SHIPPED else locate(name)
    required = ["id", "scale", "intercept", "slope", "regression", "sigma", "rank"]
    with located(name):
        rows = read_rows(path, {column: [column] for column in _COLUMNS}, required, others="warn")
        if not rows:
            raise InputError("holds no relation.")
    relations: list[Relation] = []
    for row in rows:
        with located(f"{name}, line {row.line}"):
            if any(earlier.id == row.cells.get("id") for earlier in relations):
                raise InputError(f"the id '{row.cells['id']}' is used twice. Rename one.")
            relations.append(_relation(row))
    return relations


def relations_csv(relations: Sequence[Relation]) -> str:
    """The table that `read_relations` reads."""

    def cell(value: object) -> object:
        if isinstance(value, tuple):
            return " ".join(value)
        if isinstance(value, str) and value.startswith(("=", "+", "@", "-")):
            return " " + value  # A spreadsheet would take it for a formula. Reading trims the space.
        return ("yes" if value else "") if isinstance(value, bool) else value

    buffer = io.StringIO()
    rows = ([cell(getattr(relation, column)) for column in _COLUMNS] for relation in relations)
    csv.writer(buffer, lineterminator="\n").writerows([_COLUMNS, *rows])
    return buffer.getvalue()
