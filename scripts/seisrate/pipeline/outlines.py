"""The outline of each fit, which the map and the exported source model both need."""

from seisrate.study.base import Region, Section
from seisrate.study.study import Study


class FitOutline(Section):
    """Where a fit counts earthquakes. None means everywhere, or no limit. Last, the depths of its exported source."""

    region: Region | None = None
    min_depth_km: float | None = None
    max_depth_km: float | None = None
    source_depths_km: tuple[float, float]


def fit_outlines(study: Study) -> dict[str, FitOutline]:
    """Return the outline of each fit, by its name. A fit with no region of its own has the catalog's."""
    catalog_region = study.catalog.region if study.catalog else None
    outlines = {}
    for fit in study.recurrence:
        outlines[fit.name] = FitOutline(
            region=fit.region or catalog_region,
            min_depth_km=fit.min_depth_km,
            max_depth_km=fit.max_depth_km,
            source_depths_km=study.source_depths_km(fit),
        )
    return outlines
