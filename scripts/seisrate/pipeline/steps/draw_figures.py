"""Draw the figures of one part of the study. Each part is a job of its own."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from seisrate.pipeline.job import Job
from seisrate.pipeline.outlines import FitOutline, fit_outlines
from seisrate.pipeline.step import Step
from seisrate.progress import log
from seisrate.study.base import Region
from seisrate.study.catalog import ExclusionZone, Simulate
from seisrate.study.hazard import GroundMotion
from seisrate.study.study import Study

if TYPE_CHECKING:
    from seisrate.publish.figures.catalog import MapOutlines
    from seisrate.publish.figures.style import Drawing

_PARTS_FROM_CATALOGS = ("catalog", "relations", "recurrence")
"""The parts whose figures are marked as simulated when the catalogs are."""


@dataclass(frozen=True)
class Settings:
    """What figures show besides the tables. Each part is given only what it draws."""

    is_simulated: bool
    region: Region | None = None
    fits: dict[str, FitOutline] | None = None
    zones: list[ExclusionZone] | None = None
    truth: Simulate | None = None
    gaps: dict[str, list[tuple[float, float]]] | None = None
    ground_motion: list[GroundMotion] | None = None


def settings_from(study: Study) -> dict[str, Settings]:
    """Take the settings of each part that the study has, in the order of the report."""
    is_simulated = study.simulate is not None
    parts = {}
    if study.catalog:
        zones = study.catalog.cull.exclusion_zones
        parts["catalog"] = Settings(is_simulated, region=study.catalog.region, fits=fit_outlines(study), zones=zones)
    if study.derive_relations:
        parts["relations"] = Settings(is_simulated)
    if study.recurrence:
        gaps = {fit.name: fit.gap_years() for fit in study.recurrence}
        parts["recurrence"] = Settings(is_simulated, fits=fit_outlines(study), truth=study.simulate, gaps=gaps)
    if study.faults:
        parts["faults"] = Settings(is_simulated)
    if study.hazard:
        parts["hazard"] = Settings(is_simulated, ground_motion=study.hazard.ground_motion)
    return parts


def work(job: Job, settings: Settings) -> None:
    """Save each of the part's figures, and list their captions for the report."""
    from seisrate.publish.figures.style import look, save

    part = job.wildcard
    is_simulated = settings.is_simulated and part in _PARTS_FROM_CATALOGS
    captions = []
    with look(), job.writing(f"figures/{part}/captions.json") as path:
        for drawing in _drawings(job, settings):
            save(drawing, path.parent, is_simulated)
            captions.append({"name": drawing.name, "caption": drawing.caption, "about": drawing.about})
            if len(captions) % 10 == 0:
                log.info(f"{job.name}: {len(captions)} drawn")
        path.write_text(json.dumps(captions, indent=1), "utf-8")


def _drawings(job: Job, settings: Settings) -> Iterator["Drawing"]:
    """Each part imports only its own figures, because some bring in SciPy, which is slow to load."""
    from seisrate.publish.results import Results

    results = Results(job.has, job.read)
    if job.wildcard == "catalog":
        from seisrate.publish.figures.catalog import catalog_figures

        return catalog_figures(results, _map_outlines(job, settings))
    if job.wildcard == "relations":
        from seisrate.publish.figures.relations import relation_figures

        return relation_figures(results)
    if job.wildcard == "recurrence":
        from seisrate.publish.figures.recurrence import recurrence_figures

        depths_km = {name: outline.source_depths_km for name, outline in (settings.fits or {}).items()}
        return recurrence_figures(results, settings.truth, settings.gaps or {}, depths_km)
    if job.wildcard == "faults":
        from seisrate.publish.figures.faults import fault_figures

        return fault_figures(results)
    from seisrate.publish.figures.hazard import hazard_figures

    return hazard_figures(results, settings.ground_motion or [])


def _map_outlines(job: Job, settings: Settings) -> "MapOutlines":
    """Read the regions. A fit that covers the catalog's own region is not drawn again."""
    from seisrate.publish.figures.catalog import MapOutlines
    from seisrate.study.outlines import shape

    fit_regions = [outline.region for outline in (settings.fits or {}).values()]
    return MapOutlines(
        catalog=[shape(settings.region, job.locate)] if settings.region else [],
        fits=[shape(region, job.locate) for region in fit_regions if region and region != settings.region],
        exclusion_zones=[shape(zone.region, job.locate) for zone in settings.zones or []],
    )


STEP = Step("draw_figures", Settings, settings_from, work, is_checked=False)
