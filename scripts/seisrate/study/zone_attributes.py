"""From a zone's attributes to the keys of its fit."""

import re
from collections.abc import Mapping

from seisrate.errors import InputError, suggest
from seisrate.files import numbers
from seisrate.files.attributes import AttributeTable, Item, comparable
from seisrate.files.rows import Row
from seisrate.study.fit_entries import Maxima, Zones

WORDS = ("name", "b_group", "tectonic_region", "end")
NUMBERS = ("m_min", "bin_width", "fixed_b", "min_depth_km", "max_depth_km", "upper_depth_km", "lower_depth_km")
TABLE = ("completeness_magnitudes", "completeness_starts")
FIELDS = (*WORDS, *NUMBERS, "m_max", *TABLE)

_WEIGHTS_OF_THREE_MAXIMA = (0.6, 0.2, 0.2)
_NO_VALUE = (-99, -999, -9999)
"""A shapefile cannot leave a number empty, so people write these."""

ColumnNames = Mapping[str, list[str]]
"""The columns of each field that a file has."""


def stated_column_names(zones: Zones) -> dict[str, list[str]]:
    """Return `zones.columns`, checked. A field that is set to null has no column."""
    stated = {}
    for field, column_names in zones.columns.items():
        if field not in FIELDS:
            raise InputError(f"columns: unknown field '{field}'. {suggest(field, FIELDS)}")
        stated[field] = [column_names] if isinstance(column_names, str) else column_names or []
        if column_names is not None and len(stated[field]) not in ((1, 3) if field == "m_max" else (1,)):
            raise InputError(f"columns.{field}: name one column. Only `m_max` may have three: preferred, lower, upper.")
    return stated


def find_column_names(stated: ColumnNames, table: AttributeTable) -> ColumnNames:
    """Return the columns that are stated, and those that have a field's own name."""
    column_names = {}
    problems = []
    for field, its_column_names in stated.items():
        try:
            column_names[field] = [table.require(column_name, f"columns.{field}") for column_name in its_column_names]
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError(" It ".join(problems))

    taken = [column_name for its_column_names in column_names.values() for column_name in its_column_names]
    found = {field: table.find(field) for field in FIELDS}
    for field, column_name in found.items():
        # Cut to a shapefile's ten letters, the two columns of a completeness table have one name.
        is_clear = list(found.values()).count(column_name) == 1
        if field not in column_names and column_name is not None and column_name not in taken and is_clear:
            column_names[field] = [column_name]
    return {field: its_column_names for field, its_column_names in column_names.items() if its_column_names}


class Attributes:
    """One zone's cells, by field. What cannot be read is left out, and noted in `problems`."""

    def __init__(self, item: Item, column_names: ColumnNames, table: AttributeTable):
        self._item = item
        self._column_names = column_names
        self._comma_column_names = table.decimal_comma_column_names
        self.problems: list[str] = []

    def columns_of(self, *fields: str) -> str:
        """Return the columns of these fields with their cells, as a message quotes them."""
        column_names = [column_name for field in fields for column_name in self._column_names.get(field, [])]
        return ", ".join(f"{column_name} '{self._item.cells.get(column_name, '')}'" for column_name in column_names)

    def word(self, field: str) -> str | None:
        """Return a field's text. A zone or a group may be named NA."""
        word = self._item.cells.get(self._column_names[field][0]) if field in self._column_names else None
        if word is None or field == "name":
            return word
        is_code = comparable(word) in map(str, _NO_VALUE)
        return None if is_code or (field != "b_group" and numbers.is_blank(word)) else word

    def is_blank(self, field: str) -> bool:
        """Return whether the zone has no value in the field's column."""
        if field in (*NUMBERS, "m_max"):
            return self._number(self._column_names[field][0]) is None
        return self.word(field) is None

    def keys(self) -> dict[str, object]:
        """Return the keys of a fit that the zone has, but for its name and its maximum magnitudes."""
        keys: dict[str, object] = {field: self.word(field) for field in ("tectonic_region", "end")}
        for field in NUMBERS:
            if field in self._column_names:
                keys[field] = self._number(self._column_names[field][0])
        keys["completeness"] = self._completeness()
        return {name: value for name, value in keys.items() if value is not None}

    def maxima(self) -> Maxima:
        """Return the zone's own maximum magnitudes: none, one, or the preferred one with its bounds."""
        problem_count = len(self.problems)
        values = [self._number(column_name) for column_name in self._column_names.get("m_max", [])]
        known = [value for value in values if value is not None]
        if not known or len(self.problems) > problem_count:
            return []
        if len(known) == 1 and values[0] is not None:
            return [(known[0], 1.0)]
        if len(known) < 3 or not known[1] <= known[0] <= known[2]:
            self.problems.append(f"{self.columns_of('m_max')}: should be a preferred, a lower and an upper magnitude")
            return []
        return list(zip(known, _WEIGHTS_OF_THREE_MAXIMA, strict=True))

    def _number(self, column_name: str) -> float | None:
        try:
            value = Row(0, self._item.cells, column_name in self._comma_column_names).number(column_name)
        except InputError as error:
            self.problems.append(str(error).rstrip("."))
            return None
        return None if value in _NO_VALUE else value

    def _completeness(self) -> list[dict[str, str]] | None:
        magnitudes, starts = (self._listed(field) for field in TABLE)
        if len(magnitudes) != len(starts):
            self.problems.append(
                f"{self.columns_of(*TABLE)}: `completeness_magnitudes` has {len(magnitudes)} values and "
                f"`completeness_starts` {len(starts)}, but each magnitude needs one start"
            )
            return None
        return [
            {"magnitude": magnitude, "start": start} for magnitude, start in zip(magnitudes, starts, strict=True)
        ] or None

    def _listed(self, field: str) -> list[str]:
        """Return the values of a list such as `3.5;4.5` or `[1980, 1900]`. Between semicolons a comma is a decimal."""
        word = (self.word(field) or "").strip("[]() ")
        if ";" in word or (word and self._column_names[field][0] in self._comma_column_names):
            word = word.replace(",", ".")
        return [value for value in re.split(r"[;,|\s]+", word) if value]
