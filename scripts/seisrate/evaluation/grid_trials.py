"""The trials of a grid.

Its numbers and magnitudes are set against the events of the fit that gives it its rate: the one that it is scaled to,
or else its own. Its pattern is set against the events of the fit that was smoothed. A mix goes by its first grid.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.catalog.classes.selection import is_selected, labels_of
from seisrate.earth.regions import Shape, contains
from seisrate.errors import InputError
from seisrate.evaluation.forecasts import LearnedFit, gamma_factors, seeded
from seisrate.evaluation.grid_tests import (
    LearnedFrom,
    PatternError,
    ZoneNodes,
    cells_verdict,
    is_in_grid,
    nodes_by_zone,
    zone_of_nodes,
)
from seisrate.evaluation.held_out import NoSoundSplit, tables_of
from seisrate.evaluation.observed import CountedRows, Observed
from seisrate.evaluation.trials import FittedStudy, Trial, why_not
from seisrate.evaluation.verdicts import CLUSTERED, TrialVerdict
from seisrate.grids.events import CountedZones
from seisrate.grids.kernels import kernel_distances_km
from seisrate.grids.nodes import GridNodes
from seisrate.grids.tables import smooth_grids
from seisrate.study.grids import Grid

_TESTS = ("number", "magnitude", "spatial")
_NOTHING_SHARED = "its fit has no bin, or no node, in common with it"


@dataclass(frozen=True)
class EventChoice:
    """The events that a grid stands for: those of a fit, perhaps of only some classes or one slab."""

    fit: str
    classes: Sequence[str] | None = None
    slab: str | None = None


def rate_choices(grid: Grid, grids: Mapping[str, Grid]) -> list[EventChoice]:
    """Return the events whose rate a grid has, or that each part of a mix has."""
    if grid.scale_to is not None:
        return [EventChoice(grid.scale_to)]
    if grid.fit is not None:
        return [EventChoice(grid.fit, grid.classes, grid.slab)]
    return [choice for part in grid.mix or [] for choice in rate_choices(grids[part.grid], grids)]


def smoothed_parts(grid: Grid, grids: Mapping[str, Grid]) -> list[tuple[Grid, float]]:
    """Return the grids with a kernel that make up a grid, each with its weight."""
    if grid.mix is None:
        return [(grid, 1.0)]
    return [
        (each, part.weight * weight) for part in grid.mix for each, weight in smoothed_parts(grids[part.grid], grids)
    ]


class GridTrials:
    """The work on one grid."""

    def __init__(self, study: FittedStudy, grid: Grid, grids: Mapping[str, Grid], grid_nodes: GridNodes):
        self._study = study
        self._grid = grid
        self._grids = grids
        self._nodes = grid_nodes
        self._rate_choice = rate_choices(grid, grids)[0]
        first, _ = smoothed_parts(grid, grids)[0]
        self._pattern_choice = EventChoice(first.fit or "", first.classes, first.slab)
        self._zone_numbers = {
            name: zone_of_nodes(grid_nodes, [fit.observed for fit in study.named(name)])
            for name in {self._rate_choice.fit, self._pattern_choice.fit}
        }

    def trials(self, cells: pd.DataFrame, outlines: Mapping[str, Shape]) -> list[Trial]:
        """Return the trial of all the years and that of the later ones, given the grid's rows of the table `cells`."""
        study = self._study
        name = self._rate_choice.fit
        trial = Trial(self._grid.name, "grid", name, cells.events.iloc[0])
        if len({self._kind_of(choice) for choice in rate_choices(self._grid, self._grids)}) > 1:
            reason = "it mixes grids of different classes, depths or kinds of events, which no one fit counts"
            return [trial.untested(reason, _TESTS), trial.later().untested(reason, _TESTS)]
        whole = self._tested(trial, cells, study.named(name))

        try:
            learn_end = study.learn_end(name)
            refits, notes = study.refit(name, learn_end)
            earlier_cells, error = self._relearn(learn_end, outlines)
        except NoSoundSplit as problem:
            return [whole, trial.later().untested(why_not(problem), _TESTS)]
        return [whole, self._tested(trial.later(learn_end, notes), earlier_cells, refits, whole, error)]

    def _kind_of(self, choice: EventChoice) -> object:
        fit = self._study.named(choice.fit)[0].observed.fit
        classes = frozenset(choice.classes or fit.classes or [])
        return classes, choice.slab or fit.slab, fit.depth_range, fit.kind_of_events

    def _chosen(self, observed: Observed, choice: EventChoice) -> Observed:
        """Return a fit with only the events of the choice that are in the grid's region."""
        catalog = self._study.catalog
        is_kept = is_in_grid(self._nodes, observed.rows, catalog)
        if choice.classes or choice.slab:
            events = catalog.take(observed.rows.event)
            labels = labels_of(events, "tectonic_class"), labels_of(events, "slab")
            is_kept &= is_selected(*labels, choice.classes, choice.slab)
        return observed.only(is_kept)

    def _zones(self, choice: EventChoice, cells: pd.DataFrame, since: float) -> dict[int, tuple[Observed, ZoneNodes]]:
        """Return, by its number, each zone's events from the grid's `m_min` up, with its nodes."""
        fits = self._study.named(choice.fit)
        all_nodes = nodes_by_zone(self._nodes, cells, self._zone_numbers[choice.fit], len(fits))
        zones = {}
        for number, (fit, nodes) in enumerate(zip(fits, all_nodes, strict=True)):
            observed = fit.observed if np.isnan(since) else fit.observed.since(since)
            large_enough = self._chosen(observed, choice).from_magnitude(cells.m_min.iloc[0])
            if large_enough is not None:
                zones[number] = (large_enough, nodes)
        return zones if any(len(nodes.node) for _, nodes in zones.values()) else {}

    def _tested(
        self,
        trial: Trial,
        cells: pd.DataFrame,
        learned: Sequence[LearnedFit],
        whole: Trial | None = None,
        error: PatternError | None = None,
    ) -> Trial:
        zones = self._zones(self._rate_choice, cells, trial.learn_end)
        if not zones:
            return trial.untested(_NOTHING_SHARED, _TESTS)
        forecasts = (
            (observed, nodes.forecast(observed, learned[number])) for number, (observed, nodes) in zones.items()
        )
        # A grid that holds only some of its fit's events has a less certain rate than the fit.
        in_fit = [fit.observed for fit in learned]
        in_grid = [self._chosen(observed, self._rate_choice) for observed in in_fit]
        factors = gamma_factors(_relative_variance(in_grid) - _relative_variance(in_fit), seeded("grid", trial.model))
        trial = trial.tested_over(forecasts, self._study.catalog, whole, factors)

        if self._pattern_choice != self._rate_choice:
            zones = self._zones(self._pattern_choice, cells, trial.learn_end)
        return trial.with_verdict(self._spatial_verdict(trial, zones, error))

    def _spatial_verdict(
        self, trial: Trial, zones: Mapping[int, tuple[Observed, ZoneNodes]], error: PatternError | None
    ) -> TrialVerdict:
        if not zones:
            return TrialVerdict("spatial", _NOTHING_SHARED)
        if any(observed.fit.counts_all_events for observed, _ in zones.values()):
            return TrialVerdict("spatial", CLUSTERED)
        is_tested = np.isin(self._zone_numbers[self._pattern_choice.fit].ravel(), list(zones))
        expected = np.zeros(len(is_tested))
        for observed, nodes in zones.values():
            expected[nodes.node] = nodes.expected(observed)
        rows = CountedRows.joined([observed.rows for observed, _ in zones.values()])
        verdict = cells_verdict(self._nodes, is_tested, expected, rows, self._study.catalog, trial.rng, error)
        if self._pattern_choice.fit != self._rate_choice.fit:
            return replace(verdict, detail=f"on the events of {self._pattern_choice.fit}, {verdict.detail}")
        return verdict

    def _relearn(self, learn_end: float, outlines: Mapping[str, Shape]) -> tuple[pd.DataFrame, PatternError]:
        """Return the grid's cells as `smooth_grids` makes them from the earlier years, and their pattern's error."""
        study = self._study
        needed = _with_its_parts(self._grid, self._grids)
        names = [name for grid in needed for name in (grid.fit, grid.scale_to) if name is not None]
        refits = {fit.observed.fit.name: fit for name in names for fit in study.refit(name, learn_end)[0]}
        in_order = [refits[fit.observed.fit.name] for fit in study.fits if fit.observed.fit.name in refits]
        tables = tables_of(in_order, study.catalog)
        without_skill = [grid.model_copy(update={"skill": None}) for grid in needed]
        try:
            cells = smooth_grids(without_skill, [fit.observed.fit for fit in in_order], tables, outlines).tables[
                "cells"
            ]
        except InputError as problem:
            raise NoSoundSplit(f"before {learn_end:g}, {str(problem).rstrip('.')}") from None

        # The parts of a mix are made from much the same events, so their errors are taken to go together.
        errors = []
        parts = smoothed_parts(self._grid, self._grids)
        for part, _ in parts:
            events = self._learned_from(part, study.refit(part.fit or "", learn_end)[0], tables["n_star"])
            error = PatternError.of(events, self._nodes, cells[cells.grid == part.name])
            errors.append([error.loss_per_event, error.squared_shares])
        mean_error = np.average(errors, axis=0, weights=[weight for _, weight in parts])
        return cells[cells.grid == self._grid.name], PatternError(*mean_error)

    def _learned_from(self, grid: Grid, fits: Sequence[LearnedFit], n_star: pd.DataFrame) -> LearnedFrom:
        catalog = self._study.catalog
        fitted = pd.DataFrame([fit.row for fit in fits])
        zones = CountedZones.of(fitted, [fit.observed.bins for fit in fits], n_star, catalog)
        if grid.classes or grid.slab:
            zones = zones.narrowed(catalog, grid.classes, grid.slab)
        events = zones.rated()
        c_km = kernel_distances_km(grid.kernels[0], events.longitude, events.latitude)
        is_kept = contains(self._nodes.region, events.longitude, events.latitude) & (events.annual_rate > 0)
        share = events.annual_rate[is_kept] / events.annual_rate[is_kept].sum()
        return LearnedFrom(events.longitude[is_kept], events.latitude[is_kept], share, c_km[is_kept])


def _with_its_parts(grid: Grid, grids: Mapping[str, Grid]) -> list[Grid]:
    """Return every grid that a grid is made from, and then itself."""
    earlier = {each.name: each for part in grid.mix or [] for each in _with_its_parts(grids[part.grid], grids)}
    return [*earlier.values(), grid]


def _relative_variance(zones: Sequence[Observed]) -> float:
    """Return that of Σ N*: Σ s² / (Σ s)², over the clusters."""
    rows = CountedRows.joined([zone.rows for zone in zones])
    sizes = np.bincount(rows.cluster, rows.n_star)
    return float(sizes @ sizes / sizes.sum() ** 2) if sizes.any() else 0.0
