"""Draw the figures of one part of the study. Each part is a job of its own."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.progress import log
from seisrate.study.base import Region
from seisrate.study.catalog import ExclusionZone, Simulate
from seisrate.study.export import Nrml
from seisrate.study.faults import Background
from seisrate.study.fit_entries import FitEntry
from seisrate.study.grids import Grid
from seisrate.study.hazard import GroundMotion
from seisrate.study.study import Study

if TYPE_CHECKING:
    from seisrate.publish.figures.catalog import MapOutlines
    from seisrate.publish.figures.style import Drawing
    from seisrate.publish.fit_areas import FitArea

_PARTS_FROM_CATALOGS = ("catalog", "relations", "recurrence", "zones", "grids", "alternatives")
"""The parts whose figures are marked as simulated when the catalogs are."""


@dataclass(frozen=True)
class Settings:
    """What figures show besides the tables. Each part is given only what it draws."""

    is_simulated: bool
    region: Region | None = None
    fit_regions: dict[str, Region] | None = None
    fits: list[FitEntry] | None = None
    nrml: Nrml | None = None
    grids: list[Grid] | None = None
    zones: list[ExclusionZone] | None = None
    truth: Simulate | None = None
    ground_motion: list[GroundMotion] | None = None
    in_region: list[str] | None = None
    background: Background | None = None


def settings_from(study: Study) -> dict[str, Settings]:
    """Take the settings of each part that the study has, in the order of the report."""
    is_simulated = study.simulate is not None
    zoned = [entry for entry in study.resolved_fits() if entry.zones]
    parts = {}
    if study.catalog:
        parts["catalog"] = Settings(
            is_simulated,
            region=study.catalog.region,
            fit_regions={entry.name: entry.region for entry in study.recurrence if entry.region},
            fits=zoned[:1],
            zones=study.catalog.cull.exclusion_zones,
        )
    if study.derive_relations:
        parts["relations"] = Settings(is_simulated)
    if study.recurrence:
        parts["recurrence"] = Settings(
            is_simulated, fits=study.resolved_fits(), nrml=study.export.nrml, truth=study.simulate
        )
    if zoned:
        parts["zones"] = Settings(is_simulated, fits=zoned, nrml=study.export.nrml)
    if study.grids:
        parts["grids"] = Settings(
            is_simulated, fits=study.resolved_fits(), nrml=study.export.nrml, grids=study.resolved_grids()
        )
    if study.recurrence and study.other_choices:
        parts["alternatives"] = Settings(is_simulated, fits=study.resolved_fits())
    if study.faults:
        parts["faults"] = Settings(
            is_simulated,
            region=study.faults.region,
            in_region=study.faults.in_region,
            background=study.faults.background,
        )
    if study.hazard:
        parts["hazard"] = Settings(is_simulated, ground_motion=study.hazard.ground_motion)
    return parts


def work(job: Job, settings: Settings) -> None:
    """Save each of the part's figures, and list their captions for the report."""
    from seisrate.publish.figures.style import look, save

    part = job.wildcard
    captions = []
    with look(), job.writing(f"figures/{part}/captions.json") as path:
        for drawing in _drawings(job, settings):
            shows_catalog = part in _PARTS_FROM_CATALOGS or drawing.has_background
            save(drawing, path.parent, settings.is_simulated and shows_catalog)
            captions.append({"name": drawing.name, "caption": drawing.caption, "about": drawing.about})
            if len(captions) % 10 == 0:
                log.info(f"{job.name}: {len(captions)} drawn")
        path.write_text(json.dumps(captions, indent=1), "utf-8")


def _drawings(job: Job, settings: Settings) -> Iterator["Drawing"]:
    """Each part imports only its own figures, because some bring in SciPy, which is slow to load."""
    from seisrate.publish.results import ResultTables

    results = ResultTables(job.has, job.read)
    if job.wildcard == "catalog":
        from seisrate.publish.figures.catalog import catalog_figures

        return catalog_figures(results, _map_outlines(job, settings))
    if job.wildcard == "relations":
        from seisrate.publish.figures.relations import relation_figures

        return relation_figures(results)
    if job.wildcard == "recurrence":
        from seisrate.publish.figures.recurrence import recurrence_figures

        areas = _fit_areas(job, settings)
        gaps = {area.fit.name: area.fit.gap_years() for area in areas}
        return recurrence_figures(
            results, settings.truth, gaps, {area.fit.name: area.source_depths_km for area in areas}
        )
    if job.wildcard == "zones":
        from seisrate.publish.figures.zones import zone_figures
        from seisrate.publish.zone_table import zone_table

        return zone_figures(results, zone_table(results, _fit_areas(job, settings)))
    if job.wildcard == "grids":
        from seisrate.publish.figures.grids import grid_figures
        from seisrate.publish.grid_areas import grid_areas

        grids = grid_areas(settings.grids or [], _fit_areas(job, settings), results, job.locate)
        return grid_figures(results, grids)
    if job.wildcard == "alternatives":
        from seisrate.publish.figures.alternatives import alternative_figures

        return alternative_figures(results, [entry.name for entry in settings.fits or []])
    if job.wildcard == "faults":
        from seisrate.publish.figures.faults import fault_figures
        from seisrate.study.outlines import shape

        region = [shape(settings.region, job.locate)] if settings.region else []
        return fault_figures(results, region, settings.in_region, settings.background)
    from seisrate.publish.figures.hazard import hazard_figures

    return hazard_figures(results, settings.ground_motion or [])


def _fit_areas(job: Job, settings: Settings) -> list["FitArea"]:
    from seisrate.publish.fit_areas import fit_areas

    return fit_areas(settings.fits or [], None, settings.nrml or Nrml(), job.locate)


def _map_outlines(job: Job, settings: Settings) -> "MapOutlines":
    """Read the regions. A fit that covers the catalog's own region is not drawn again, nor a second set of zones."""
    from seisrate.publish.figures.catalog import MapOutlines
    from seisrate.study.outlines import shape
    from seisrate.study.zones import Zone, list_fits

    fits = {}
    for name, region in (settings.fit_regions or {}).items():
        if region != settings.region:
            fits[name] = shape(region, job.locate)
    fits |= {fit.zone: fit.outline for fit in list_fits(settings.fits or [], job.locate).fits if isinstance(fit, Zone)}
    return MapOutlines(
        catalog=[shape(settings.region, job.locate)] if settings.region else [],
        fits=fits,
        exclusion_zones=[shape(zone.region, job.locate) for zone in settings.zones or []],
    )


STEP = Step("draw_figures", Settings, settings_from, work, is_checked=False)
