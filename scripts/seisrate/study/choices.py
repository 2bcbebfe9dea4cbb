"""The study's own choice of magnitudes and declustering, and its alternatives, each with its weight."""

from os.path import basename

from seisrate.study.base import Section
from seisrate.study.catalog import Alternative, Catalog

OWN_NAME = "as in the study"


class Choice(Section):
    """One of them."""

    name: str
    weight: float
    differs_in: str = ""
    """The keys in which it differs from the study's own choice. That has none."""


def list_choices(catalog: Catalog | None) -> list[Choice]:
    """Return the choices, the study's own first. Their weights sum to exactly 1."""
    if catalog is None or not catalog.other_choices:
        return [Choice(name=OWN_NAME, weight=1)]
    others = catalog.other_choices
    own_names = [each.name for each in catalog.alternatives or [] if each not in others]
    total = catalog.own_weight + sum(each.weight for each in others)
    choices = [Choice(name=own_names[0] if own_names else OWN_NAME, weight=catalog.own_weight / total)]
    for each in others:
        choices.append(Choice(name=each.name, weight=each.weight / total, differs_in=_differences(each, catalog)))
    return choices


def _differences(alternative: Alternative, catalog: Catalog) -> str:
    differences = []
    for own, other in ((catalog.magnitudes, alternative.magnitudes), (catalog.decluster, alternative.decluster)):
        for name, value in vars(other).items():
            if value != getattr(own, name):
                written = ", ".join(map(basename, value)) if isinstance(value, list) else value
                differences.append(f"{name}: {written}")
    return "; ".join(differences)
