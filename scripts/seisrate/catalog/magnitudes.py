"""Size measures to one moment magnitude for each event (Arabasz, WGUEP, 2013; CEUS-SSC, 2012)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array, first_true, pick, positions, run_starts, text
from seisrate.catalog.relations import ANY_SCALE, Relation, area_of, chain
from seisrate.earth.regions import contains
from seisrate.earth.time_arrays import in_period, ticks
from seisrate.errors import InputError
from seisrate.paths import Locate
from seisrate.readers.names import EXPECTED_M, NOT_MAGNITUDES, UNKNOWN_SCALE
from seisrate.study.base import Region
from seisrate.study.catalog import Magnitudes

_NO_RANK = 5
_REASONS = (
    "no relation fits it",
    "a measure of better rank is present",
    "repeats a measure that is counted",
    "a more preferred measure of this rank is present",
    "used",
)


@dataclass
class Converted:
    uniform: pd.DataFrame
    conversions: pd.DataFrame
    unsized: pd.DataFrame
    warnings: list[str]


@dataclass
class _Estimates:
    """What each measure says of M on its own."""

    relation: Array
    labels: list[str]
    rank: Array
    magnitude: Array
    shift: Array
    sigma: Array
    rounding: Array
    is_once: Array

    @classmethod
    def none(cls, count: int) -> "_Estimates":
        magnitude, shift, sigma, rounding = np.full((4, count), np.nan)
        unranked = np.full(count, _NO_RANK)
        return cls(np.full(count, -1), [], unranked, magnitude, shift, sigma, rounding, np.zeros(count, bool))


def _as_reported(measures: pd.DataFrame, settings: Magnitudes) -> _Estimates:
    found, rows = _Estimates.none(len(measures)), measures.is_preferred.to_numpy()
    found.labels, found.relation[rows], found.rank[rows], found.shift[rows] = ["as_reported"], 0, 4, 0
    found.magnitude[rows], found.rounding[rows] = measures.value[rows], measures.rounding[rows]
    found.sigma[rows] = measures.sigma[rows].fillna(
        np.nan if settings.default_sigma is None else settings.default_sigma
    )
    return found


def _through(links: list[Relation], measures: pd.DataFrame, settings: Magnitudes) -> tuple[Array, Array, Array, Array]:
    """M, the convention's shift, sigma and rounding. Each link shifts by its own variance, as its kind requires."""
    first, value, step = links[0], measures.value.to_numpy(), measures.rounding.to_numpy()
    default = settings.default_sigma if first.sigma is None else first.sigma
    own = np.full(len(value), np.nan if default is None else default)
    if first.rank == 1 or first.sigma is None:
        own = np.where(measures.sigma.notna(), measures.sigma, own)
    nudged, variance, shift = value + 1e-6, np.zeros(len(value)), np.zeros(len(value))
    for link in links:
        value, nudged = link.convert(value), link.convert(nudged)
        part = own**2 if link is first else (link.sigma or 0) ** 2
        variance += part
        shift += np.nan_to_num(part) * ((link.regression == "least_squares") - (settings.convention == "expected"))
    shift *= settings.shift_b_value * np.log(10) * (measures.scale != EXPECTED_M).to_numpy()
    return value + shift, shift, np.sqrt(variance), step * np.abs(nudged - value) / 1e-6


def _by_relations(
    events: pd.DataFrame,
    measures: pd.DataFrame,
    event: Array,
    relations: Sequence[Relation],
    settings: Magnitudes,
    areas: list,
) -> _Estimates:
    found, value = _Estimates.none(len(measures)), measures.value.to_numpy()
    codes, scales = pd.factorize(measures.scale)
    found.labels = [">".join(link.id for link in chain(relation, relations)) for relation in relations]
    for number in sorted(range(len(relations)), key=lambda number: relations[number].scale == ANY_SCALE):
        relation = relations[number]
        takes = ~scales.isin(NOT_MAGNITUDES) if relation.scale == ANY_SCALE else scales == relation.scale
        rows = np.flatnonzero(takes[codes] & (found.relation < 0))
        at = event[rows]
        fits = in_period(ticks(events.time)[at], relation.start, relation.end)
        fits &= contains(areas[number], events.longitude.to_numpy()[at], events.latitude.to_numpy()[at])
        fits &= value[rows] >= (-np.inf if relation.min is None else relation.min - 1e-6)
        fits &= value[rows] <= (np.inf if relation.max is None else relation.max + 1e-6)
        fits &= (value[rows] > 0) | (relation.form == "linear")
        if relation.agencies:
            fits &= measures.agency.take(rows).isin(relation.agencies).to_numpy()
        rows = rows[fits]
        found.relation[rows], found.rank[rows], found.is_once[rows] = number, relation.rank, relation.once_per_event
        estimates = _through(chain(relation, relations), measures.take(rows), settings)
        found.magnitude[rows], found.shift[rows], found.sigma[rows], found.rounding[rows] = estimates
        if (wild := rows[~(np.abs(found.magnitude[rows] - 2.5) <= 10)]).size:
            first = measures.iloc[wild[0]]
            raise InputError(
                f"relation {relation.id} turns {first.scale} {first.value:g} of {first.event_id} into "
                f"M {found.magnitude[wild[0]]:.1f}. Check its coefficients and range."
            )
    return found


def _repeats(measures: pd.DataFrame, event: Array, rows: Array, is_once: Array) -> Array:
    """Of `rows`, those with the scale and agency of an earlier one, or with its value where either names no agency."""
    scale, agency = pd.factorize(measures.scale.take(rows))[0], pd.factorize(measures.agency.take(rows))[0]
    keys = pd.DataFrame({"event": event[rows], "scale": scale, "agency": np.where(is_once[rows], -2, agency)})
    by_value = keys.assign(agency=measures.value.to_numpy()[rows]).take(order := np.argsort(agency < 0, kind="stable"))
    unnamed = np.zeros(len(rows), bool)
    unnamed[order] = by_value.duplicated().to_numpy() & (agency[order] < 0)
    return np.append(rows[unnamed], rows[~unnamed][keys[~unnamed].duplicated().to_numpy()])


def _choose(measures: pd.DataFrame, event: Array, found: _Estimates, count: int) -> Array:
    """Each measure's index in _REASONS."""
    best = np.full(count, _NO_RANK)
    np.minimum.at(best, event, found.rank)
    is_best = (found.rank == best[event]) & (found.rank < _NO_RANK)
    combines = np.isin(found.rank, (2, 3))
    is_repeat, is_passed_over = np.zeros(len(event), bool), is_best & ~combines
    is_repeat[_repeats(measures, event, np.flatnonzero(is_best & combines), found.is_once)] = True
    rows = np.flatnonzero(is_passed_over)
    if not run_starts(event[rows]).all():
        # Within one record, an original measure goes before a magnitude that was made from it.
        record = np.cumsum(run_starts(event[rows]) | run_starts(pd.factorize(measures.source.take(rows))[0]))
        is_made = measures.scale.take(rows).isin([UNKNOWN_SCALE, EXPECTED_M]).to_numpy()
        rows = rows[np.argsort(record * 2 + is_made, kind="stable")]
    is_passed_over[rows[run_starts(event[rows])]] = False
    return first_true([found.rank == _NO_RANK, ~is_best, is_repeat, is_passed_over, is_best])


def _basis(labels: list[str], relation: Array, event: Array, count: int) -> pd.Series:
    """The relations of each event's measures in use, joined by +."""
    used = np.zeros((count, len(labels) // 8 + 1), np.uint8)
    np.bitwise_or.at(used, (event, relation // 8), (128 >> relation % 8).astype(np.uint8))
    codes = np.zeros(count, np.int64)
    for column in used.T:
        codes = pd.factorize(codes * 256 + column)[0]
    example = np.zeros(codes.max(initial=-1) + 1, np.int64)
    example[codes] = np.arange(count)
    return pick([" + ".join(labels[bit] for bit in np.flatnonzero(np.unpackbits(used[row]))) for row in example], codes)


def _warnings(uniform: pd.DataFrame, used: pd.DataFrame, settings: Magnitudes) -> list[str]:
    warnings = []
    if without := uniform.sigma.isna().sum():
        warnings.append(f"{without:,} magnitudes have no sigma, so N* cannot correct them; set `default_sigma`")
    if settings.convention == "observed" and (expected := (used.scale == EXPECTED_M).sum()):
        warnings.append(f"{expected:,} events take an E[M] as it stands, but the convention is `observed`")
    if len(vague := uniform[uniform.sigma > 1]):
        warnings.append(
            f"{len(vague):,} magnitudes, such as that of {vague.event_id.iloc[0]}, have a sigma above 1, "
            "which makes N* extreme"
        )
    return warnings


def _unconverted(conversions: pd.DataFrame, relations: Sequence[Relation], is_unsized: Array) -> Iterator[str]:
    """Measures on a scale that has relations, none of which fits them."""
    missed = conversions.scale.isin([relation.scale for relation in relations if relation.rank < 4])
    for outcome, rows in (
        ("are taken as M", conversions[missed & (conversions["rank"] == 4) & (conversions.weight > 0)]),
        ("leave their events without a magnitude", conversions[is_unsized]),
    ):
        for scale, values in rows.groupby("scale").value:
            yield (
                f"{len(values):,} measures of {scale}, from {values.min():g} to {values.max():g}, fit no relation's "
                f"agency, period, region and range, and {outcome}"
            )


def convert(
    events: pd.DataFrame,
    measures: pd.DataFrame,
    relations: Sequence[Relation] | None,
    settings: Magnitudes,
    regions: Mapping[str, Region] | None = None,
    locate: Locate = Path,
) -> Converted:
    """Only an event's measures of the best rank count. No `relations` means as reported.

    Ranks 2 and 3 combine by inverse variance: σ² = 1 / Σ σᵢ⁻², M = σ² Σ Mᵢ / σᵢ². The expected
    convention adds term B, (R - 1) β σ². `measures` is in order of event and then of preference.
    """
    count, event = len(events), positions(measures.event_id, events.event_id)
    if (event < 0).any():
        measures, event = measures[event >= 0].reset_index(drop=True), event[event >= 0]
    if relations is None:
        found = _as_reported(measures, settings)
    else:
        areas = [area_of(relation, regions or {}, locate) for relation in relations]
        found = _by_relations(events, measures, event, relations, settings, areas)
    reason = _choose(measures, event, found, count)
    used = np.flatnonzero(reason == _REASONS.index("used"))

    def total(values: Array) -> Array:
        return np.bincount(event[used], values, count)

    precision = np.where(np.isin(found.rank[used], (2, 3)), np.maximum(found.sigma[used], 1e-9) ** -2.0, 1.0)
    share, number = precision / total(precision)[event[used]], total(np.ones(len(used)))
    variance = total((share * found.sigma[used]) ** 2)
    term_b = (number - 1) * settings.shift_b_value * np.log(10) * np.nan_to_num(variance)
    magnitude = np.round(total(share * found.magnitude[used]) + term_b * (settings.convention == "expected") + 1e-9, 2)
    rounding = np.sqrt(total((share * found.rounding[used]) ** 2)).round(4)

    is_small = magnitude < (-np.inf if settings.minimum is None else settings.minimum)
    why = first_true([np.bincount(event, minlength=count) == 0, number == 0, is_small])
    basis = _basis(found.labels, found.relation[used], event[used], count)
    uniform = events.assign(magnitude=magnitude, sigma=np.sqrt(variance).round(6), rounding=rounding, basis=basis.array)
    uniform = uniform[why < 0].reset_index(drop=True)
    causes = ["no magnitude", "no measure that can be converted", f"below the minimum magnitude, {settings.minimum}"]
    unsized = pd.DataFrame({"event_id": text(events.event_id[why >= 0]), "reason": pick(causes, why[why >= 0])})

    weight = np.zeros(len(measures))
    weight[used] = share
    reasons = ["not its record's preferred magnitude", *_REASONS[1:]] if relations is None else _REASONS
    conversions = measures[["event_id", "source", "record_id", "scale", "agency", "value"]].assign(
        relation=pick(found.labels, found.relation),
        rank=found.rank % _NO_RANK,
        magnitude=found.magnitude.round(6),
        shift=found.shift.round(6) + 0.0,
        sigma=found.sigma.round(6),
        weight=weight,
        reason=pick(reasons, reason),
    )
    warnings = _warnings(uniform, measures[["scale"]].take(used[why[event[used]] < 0]), settings)
    warnings += _unconverted(conversions, relations, why[event] == 1) if relations else []
    return Converted(uniform, conversions, unsized, warnings)
