"""From a study's `grids` section to its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from seisrate.earth.regions import Shape, contains
from seisrate.earth.times import decimal_year
from seisrate.errors import InputError, located
from seisrate.grids.events import CountedZones
from seisrate.grids.kernels import kernel_distances_km, require_enough_events, smooth_events
from seisrate.grids.nodes import GridNodes, fits_named, nodes_of_grids
from seisrate.grids.rates import GridRates, mix, with_floor, with_maximum
from seisrate.grids.scaling import beyond_grid_warnings, other_b_warnings, scale_factor, with_b_of_fits
from seisrate.grids.skill import score
from seisrate.messages import Message
from seisrate.recurrence.completeness.bins import bins_of_fits
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS, joint_kind
from seisrate.study.grids import KM_PER_DEGREE, Grid, Skill
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.tables.frames import Piece, stack_columns
from seisrate.wording import counted, figures, some


@dataclass
class SmoothedGrids:
    """What `smooth_grids` returns."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def smooth_grids(
    grids: Sequence[Grid],
    fits: Sequence[ResolvedFit],
    results: dict[str, pd.DataFrame],
    grid_outlines: Mapping[str, Shape],
) -> SmoothedGrids:
    """Return the tables `cells` and `skill`. `results` has the tables `declustered`, `periods`, `n_star` and `fits`."""
    nodes_by_grid = nodes_of_grids(grids, fits, grid_outlines)
    all_bins = bins_of_fits(fits, results["periods"])
    smoothed = SmoothedGrids()
    counted_by_grid = {}
    for grid in grids:
        if grid.fit is not None:
            with located(grid.place):
                numbers = fits_named(grid.fit, fits)
                bins = [all_bins[number] for number in numbers]
                zones = CountedZones.of(results["fits"].iloc[numbers], bins, results["n_star"], results["declustered"])
                if grid.classes or grid.slab:
                    zones = _narrowed(smoothed, grid, zones, results["declustered"])
                _check_before_work(grid, zones, nodes_by_grid[grid.name])
                smoothed.warnings += _warn_of_narrow_kernels(grid, zones)
            counted_by_grid[grid.name] = zones

    rates: dict[str, GridRates] = {}
    kinds: dict[str, str] = {}
    scores: list[Piece] = []
    for grid in grids:
        with located(grid.place):
            if grid.smoothing is None:
                parts = grid.mix or []
                weights = np.array([part.weight for part in parts])
                its_rates = mix([rates[part.grid] for part in parts], (weights / weights.sum()).tolist())
            else:
                events = counted_by_grid[grid.name].rated()
                its_rates = smooth_events(events, grid.smoothing, nodes_by_grid[grid.name])
                _note_rate_outside(smoothed, grid, events.annual_rate.sum(), its_rates)
            its_rates = with_floor(its_rates, grid.floor)
            if grid.m_max is not None:
                its_rates = with_maximum(its_rates, grid.m_max)
            if grid.scale_to is not None:
                numbers = fits_named(grid.scale_to, fits)
                its_rates = _scaled(smoothed, grid, its_rates, [fits[number] for number in numbers], results)
            kinds[grid.name] = _kind_of_events(smoothed, grid, fits, kinds)
            rates[grid.name] = its_rates
            smoothed.notes.append(
                _note(
                    grid,
                    "grid_total",
                    f"{figures(its_rates.annual_rate.sum(), 4)} a year of M ≥ {its_rates.m_min:g}, "
                    f"on {counted(int((its_rates.annual_rate > 0).sum()), 'node')}; "
                    f"a rate of {KINDS_IN_WORDS[kinds[grid.name]]}",
                )
            )
            if grid.skill is not None:
                scores.append(
                    _score_kernels(smoothed, grid, grid.skill, counted_by_grid[grid.name], nodes_by_grid[grid.name])
                )

    cells = ({"grid": name, "events": kinds[name], **its_rates.columns()} for name, its_rates in rates.items())
    smoothed.tables = {"cells": stack_columns("cells", cells), "skill": stack_columns("skill", scores)}
    return smoothed


def _note(grid: Grid, kind: str, text: str) -> Message:
    return Message(kind, text, grid.name, lead=f"Grid {grid.name}: ")


def _narrowed(smoothed: SmoothedGrids, grid: Grid, zones: CountedZones, catalog: pd.DataFrame) -> CountedZones:
    """Return the events of the grid's own classes and slab, and say how much of the fit's rate they carry."""
    narrowed = zones.narrowed(catalog, grid.classes, grid.slab)
    share = narrowed.rated().annual_rate.sum() / zones.rated().annual_rate.sum()
    text = (
        f"its `classes` and `slab` keep {len(narrowed.events):,} of the fit's "
        f"{counted(len(zones.events), 'event')}, with {share:.1%} of its rate. Its b is still that of them all"
    )
    smoothed.notes.append(_note(grid, "grid_narrowed", text))
    return narrowed


def _check_before_work(grid: Grid, zones: CountedZones, grid_nodes: GridNodes) -> None:
    """Refuse what would fail, before any grid is smoothed."""
    require_enough_events(grid.kernels[0], len(zones.events))
    if grid.skill is None:
        return
    learn_end = decimal_year(grid.skill.learn_end)
    latest_start = max(bins.start_years.max() for bins in zones.bins)
    if learn_end <= latest_start:
        raise InputError(f"skill.learn_end: must follow every start of completeness, and one is {latest_start:g}.")
    with located("skill, before `learn_end`"):
        for kernel in grid.kernels:
            require_enough_events(kernel, int(zones.is_before(learn_end).sum()))
    if _test_events(zones, learn_end, grid_nodes).empty:
        raise InputError(f"skill.learn_end: the region has no counted event from {learn_end:g} on. Make it earlier.")


def _warn_of_narrow_kernels(grid: Grid, zones: CountedZones) -> list[Message]:
    """A fixed kernel that is too narrow is refused with the study. An adaptive one's widths depend on the events."""
    c_km = kernel_distances_km(grid.kernels[0], zones.events.longitude.to_numpy(), zones.events.latitude.to_numpy())
    cell_km = grid.spacing * KM_PER_DEGREE
    narrow_count = int((2 * c_km < cell_km).sum())
    if narrow_count <= len(c_km) / 2:
        return []
    return [
        Message(
            "narrow_kernels",
            f"the kernels of {narrow_count / len(c_km):.0%} of the events are narrower than the cells, which "
            f"are {cell_km:.3g} km high, so those are hardly smoothed. Raise `neighbour`, or lower `spacing_degrees`",
            grid.name,
        )
    ]


def _test_events(zones: CountedZones, learn_end: float, grid_nodes: GridNodes) -> pd.DataFrame:
    later = zones.events[~zones.is_before(learn_end) & zones.events.is_own_bin]
    return later[contains(grid_nodes.region, later.longitude.to_numpy(), later.latitude.to_numpy())]


def _note_rate_outside(smoothed: SmoothedGrids, grid: Grid, whole_rate: float, rates: GridRates) -> None:
    lost = whole_rate - rates.annual_rate.sum()
    if lost > 1e-9 * whole_rate:
        smoothed.notes.append(
            _note(
                grid,
                "rate_outside_grid",
                f"events outside its region are left out, with {figures(lost)} a year, "
                f"{lost / whole_rate:.1%} of the fit's rate",
            )
        )


def _scaled(
    smoothed: SmoothedGrids,
    grid: Grid,
    rates: GridRates,
    fits: Sequence[ResolvedFit],
    results: dict[str, pd.DataFrame],
) -> GridRates:
    """Return the grid scaled to some fits, and say by how much, and what does not agree."""
    fitted = results["fits"].set_index("fit", drop=False).loc[[fit.name for fit in fits]]
    outlines = [fit.outline for fit in fits]
    if grid.scale_b:
        rates = with_b_of_fits(rates, fitted, outlines)
    factor = scale_factor(rates, fitted, outlines)
    rates = replace(rates, annual_rate=rates.annual_rate * factor)
    with_its_b = ", with its b" if grid.scale_b else ""
    smoothed.notes.append(_note(grid, "grid_scaled", f"scaled by {factor:.4g}, to the fit {grid.scale_to}{with_its_b}"))

    warnings = beyond_grid_warnings(rates.grid_nodes, fitted, outlines, results)
    if fits[0].counts_all_events and not grid.scale_b:
        warnings += other_b_warnings(rates, fitted, outlines)
    smoothed.warnings += [warning.about(grid.name) for warning in warnings]
    return rates


def _kind_of_events(
    smoothed: SmoothedGrids, grid: Grid, fits: Sequence[ResolvedFit], earlier_kinds: Mapping[str, str]
) -> str:
    """Return what a grid's rates are of. One that is scaled has the kind of that fit, whatever gave its pattern."""
    kinds = [earlier_kinds[part.grid] for part in grid.mix or []]
    if grid.fit is not None:
        own_fit = fits[fits_named(grid.fit, fits)[0]]
        kinds = [own_fit.kind_of_events]
        if own_fit.counts_all_events:
            text = (
                f"its fit '{grid.fit}' counts all events, so past aftershock sequences make its peaks. For the pattern "
                f"of the mainshocks, name a fit of those, and set `scale_to: {grid.fit}`"
            )
            smoothed.warnings.append(Message("aftershocks_in_pattern", text, grid.name))
    if grid.scale_to is not None:
        kinds = [fits[fits_named(grid.scale_to, fits)[0]].kind_of_events]
    return joint_kind(kinds) or "mainshocks"


def _score_kernels(
    smoothed: SmoothedGrids, grid: Grid, skill: Skill, zones: CountedZones, grid_nodes: GridNodes
) -> Piece:
    """Return the rows of `skill` for a grid's own kernel and its trials."""
    learn_end = decimal_year(skill.learn_end)
    learnt = zones.rated(learn_end)
    tests = _test_events(zones, learn_end, grid_nodes)
    by_kernel = {}
    for kernel in dict.fromkeys(grid.kernels):
        forecast = with_floor(smooth_events(learnt, kernel, grid_nodes), grid.floor)
        by_kernel[kernel] = score(forecast, tests.longitude.to_numpy(), tests.latitude.to_numpy())
    names = [grid.name, *(f"{grid.name}/{trial.label}" for trial in skill.trials)]
    log_likelihood, gain = np.transpose([by_kernel[kernel] for kernel in grid.kernels])

    failed = [name for name, value in zip(names, log_likelihood, strict=True) if value == -np.inf]
    if failed:
        smoothed.warnings.append(
            Message(
                "node_without_rate",
                f"a later event fell at a node without rate under {some(failed, 12)}. Its log likelihood is −∞ and its "
                "gain 0, whatever the other events. Give the grid a `floor`, such as 0.01",
                grid.name,
                lead="",
            )
        )
    if gain.any():
        best = "its own"
        if gain.argmax() > 0:
            best = f"{grid.kernels[gain.argmax()].label} (its own gains {gain[0]:.3g})"
        smoothed.notes.append(
            _note(
                grid,
                "best_kernel",
                f"on {counted(len(tests), 'later event')} the best kernel is {best}, with a gain of {gain.max():.3g}",
            )
        )
    return {
        "grid": names,
        "learn_end": learn_end,
        "count": len(tests),
        "log_likelihood": log_likelihood,
        "gain_per_event": gain,
    }
