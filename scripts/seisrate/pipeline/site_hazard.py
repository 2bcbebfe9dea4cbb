"""What the two scripts of ground-motion hazard share: from a job's inputs to a calculation."""

from functools import partial

from seisrate.hazard.curves.calculation import Calculation, check_entry
from seisrate.messages import Message
from seisrate.pipeline.job import Job, MissingInput
from seisrate.pipeline.steps.hazard import HazardModel
from seisrate.progress import keeping_warnings
from seisrate.publish.fit_areas import fit_areas
from seisrate.publish.grid_areas import grid_areas
from seisrate.publish.placed_zones import place_zones
from seisrate.publish.results import ResultTables
from seisrate.publish.site_sources.choosing import StudySources, sources_of
from seisrate.study.grids import read_grid_outlines
from seisrate.study.hazard import GroundMotion
from seisrate.study.outlines import shape_if_given
from seisrate.study.site_hazard.sites import UNREAD_LABELS, list_sites


def read_sources(job: Job, model: HazardModel) -> StudySources:
    """Return what the study has to make sources of."""
    needed = {"branches": model.has_faults, "fits": model.has_fits, "cells": bool(model.grids)}
    needed["source_parts"] = model.has_faults and model.shares_earthquakes
    needed["slabs"] = any(zone.slab for zone in model.zones)
    if any(is_needed and not job.has(table) for table, is_needed in needed.items()):
        raise MissingInput("an earlier step has failed")  # `seisrate check` then passes over this.

    own, *others = model.choices
    results = ResultTables(job.has, job.read)
    choices = [(own, results)]
    choices += [(choice, ResultTables(job.has, partial(job.read, alternative=choice.name))) for choice in others]
    areas = []
    if model.has_fits:
        areas = fit_areas(results, model.nrml, shape_if_given(model.catalog_region, job.locate))
    grids = grid_areas(model.grids, areas, results, read_grid_outlines(model.grids, job.locate), model.nrml)
    zones = place_zones(model.zones, model.nrml, results, job.locate)
    return StudySources(choices, model.nrml, areas, grids, zones, model.names)


def prepare(
    job: Job, entry: GroundMotion, study_sources: StudySources, is_simulated: bool
) -> tuple[Calculation, list[Message]]:
    """Return an entry's calculation, and the warnings about its sources."""
    messages: list[Message] = []
    with keeping_warnings(messages):
        sites = list_sites(entry, job.locate)
    job.warn(message for message in messages if message.kind != UNREAD_LABELS)
    if job.step == "compute_ground_motion":  # Each block of sites would say it again.
        job.say(*(message for message in messages if message.kind == UNREAD_LABELS))
    sources, warnings = sources_of(entry, study_sources)
    return check_entry(entry, sites, sources, is_simulated), warnings
