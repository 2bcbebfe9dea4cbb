"""What each size measure, taken alone, says of the moment magnitude M."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.catalog.magnitudes.relations import (
    ANY_SCALE,
    FORMS_WITH_LOGARITHM,
    MEASURED_MW,
    TAKEN_AS_M,
    Relation,
    chain,
)
from seisrate.earth.regions import Shape, contains
from seisrate.earth.time_arrays import in_period, ticks
from seisrate.errors import InputError
from seisrate.readers.names import EXPECTED_M, NOT_MAGNITUDES, scale_key
from seisrate.study.catalog import Magnitudes

NO_RANK = TAKEN_AS_M + 1
"""The rank of a measure that no relation fits. It is worse than every other."""

_RANGE_EDGE = 1e-6
"""A value this near a relation's `min` or `max` is inside its range."""
_SLOPE_STEP = 1e-6
"""The step over which the slope of a chain of relations is taken."""
_LEAST_PLAUSIBLE_M = -7.5
_GREATEST_PLAUSIBLE_M = 12.5


@dataclass
class Estimates:
    """One estimate of M for each measure. Where no relation fits a measure, its numbers are NaN."""

    labels: list[str]
    """The name of each relation, followed by those that it feeds: `CR-2>CR-1`."""
    relation: Array
    """The number of the measure's relation in `labels`, or -1."""
    rank: Array
    magnitude: Array
    """M, with `shift` included."""
    shift: Array
    """What the magnitude convention added."""
    sigma: Array
    rounding: Array
    """The step that the value was reported in, in units of M."""
    is_once_per_event: Array

    @classmethod
    def blank(cls, labels: list[str], measure_count: int) -> Self:
        """Return the estimates of measures that have no relation yet."""
        return cls(
            labels=labels,
            relation=np.full(measure_count, -1),
            rank=np.full(measure_count, NO_RANK),
            magnitude=np.full(measure_count, np.nan),
            shift=np.full(measure_count, np.nan),
            sigma=np.full(measure_count, np.nan),
            rounding=np.full(measure_count, np.nan),
            is_once_per_event=np.zeros(measure_count, bool),
        )


class Conversion(NamedTuple):
    """The result of a chain of relations, with the meanings that `Estimates` gives."""

    magnitude: Array
    shift: Array
    sigma: Array
    rounding: Array


def shift_sign(regression: str, convention: str) -> int:
    """Return how many times βσ² is added to a relation's result, where β = b ln 10.

                                        observed    expected
    measured, orthogonal or offset          0          −1
    least squares                          +1           0

    Small earthquakes outnumber large ones, so a magnitude with a normal error σ overstates the true one by βσ² on
    average. The `observed` convention (WGUEP) leaves that bias in M. The `expected` convention (CEUS-SSC, 2012) takes
    it out, to give E[M]. A least-squares relation gives E[M] already, and the other kinds give a value like a measured
    one. The source is Arabasz (WGUEP, 2013), through whom CEUS-SSC is known at second hand.

    >>> shift_sign("orthogonal", "expected"), shift_sign("least_squares", "observed")
    (-1, 1)
    """
    gives_expected = regression == "least_squares"
    if convention == "expected":
        return 0 if gives_expected else -1
    return 1 if gives_expected else 0


def apply_chain(links: Sequence[Relation], measures: pd.DataFrame, settings: Magnitudes) -> Conversion:
    """Return what a chain of relations makes of the measures. Each link takes the result of the one before.

    M = the last link's result + shift
    shift = β Σ signᵢ σᵢ², with each link's sign from `shift_sign`
    σ² = Σ σᵢ²
    rounding = the value's own rounding × |dM / dvalue|

    This assumes that the links' errors are independent. As in Arabasz (WGUEP, 2013), their variances are added as they
    stand, and are not scaled by the slopes of later links. A value that is given as E[M] is never shifted.

    >>> ml = pd.DataFrame({"scale": ["ML"], "value": 4.0, "sigma": np.nan, "rounding": 0.1})
    >>> links = [Relation("old", "ML", intercept=0.5, sigma=0.3), Relation("new", "ML", slope=0.8, sigma=0.4)]
    >>> conversion = apply_chain(links, ml, Magnitudes())
    >>> conversion.magnitude, conversion.sigma, conversion.rounding.round(4)
    (array([3.6]), array([0.5]), array([0.08]))
    """
    value = measures.value.to_numpy()
    nudged_value = value + _SLOPE_STEP
    for link in links:
        value = link.convert(value)
        nudged_value = link.convert(nudged_value)
    rounding = measures.rounding.to_numpy() * np.abs(nudged_value - value) / _SLOPE_STEP

    first_link, *later_links = links
    variance = _first_sigma(first_link, measures, settings.default_sigma) ** 2
    signed_variance = np.nan_to_num(variance) * shift_sign(first_link.regression, settings.convention)
    for link in later_links:
        link_variance = (link.sigma or 0) ** 2
        variance += link_variance
        signed_variance += link_variance * shift_sign(link.regression, settings.convention)

    beta = settings.shift_b_value * np.log(10)
    is_expected_already = (measures.scale == EXPECTED_M).to_numpy()
    shift = np.where(is_expected_already, 0.0, beta * signed_variance)
    return Conversion(value + shift, shift, np.sqrt(variance), rounding)


def _first_sigma(relation: Relation, measures: pd.DataFrame, default_sigma: float | None) -> Array:
    """Return each measure's sigma under the first link of its chain, or NaN if nothing gives one.

    A measured Mw keeps the sigma that it was reported with. Any other measure takes its relation's, if there is one.
    """
    if relation.sigma is None:
        return _reported_sigma(measures, fallback=default_sigma)
    if relation.rank == MEASURED_MW:
        return _reported_sigma(measures, fallback=relation.sigma)
    return np.full(len(measures), relation.sigma, float)


def _reported_sigma(measures: pd.DataFrame, fallback: float | None) -> Array:
    if fallback is None:
        return measures.sigma.to_numpy()
    return measures.sigma.fillna(fallback).to_numpy()


def estimate_as_reported(measures: pd.DataFrame, settings: Magnitudes) -> Estimates:
    """Return each record's preferred magnitude as M, with no shift. Its other measures get no estimate."""
    is_preferred = measures.is_preferred.to_numpy()
    estimates = Estimates.blank(["as_reported"], len(measures))
    estimates.relation[is_preferred] = 0
    estimates.rank[is_preferred] = TAKEN_AS_M
    estimates.magnitude[is_preferred] = measures.value[is_preferred]
    estimates.shift[is_preferred] = 0
    estimates.sigma[is_preferred] = _reported_sigma(measures, fallback=settings.default_sigma)[is_preferred]
    estimates.rounding[is_preferred] = measures.rounding[is_preferred]
    return estimates


def estimate_by_relations(
    events: pd.DataFrame,
    measures: pd.DataFrame,
    event: Array,
    relations: Sequence[Relation],
    outlines: Mapping[str, Shape],
    settings: Magnitudes,
) -> Estimates:
    """Return each measure's estimate by the first relation that fits it. Relations for any scale are tried last.

    `event` is each measure's row in `events`. `outlines` holds the region of every relation that has one.
    """
    chains = [chain(relation, relations) for relation in relations]
    labels = [">".join(link.id for link in links) for links in chains]
    estimates = Estimates.blank(labels, len(measures))
    scale_code, scales = pd.factorize(measures.scale)

    for_one_scale = [number for number, relation in enumerate(relations) if relation.scale != ANY_SCALE]
    for_any_scale = [number for number, relation in enumerate(relations) if relation.scale == ANY_SCALE]
    for number in for_one_scale + for_any_scale:
        relation = relations[number]
        if relation.scale == ANY_SCALE:
            takes_scale = ~scales.isin(NOT_MAGNITUDES)
        else:
            takes_scale = np.array([scale_key(scale) == scale_key(relation.scale) for scale in scales], bool)
        rows = np.flatnonzero(takes_scale[scale_code] & (estimates.relation < 0))
        rows = rows[
            _covers_events(relation, outlines, events, event[rows]) & _covers_measures(relation, measures, rows)
        ]

        conversion = apply_chain(chains[number], measures[["scale", "value", "sigma", "rounding"]].take(rows), settings)
        _refuse_implausible(relation, conversion.magnitude, measures, rows)
        estimates.relation[rows] = number
        estimates.rank[rows] = relation.rank
        estimates.is_once_per_event[rows] = relation.once_per_event
        estimates.magnitude[rows] = conversion.magnitude
        estimates.shift[rows] = conversion.shift
        estimates.sigma[rows] = conversion.sigma
        estimates.rounding[rows] = conversion.rounding
    return estimates


def _covers_events(relation: Relation, outlines: Mapping[str, Shape], events: pd.DataFrame, rows: Array) -> Array:
    """Return whether each of these events is in the relation's period and region."""
    is_covered = in_period(ticks(events.time)[rows], relation.start, relation.end)
    if relation.region is not None:
        longitude = events.longitude.to_numpy()[rows]
        latitude = events.latitude.to_numpy()[rows]
        is_covered &= contains(outlines[relation.region], longitude, latitude)
    return is_covered


def _covers_measures(relation: Relation, measures: pd.DataFrame, rows: Array) -> Array:
    """Return whether each of these measures is in the relation's range, and from one of its agencies."""
    value = measures.value.to_numpy()[rows]
    is_covered = ~np.isnan(value)
    if relation.min is not None:
        is_covered &= value >= relation.min - _RANGE_EDGE
    if relation.max is not None:
        is_covered &= value <= relation.max + _RANGE_EDGE
    if relation.form in FORMS_WITH_LOGARITHM:
        is_covered &= value > 0
    if relation.agencies:
        is_covered &= measures.agency.take(rows).isin(relation.agencies).to_numpy()
    return is_covered


def _refuse_implausible(relation: Relation, magnitude: Array, measures: pd.DataFrame, rows: Array) -> None:
    is_plausible = (magnitude >= _LEAST_PLAUSIBLE_M) & (magnitude <= _GREATEST_PLAUSIBLE_M)
    if is_plausible.all():
        return
    first = np.flatnonzero(~is_plausible)[0]
    measure = measures.iloc[rows[first]]
    raise InputError(
        f"relation {relation.id} turns {measure.scale} {measure.value:g} of {measure.event_id} into "
        f"M {magnitude[first]:.1f}. Check its coefficients and range."
    )
