"""A region's own conversion relations, from events that have two measures."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import arrow_text
from seisrate.catalog.regression import regress
from seisrate.catalog.relations import ANY_SCALE, Relation, read_relations
from seisrate.earth.time_arrays import in_period, ticks
from seisrate.errors import InputError, located
from seisrate.files.rows import read_rows
from seisrate.paths import Locate
from seisrate.readers import names
from seisrate.readers.interpret import read_sizes
from seisrate.study.catalog import Derivation, Pairs
from seisrate.tables.frames import stack


@dataclass
class Derived:
    relations: list[Relation]
    """Ready to use: with measured Mw before them, and any other magnitude as M after."""
    fits: pd.DataFrame
    pairs: pd.DataFrame
    warnings: list[str]


def _table_pairs(pairs: Pairs, scale: str, locate: Locate, warnings: list[str]) -> pd.DataFrame:
    with located(pairs.path):
        rows = read_rows(locate(pairs.path), {"x": [pairs.x], "y": [pairs.y]}, ["x", "y"])
    frame, has_comma = pd.DataFrame(), any(row.has_decimal_comma for row in rows[:1])
    for axis, title, own in (("x", pairs.x, names.scale_name(scale)), ("y", pairs.y, "Mw")):
        words = arrow_text([row.cells.get(axis) for row in rows])
        values, is_wrong = read_sizes(words, own, has_comma, ["0"])
        for at in np.flatnonzero(is_wrong):
            low, high = names.size_range(own)
            raise InputError(
                f"{pairs.path}, line {rows[at].line}: {title} '{words[at]}' is not a number from {low:g} to {high:g}. "
                "Correct it, or leave it empty."
            )
        frame[axis] = values
    whole = frame.dropna()
    if len(whole) < len(frame):
        warnings.append(
            f"{pairs.path}: {len(frame) - len(whole):,} rows were left out, having a blank, a 0 or a missing-value code"
        )
    return whole.assign(event_id=None, sigma=np.nan)


def _first_of(measures: pd.DataFrame, scale: str, agencies: Sequence[str]) -> pd.DataFrame:
    own = measures[measures.scale == names.scale_name(scale)]
    if agencies:
        own = own[own.agency.isin([names.agency_name(agency) for agency in agencies])]
    return own.drop_duplicates("event_id")


def _catalog_pairs(
    derivation: Derivation, target: Derivation | None, events: pd.DataFrame, measures: pd.DataFrame
) -> pd.DataFrame:
    period = in_period(ticks(events.time), derivation.start, derivation.end)
    if target:
        period &= in_period(ticks(events.time), target.start, target.end)
    x = _first_of(measures, derivation.scale, derivation.agencies)[["event_id", "value"]]
    y = _first_of(measures, target.scale, target.agencies) if target else _first_of(measures, "Mw", [])
    both = x.rename(columns={"value": "x"}).merge(y[["event_id", "value", "sigma"]].rename(columns={"value": "y"}))
    return both.merge(events.loc[period, ["event_id"]])


def _own_sigma(derivation: Derivation, residual_sigma: float, pairs: pd.DataFrame, warnings: list[str]) -> float:
    """Term A: the scatter, less what the errors of the target put into it."""
    target = derivation.target_sigma
    if target is None and pairs.sigma.notna().mean() >= 0.5:
        target = float(np.sqrt((pairs.sigma**2).mean()))
    if target is None:
        warnings.append(f"{derivation.name}: its sigma lacks term A and is too large; set `target_sigma`")
    if residual_sigma <= (target or 0) + 1e-3:
        raise InputError(
            f"the {len(pairs)} pairs scatter by {residual_sigma:.3f}, no more than the target's own sigma, "
            f"{target or 0:.3f}. Lower `target_sigma`, or check that one measure is not made from the other."
        )
    return float(np.sqrt(residual_sigma**2 - (target or 0) ** 2))


def _relation(derivation: Derivation, pairs: pd.DataFrame, coefficients: list[float], sigma: float) -> Relation:
    scale, is_area = names.scale_name(derivation.scale), derivation.method == "felt_area"
    low = float(pairs.x.min()) if derivation.min is None else derivation.min
    high = float(pairs.x.max()) if derivation.max is None else derivation.max
    intercept, slope, sqrt_slope = (float(f"{value:.6g}") for value in coefficients)
    return Relation(
        id=derivation.name,
        scale=scale,
        agencies=tuple(names.agency_name(agency) or agency for agency in derivation.agencies),
        start=derivation.start,
        end=derivation.end,
        min=None if derivation.extrapolate else low,
        max=None if derivation.extrapolate else high,
        form="felt_area" if is_area else "linear",
        intercept=intercept,
        slope=slope,
        sqrt_slope=sqrt_slope if is_area else None,
        regression="least_squares" if is_area else derivation.method,
        sigma=round(sigma, 4),
        rank=3 if scale in names.NOT_MAGNITUDES else 2,
        feeds=derivation.feeds,
        once_per_event=not derivation.agencies,
        note=f"Fitted to {len(pairs)} pairs from {low:g} to {high:g}",
    )


def derive(
    derivations: Sequence[Derivation],
    events: pd.DataFrame | None = None,
    measures: pd.DataFrame | None = None,
    locate: Locate = Path,
) -> Derived:
    """`events` and `measures` are needed by the derivations that name no table of pairs."""
    relations, fits, fitted = [], [], []
    warnings: list[str] = []
    for derivation in derivations:
        with located(f"derive_relations[{derivation.name}]"):
            if derivation.pairs:
                pairs = _table_pairs(derivation.pairs, derivation.scale, locate, warnings)
            else:
                target = next((other for other in derivations if other.name == derivation.feeds), None)
                pairs = _catalog_pairs(derivation, target, events, measures)
            low, high = derivation.min, derivation.max
            pairs = pairs[pairs.x.between(-np.inf if low is None else low, np.inf if high is None else high)]
            pairs = pairs.sort_values(["x", "y"], kind="stable")
            fit = regress(pairs.x.to_numpy(), pairs.y.to_numpy(), derivation.method, derivation.error_ratio)
            sigma = _own_sigma(derivation, fit.residual_sigma, pairs, warnings)
        relations.append(_relation(derivation, pairs, fit.coefficients.tolist(), sigma))
        row = {"relation": derivation.name, "scale": relations[-1].scale, "method": derivation.method}
        for name, value, error in zip(("intercept", "slope", "sqrt_slope"), fit.coefficients, fit.errors, strict=True):
            row |= {name: value, f"{name}_sigma": error}
        fits.append({**row, "count": len(pairs), "residual_sigma": fit.residual_sigma, "sigma": sigma})
        fitted.append(pairs[["event_id", "x", "y"]].assign(relation=derivation.name, residual=fit.residuals))
    standard = read_relations("global")
    for name in sorted({relation.id for relation in relations} & {relation.id for relation in standard}):
        raise InputError(f"derive_relations[{name}]: that name is taken by a relation that ships. Rename it.")
    measured, other = [r for r in standard if r.rank == 1], [r for r in standard if r.scale == ANY_SCALE]
    return Derived([*measured, *relations, *other], pd.DataFrame(fits), stack("pairs", fitted), warnings)
