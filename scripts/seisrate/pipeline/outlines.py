"""The outline of each fit, which the map and the exported source model both need."""

from seisrate.study.base import Region, Section
from seisrate.study.study import Study


class FitOutline(Section):
    """Where a fit counts earthquakes. None means everywhere."""

    region: Region | None = None


def fit_outlines(study: Study) -> dict[str, FitOutline]:
    """Return the outline of each fit, by its name. A fit with no region of its own has the catalog's."""
    catalog_region = study.catalog.region if study.catalog else None
    return {fit.name: FitOutline(region=fit.region or catalog_region) for fit in study.recurrence}
