"""Draw the figures of one part of the study. Each part is a job of its own."""

import json
from collections.abc import Iterator

from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.publish import FigureSettings
from seisrate.progress import log
from seisrate.publish.figures.alternatives import alternative_figures
from seisrate.publish.figures.catalog import MapOutlines, catalog_figures
from seisrate.publish.figures.cross_sections import cross_section_figures
from seisrate.publish.figures.evaluation import evaluation_figures
from seisrate.publish.figures.faults import fault_figures
from seisrate.publish.figures.grids import grid_figures
from seisrate.publish.figures.hazard.all_figures import hazard_figures
from seisrate.publish.figures.recurrence import recurrence_figures
from seisrate.publish.figures.relations import relation_figures
from seisrate.publish.figures.saving import save
from seisrate.publish.figures.style import Drawing, look
from seisrate.publish.figures.zones import zone_figures
from seisrate.publish.fit_areas import fit_areas
from seisrate.publish.grid_areas import grid_areas
from seisrate.publish.results import StoredTables
from seisrate.publish.zone_table import zone_table
from seisrate.recurrence.zone_rows import fits_in
from seisrate.study.export import Nrml
from seisrate.study.grids import read_grid_outlines
from seisrate.study.outlines import shape
from seisrate.study.resolved_fits import Zone


def main(job: Job, settings: FigureSettings) -> None:
    """Save each of the part's figures, and list their captions for the report."""
    part = job.wildcard
    captions: list[dict[str, object]] = []
    with look(), job.writing(f"figures/{part}/captions.json") as path:
        for drawing in _drawings(job, part, settings):
            shows_catalog = part not in ("faults", "hazard") or drawing.has_background
            key = save(drawing, path.parent, settings.is_simulated and shows_catalog, not settings.omits_borders)
            captions.append({"name": drawing.name, "caption": drawing.caption, "about": drawing.about})
            if key:
                captions[-1]["key"] = key
            if len(captions) % 10 == 0:
                log.info(f"{job.name}: {len(captions)} drawn")
        path.write_text(json.dumps(captions, indent=1, ensure_ascii=False), "utf-8")


def _drawings(job: Job, part: str, settings: FigureSettings) -> Iterator[Drawing]:
    results = StoredTables(job.has, job.read, job.table_path)
    fits = fits_in(results["zones"])
    region = [shape(settings.region, job.locate)] if settings.region else []
    if part == "catalog":
        outlines = {name: shape(each, job.locate) for name, each in (settings.fit_regions or {}).items()}
        outlines |= {fit.zone: fit.outline for fit in fits if isinstance(fit, Zone) and [fit.entry] == settings.entries}
        exclusion_zones = [shape(zone.region, job.locate) for zone in settings.zones or []]
        return catalog_figures(results, MapOutlines(region, outlines, exclusion_zones))
    if part == "classes":
        return cross_section_figures(results, settings.interface_bottoms_km)
    if part == "relations":
        return relation_figures(results)
    if part == "alternatives":
        return alternative_figures(results, settings.entries or [])
    if part == "faults":
        return fault_figures(results, region)
    if part == "evaluation":
        return evaluation_figures(results)
    if part == "hazard":
        return hazard_figures(results, settings.ground_motion or [])

    nrml = settings.nrml or Nrml()
    areas = fit_areas(results, nrml)
    if part == "recurrence":
        gaps = {fit.name: fit.gap_years() for fit in fits}
        depths_km = {area.fit.name: area.depth_range_km for area in areas}
        return recurrence_figures(results, settings.truth, gaps, depths_km)
    if part == "zones":
        return zone_figures(results, zone_table(results, areas))
    grids = settings.grids or []
    return grid_figures(results, grid_areas(grids, areas, results, read_grid_outlines(grids, job.locate), nrml))


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
