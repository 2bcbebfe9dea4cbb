"""The tables of ground-motion hazard, for some of an entry's sites at a time."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick
from seisrate.errors import InputError, located
from seisrate.hazard.curves.calculation import Calculation
from seisrate.hazard.curves.disaggregation import disaggregate
from seisrate.hazard.curves.integral import source_curves
from seisrate.hazard.curves.levels import level_at, ln_rate_at, source_shares
from seisrate.hazard.curves.source_curves import SourceCurves
from seisrate.hazard.logic_tree.fractiles import plan_paths
from seisrate.hazard.logic_tree.means import MeanCurves, mean_curves
from seisrate.hazard.logic_tree.tornado import Tornado, plan_tornado
from seisrate.hazard.results.disaggregation_tables import disaggregation_tables
from seisrate.hazard.results.sizes import check_size, sites_at_once
from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE, SIMULATED_NOTE, rests_on_placeholders
from seisrate.progress import progress
from seisrate.recurrence.kinds_of_events import CLUSTERED_NOTE, holds_dependent_events, joint_kind
from seisrate.study.hazard import Disaggregate
from seisrate.wording import years


def checked_tornado(calculation: Calculation) -> Tornado | None:
    """Return the entry's tornado, if it has one. Raise InputError if that or any other table would be too large."""
    tornado = plan_tornado(calculation) if calculation.entry.tornado else None
    check_size(calculation, len(tornado.choices) if tornado else 0)
    return tornado


def hazard_tables(calculation: Calculation, sites: pd.DataFrame) -> Iterator[dict[str, pd.DataFrame]]:
    """Yield the tables that the entry asks for, for the next few of these sites, until all are done."""
    entry = calculation.entry
    tornado = checked_tornado(calculation)
    paths = plan_paths(calculation) if entry.fractiles else None
    turn_count = math.ceil(len(sites) / sites_at_once(calculation, len(tornado.choices) if tornado else 0))
    for rows in progress(
        np.array_split(np.arange(len(sites)), turn_count) if turn_count else [], f"{entry.name}: sites"
    ):
        some = sites.iloc[rows]
        with located(entry.place):
            curves = source_curves(calculation, some)
            means = mean_curves(calculation, curves)
            tables = {
                "ground_motion": _acceleration_table(calculation, some, means, curves),
                "hazard_curves": _curve_table(calculation, some, means),
                "shares": _share_table(calculation, some, means, curves),
            }
            if entry.source_curves:
                names = [source.name for source in calculation.sources]
                tables["source_curves"] = _curve_rows(
                    calculation, some, calculation.stored(means.by_source), source=names
                )
            if paths is not None:
                fractiles = np.unique(entry.fractiles)
                tables["fractiles"] = _curve_rows(
                    calculation, some, paths.fractiles(calculation, curves), fractile=fractiles
                )
            if tornado is not None:
                tables["tornado"] = _tornado_table(
                    calculation, some, tornado, tornado.curves(calculation, curves, means)
                )
            if entry.disaggregate is not None:
                levels_g = _disaggregated_levels(calculation, entry.disaggregate, means)
                result = disaggregate(calculation, entry.disaggregate, some, levels_g)
                tables |= disaggregation_tables(entry, some, result)
        yield {name: _with_kind_of_events(rows, calculation) for name, rows in tables.items()}


def _with_kind_of_events(rows: pd.DataFrame, calculation: Calculation) -> pd.DataFrame:
    """Say what the rates behind some rows are of: their own source's, or all the entry's, if any is a fit."""
    kinds = {source.name: source.events for source in calculation.sources if source.events}
    if not kinds:
        return rows
    return rows.assign(events=rows.source.map(kinds) if "source" in rows else joint_kind(kinds.values()))


def source_table(calculation: Calculation) -> pd.DataFrame:
    """Return the entry's rows of the table `hazard_sources`."""
    rows = []
    for source in calculation.sources:
        magnitudes = source.magnitudes
        rows.append(
            {
                "name": calculation.entry.name,
                "source": source.name,
                "kind": source.kind,
                "tectonic_region": source.tectonic_region,
                "n_branches": len(source.branches),
                "annual_rate": source.annual_rate,
                "smallest_magnitude": magnitudes[0] if len(magnitudes) else np.nan,
                "largest_magnitude": magnitudes[-1] if len(magnitudes) else np.nan,
                "note": "; ".join(source.notes) or None,
                "events": source.events,
            }
        )
    return pd.DataFrame(rows)


def _levels_at(calculation: Calculation, curves: Array, annual_rate: float, key: str) -> Array:
    """Return the acceleration at a rate. Raise InputError if that lies beyond the end of a curve."""
    if (curves[..., -1] > annual_rate).any():
        raise InputError(
            f"{key}: is so small that the acceleration is beyond {calculation.levels_g[-1]:.0f} g. Raise it."
        )
    return level_at(curves, calculation.levels_g, annual_rate)


def _acceleration_table(
    calculation: Calculation, sites: pd.DataFrame, means: MeanCurves, curves: Mapping[str, SourceCurves]
) -> pd.DataFrame:
    """Return the acceleration at the entry's probability. Where the sources cannot reach it, give 0 and the reason."""
    entry = calculation.entry
    levels_g = _levels_at(calculation, means.by_split_and_model, calculation.annual_rate, "probability")
    rows = _rows(calculation, sites, branch=calculation.splits.names, model=[*calculation.model_labels, "mean"])
    rows["sa_g"] = _by_site(levels_g)

    faults = [source.branches for source in calculation.sources if source.kind == "fault"]
    usual_notes = [PLACEHOLDER_NOTE] * rests_on_placeholders(faults) + [SIMULATED_NOTE] * calculation.is_simulated
    if holds_dependent_events(source.events for source in calculation.sources):
        usual_notes.append(CLUSTERED_NOTE)
    notes = np.full(len(rows), "; ".join(usual_notes) or None, object)
    rates_of_any_shaking = _by_site(means.by_split_and_model[..., 0])
    least_km = np.min([of_source.distance_km for of_source in curves.values()], axis=0)
    least_km = np.repeat(least_km, len(rows) // len(sites))
    what = "faults" if len(faults) == len(calculation.sources) else "sources"
    for row in np.flatnonzero(rows.sa_g == 0):
        if rates_of_any_shaking[row] == 0 and entry.max_distance_km < least_km[row] < np.inf:
            notes[row] = f"not reached: no source lies within {entry.max_distance_km:,g} km, the `max_distance_km`"
        else:
            probability = -np.expm1(-rates_of_any_shaking[row] * entry.years)
            notes[row] = (
                f"not reached: these {what} give any shaking a probability of only {probability:.2g} in "
                f"{years(entry.years)}"
            )
    return _with_coordinates(rows, sites).assign(note=notes)


def _curve_table(calculation: Calculation, sites: pd.DataFrame, means: MeanCurves) -> pd.DataFrame:
    curves = calculation.stored(means.by_split_and_model)
    models = [*calculation.model_labels, "mean"]
    return _with_coordinates(
        _curve_rows(calculation, sites, curves, branch=calculation.splits.names, model=models), sites
    )


def _share_table(
    calculation: Calculation, sites: pd.DataFrame, means: MeanCurves, curves: Mapping[str, SourceCurves]
) -> pd.DataFrame:
    """Return each source's share of the mean hazard. A source that never breaks has no rows."""
    levels_g = _levels_at(calculation, means.total, calculation.share_annual_rate, "share_annual_rate")
    shares = source_shares(means.by_source, calculation.levels_g, levels_g)
    beyond_range = np.stack([ln_rate_at(each.beyond_range, calculation.levels_g, levels_g) for each in curves.values()])
    part_beyond = np.exp(np.minimum(beyond_range - ln_rate_at(means.by_source, calculation.levels_g, levels_g), 0))
    distances_km = np.stack([each.distance_km for each in curves.values()])[:, None]

    rows = _rows(calculation, sites, source=list(curves)).assign(
        annual_rate=calculation.share_annual_rate,
        sa_g=_by_site(np.broadcast_to(levels_g, shares.shape)),
        share=_by_site(shares),
        distance_km=_by_site(np.broadcast_to(distances_km, shares.shape)),
        beyond_range=_by_site((shares * part_beyond).round(9)),
    )
    return _with_coordinates(rows, sites)[np.isfinite(rows.distance_km)]


def _tornado_table(calculation: Calculation, sites: pd.DataFrame, tornado: Tornado, held_curves: Array) -> pd.DataFrame:
    levels_g = _levels_at(calculation, held_curves, calculation.share_annual_rate, "share_annual_rate")
    rows = _rows(calculation, sites, number=np.arange(len(tornado.choices)))
    choices = tornado.choices.iloc[rows.pop("number")].reset_index(drop=True)
    return rows.assign(**choices, annual_rate=calculation.share_annual_rate, sa_g=_by_site(levels_g))


def _disaggregated_levels(calculation: Calculation, keys: Disaggregate, means: MeanCurves) -> Array:
    """Return the levels by site, period and level. A rate gives one level, from the mean curve, for all branches."""
    annual_rates = keys.annual_rates or ([] if keys.levels_g else [calculation.annual_rate])
    levels_g = [np.full(means.total.shape[:-1], level_g) for level_g in sorted(set(keys.levels_g or []))]
    for annual_rate in sorted(set(annual_rates), reverse=True):
        levels_g.append(_levels_at(calculation, means.total, annual_rate, "disaggregate.annual_rates"))
    return np.transpose(levels_g)


def _by_site(values: Array) -> Array:
    """Return an array whose last axes are period and site, flat and in the order of `_rows`."""
    return np.moveaxis(values, (-1, -2), (0, 1)).ravel()


def _curve_rows(
    calculation: Calculation, sites: pd.DataFrame, curves: Array, **axes: Sequence[str] | Array
) -> pd.DataFrame:
    """Return curves as rows. Their axes are `axes`, and then period, site and stored level."""
    rows = _rows(calculation, sites, **axes, sa_g=calculation.stored_levels_g)
    return rows.assign(annual_rate=np.moveaxis(curves, (-2, -3), (0, 1)).ravel())


def _rows(calculation: Calculation, sites: pd.DataFrame, **axes: Sequence[str] | Array) -> pd.DataFrame:
    """Return a row for each site, period and combination of the values of `axes`. The last varies fastest."""
    axes = {
        "name": [calculation.entry.name],
        "site": sites.site.to_numpy(),
        "period_s": np.array(calculation.entry.periods),
        **axes,
    }
    positions = np.indices([len(values) for values in axes.values()]).reshape(len(axes), -1)
    columns = {}
    for (name, values), position in zip(axes.items(), positions, strict=True):
        columns[name] = values[position] if isinstance(values, np.ndarray) else pick(values, position)
    return pd.DataFrame(columns)


def _with_coordinates(rows: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    rows_of_a_site = len(rows) // len(sites)
    return rows.assign(
        **{name: np.repeat(sites[name].to_numpy(), rows_of_a_site) for name in ("longitude", "latitude")}
    )
