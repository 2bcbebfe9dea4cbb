"""Magnitude from the length or area of a rupture. The laws are data: resources/scaling_laws.csv."""

import csv
from functools import cache

import numpy as np

from seisrate.arrays import Array
from seisrate.errors import InputError, suggest
from seisrate.paths import resource


@cache
def laws() -> dict[str, list[dict[str, str]]]:
    found: dict[str, list[dict[str, str]]] = {}
    for row in csv.DictReader(resource("scaling_laws.csv").read_text("utf-8").splitlines()):
        found.setdefault(row["id"], []).append(row)
    return found


def rows_of(law: str, style: str | None = None) -> list[dict[str, str]]:
    """Empty if the law depends on the style and none is given."""
    if law not in laws():
        raise InputError(f"magnitude.scaling: there is no law '{law}'. {suggest(law, laws())}")
    return [row for row in laws()[law] if row["style"] in ("any", style)]


def magnitude_from(law: str, size: Array | float, style: str | None = None) -> Array:
    """`size` is in km or km², as the law's name says.

    >>> round(float(magnitude_from("wc94_length_all", 70.73)), 2)
    7.23
    """
    magnitude, log_size = np.full(np.shape(size), np.nan), np.log10(size)
    for row in rows_of(law, style):
        a, b = float(row["intercept"]), float(row["slope"])
        forms = {"magnitude": a + b * log_size, "size": (log_size - a) / b, "moment": ((log_size - a) / b - 9.05) / 1.5}
        magnitude = np.where(np.greater(size, float(row["from_size"])), forms[row["form"]], magnitude)
    return magnitude
