"""Read scaling laws: those that ship, in resources/scaling_laws.csv, and a table of the user's own."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from seisrate.errors import InputError, located, suggest
from seisrate.faults.geometry.scaling import ScalingLaw, ScalingLine, UnknownLaw
from seisrate.files.rows import Row, read_rows
from seisrate.paths import resource

_CHOICES = {
    "style": ("any", "strike_slip", "normal", "reverse"),
    "size": ("length", "area"),
    "form": ("magnitude", "size", "moment"),
}
_NUMBERS = ("from_size", "intercept", "slope", "m_min", "m_max")
_NEEDED = ("id", *_CHOICES, *_NUMBERS)


@cache
def laws() -> dict[str, ScalingLaw]:
    """Return the laws that ship, by name."""
    return _read_laws(resource("scaling_laws.csv"))


def with_own_laws(path: Path) -> dict[str, ScalingLaw]:
    """Return the laws that ship, and those in the user's table."""
    own_laws = _read_laws(path)
    for name in own_laws:
        if name in laws():
            raise InputError(f"the id '{name}' is that of a law that ships. Rename it.")
    return laws() | own_laws


def find_law(name: str, known: Mapping[str, ScalingLaw] | None = None) -> ScalingLaw:
    """Return the law of this name, from among those that ship unless others are given."""
    known = known or laws()
    if name not in known:
        raise UnknownLaw(f"there is no law '{name}'. {suggest(name, known)}")
    return known[name]


def _read_laws(path: Path) -> dict[str, ScalingLaw]:
    relations: dict[str, list[ScalingLine]] = {}
    for row in read_rows(
        path, {column_name: [column_name] for column_name in (*_NEEDED, "reference")}, _NEEDED, others="warn"
    ):
        with located(f"line {row.line}"):
            relation = _parse_relation(row)
            earlier = relations.setdefault(row.cells["id"], [])
            for other in earlier:
                _check_agree(relation, other)
            earlier.append(relation)
    if not relations:
        raise InputError("holds no law.")
    return {
        name: ScalingLaw(name, tuple(sorted(lines, key=lambda relation: relation.from_size)))
        for name, lines in relations.items()
    }


def _parse_relation(row: Row) -> ScalingLine:
    if "id" not in row.cells:
        raise InputError("id is blank. Fill it in.")
    for column_name, choices in _CHOICES.items():
        if row.cells.get(column_name) not in choices:
            raise InputError(
                f"{column_name} '{row.cells.get(column_name, '')}' is not known. Choose from: {', '.join(choices)}."
            )
    values = {}
    for column_name in _NUMBERS:
        value = row.number(column_name)
        if value is None:
            raise InputError(f"{column_name} is blank. Fill it in.")
        values[column_name] = value
    if values["slope"] <= 0 or values["m_min"] >= values["m_max"]:
        raise InputError("needs a slope above 0, and an m_min below its m_max.")
    return ScalingLine(style=row.cells["style"], size=row.cells["size"], form=row.cells["form"], **values)


def _check_agree(relation: ScalingLine, other: ScalingLine) -> None:
    if relation.size != other.size:
        raise InputError("one law cannot have both length and area. Give each its own id.")
    is_for_same_style = relation.style == other.style or "any" in (relation.style, other.style)
    if is_for_same_style and relation.from_size == other.from_size:
        raise InputError("an earlier line of this law holds for the same style and sizes. Keep one.")
