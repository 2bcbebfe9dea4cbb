"""Read the scaling laws that ship, from resources/scaling_laws.csv."""

import csv
from functools import cache

from seisrate.errors import InputError, suggest
from seisrate.faults.scaling import Relation, ScalingLaw
from seisrate.paths import resource


class UnknownLaw(InputError):
    """A study names a law that there is not. It stops the run, even where it is the default for a file's faults."""


@cache
def laws() -> dict[str, ScalingLaw]:
    """Return the laws by name."""
    relations: dict[str, list[Relation]] = {}
    for row in csv.DictReader(resource("scaling_laws.csv").read_text("utf-8").splitlines()):
        relation = Relation(
            style=row["style"],
            size=row["size"],
            from_size=float(row["from_size"]),
            form=row["form"],
            intercept=float(row["intercept"]),
            slope=float(row["slope"]),
            m_min=float(row["m_min"]),
            m_max=float(row["m_max"]),
        )
        relations.setdefault(row["id"], []).append(relation)
    return {name: ScalingLaw(name, tuple(law_relations)) for name, law_relations in relations.items()}


def find_law(name: str) -> ScalingLaw:
    """Return the law of this name."""
    if name not in laws():
        raise UnknownLaw(f"magnitude.scaling: there is no law '{name}'. {suggest(name, laws())}")
    return laws()[name]
