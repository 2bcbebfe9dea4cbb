"""Each fit with its outline and the properties of its source, as the maps and the exports need them."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisrate.earth.regions import Shape
from seisrate.errors import InputError, suggest
from seisrate.paths import Locate
from seisrate.recurrence.events import read_outlines
from seisrate.study.base import Region
from seisrate.study.export import Nrml
from seisrate.study.fit_entries import FitEntry, Maxima
from seisrate.study.outlines import shape
from seisrate.study.recurrence import Fit
from seisrate.study.zones import entry_of, list_fits, maxima_of


@dataclass(frozen=True)
class FitArea:
    """Where a fit counts its earthquakes, and what its source is like."""

    fit: Fit
    outline: Shape | None
    """A fit with no region of its own has the catalog's, if that has one."""
    maxima: Maxima
    source_depths_km: tuple[float, float]
    tectonic_region: str

    @property
    def entry(self) -> str:
        """The name of its entry."""
        return entry_of(self.fit)

    def is_named(self, name: str) -> bool:
        """Return whether a name in the study means this fit, alone or with the other zones of its entry."""
        return name in (self.fit.name, self.entry)

    def has_some_depths_of(self, other: "FitArea") -> bool:
        """Return whether both count some of the same depths."""
        top, bottom = self.fit.depth_range
        other_top, other_bottom = other.fit.depth_range
        return top < other_bottom and other_top < bottom

    def has_all_depths_of(self, other: "FitArea") -> bool:
        """Return whether this fit counts every depth that the other does."""
        top, bottom = self.fit.depth_range
        other_top, other_bottom = other.fit.depth_range
        return top <= other_top and other_bottom <= bottom


def fit_areas(entries: Sequence[FitEntry], catalog_region: Region | None, nrml: Nrml, locate: Locate) -> list[FitArea]:
    """Return one for each fit, in the order of the table `fits`."""
    fits = list_fits(entries, locate).fits
    areas = []
    problems = []
    for fit, outline in zip(fits, read_outlines(fits, locate), strict=True):
        if outline is None and catalog_region is not None:
            outline = shape(catalog_region, locate)
        maxima = maxima_of(fit, entries)
        try:
            depths_km = nrml.source_depths_km(fit)
        except ValueError as error:
            problems.append(f"{fit.place}: {error}.")
            continue
        areas.append(FitArea(fit, outline, maxima, depths_km, fit.tectonic_region or nrml.tectonic_region))
    if problems:
        raise InputError("\n".join(problems))
    return areas


def require_named(areas: Sequence[FitArea], names: Sequence[str], key: str) -> None:
    """Raise InputError for a name that is no fit's. A zone's name cannot be checked until its file is read."""
    for name in names:
        if not any(area.is_named(name) for area in areas):
            raise InputError(f"{key}: there is no fit '{name}'. {suggest(name, [area.fit.name for area in areas])}")
