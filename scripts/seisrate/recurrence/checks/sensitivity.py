"""What each choice of method does to b and to the rate of M ≥ 5."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.catalog.decluster import is_flagged
from seisrate.catalog.declustering.gardner_knopoff import WindowTable
from seisrate.errors import InputError
from seisrate.recurrence.checks.coverage import CatalogSpan
from seisrate.recurrence.checks.declusterings import Declusterings, decluster_every_way
from seisrate.recurrence.completeness.bins import Bins, bins_of_fits
from seisrate.recurrence.completeness.counting import touched_bins
from seisrate.recurrence.events import EventArrays
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE
from seisrate.recurrence.fitting.weights import CountedEvents, Member, fit_group, weigh
from seisrate.recurrence.zones import b_groups
from seisrate.study.catalog import Convention, Decluster
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.tables.recurrence import WITHOUT_N_STAR

_COLUMNS = ["fit", "kind", "variant", "b_value", "annual_rate_m5", "note", "events"]
_Row = tuple[str, str, str, float, float, str | None, str]


@dataclass(frozen=True)
class _Variant:
    """One way to make a fit."""

    kind: str
    name: str
    fit: Fit
    bins: Bins
    events: EventArrays | None
    """None if there is no such variant, for the reason in the note."""
    note: str | None = None


def vary_fits(
    declustered: pd.DataFrame,
    periods: pd.DataFrame,
    fits: Sequence[ResolvedFit],
    settings: Decluster,
    convention: Convention,
    proposed: pd.DataFrame | None = None,
    window_table: WindowTable | None = None,
) -> dict[str, pd.DataFrame]:
    """Return the tables `sensitivity` and `varied_distances`: each fit made again, with one choice changed at a time.

    `settings` is how the study declustered the catalog. `proposed` is the table `proposed_completeness`. A variant
    that cannot be fitted has no numbers, and a note that says why.
    """
    catalog = EventArrays.from_table(declustered)
    is_mainshock = declustered.is_mainshock.to_numpy()
    first_year = CatalogSpan.from_times(catalog.time).first_year
    large_enough = catalog.large_enough_for(fits)
    declusterings = Declusterings()
    if not all(fit.counts_all_events for fit in fits):
        declusterings = decluster_every_way(
            catalog, large_enough, settings, is_mainshock, is_flagged(declustered), window_table
        )

    all_bins = bins_of_fits(fits, periods)
    regions = large_enough.by_fit(fits)
    proposed_years = (
        {} if proposed is None else {name: rows.to_numpy() for name, rows in proposed.groupby("fit").start_year}
    )
    last_of_group = {group[-1]: group for group in b_groups(fits)}

    # A group is fitted again as a whole, as soon as the variants of its last zone are ready.
    waiting: dict[int, dict[str, _Variant]] = {}
    rows: dict[int, list[_Row]] = {}
    for number, (fit, region, bins) in enumerate(zip(fits, regions, all_bins, strict=True)):
        variants = list(_variants(fit, bins, region, is_mainshock, declusterings))
        for name, start_years in _other_starts(bins, first_year, proposed_years.get(fit.name)).items():
            variants.append(
                replace(variants[0], kind="completeness", name=name, bins=replace(bins, start_years=start_years))
            )
        waiting[number] = {variant.name: variant for variant in variants}
        if number in last_of_group:
            group = last_of_group[number]
            rows |= zip(group, _rows_of_group([waiting.pop(member) for member in group], convention), strict=True)
    sensitivity = pd.DataFrame([row for number in range(len(fits)) for row in rows[number]], columns=_COLUMNS)
    return {"sensitivity": sensitivity, "varied_distances": declusterings.histogram}


def _rows_of_group(variants_by_fit: list[dict[str, _Variant]], convention: Convention) -> list[list[_Row]]:
    """Return each fit's rows, for the variants that all the fits of the group have."""
    rows: list[list[_Row]] = [[] for _ in variants_by_fit]
    for name in variants_by_fit[0]:
        if not all(name in variants for variants in variants_by_fit):
            continue
        group = [variants[name] for variants in variants_by_fit]
        outcomes: list[tuple[float, float, str | None]]
        try:
            members = [_count(variant) for variant in group]
            fitted = fit_group(members, weigh(members, convention))
            outcomes = [(each.b_value, float(each.rate_above(REFERENCE_MAGNITUDE)), group[0].note) for each in fitted]
        except InputError as error:
            outcomes = [(np.nan, np.nan, str(error))] * len(group)
        for its_rows, variant, outcome in zip(rows, group, outcomes, strict=True):
            its_rows.append((variant.fit.name, variant.kind, name, *outcome, variant.fit.kind_of_events))
    return rows


def _variants(
    fit: Fit, bins: Bins, region: EventArrays, is_study_mainshock: Array, declusterings: Declusterings
) -> Iterator[_Variant]:
    """Yield the study's own way of making a fit, and then each other way. `region` holds dependent events too."""
    own_events = region.of_kind(fit, is_study_mainshock)
    yield _Variant("study", "as in the study", fit, bins, own_events)

    if fit.counts_all_events:  # No way of declustering moves its rate.
        of_mainshocks = fit.model_copy(update={"events": "mainshocks"})
        mainshocks = region.of_kind(of_mainshocks, is_study_mainshock)
        yield _Variant("declustering", "mainshocks only", of_mainshocks, bins, mainshocks)
    else:
        for name, is_mainshock in declusterings.is_mainshock.items():
            its_mainshocks = None if is_mainshock is None else region.of_kind(fit, is_mainshock)
            yield _Variant("declustering", name, fit, bins, its_mainshocks, declusterings.notes.get(name))

    # A magnitude without error has an N* of 1.
    without_errors = replace(own_events, sigma=np.zeros(len(own_events.sigma)))
    for correction, events in (("with N*", own_events), (WITHOUT_N_STAR, without_errors)):
        for rounding in ("none", "spread"):
            varied_fit = fit.model_copy(update={"rounding": rounding})
            yield _Variant("correction", f"{correction}, rounding {rounding}", varied_fit, bins, events)

    yield _Variant("bins", "first bin dropped", fit, bins.without_first(), own_events)


def _other_starts(bins: Bins, first_year: float, proposed_years: Array | None) -> dict[str, Array]:
    """Return other sets of start years, by name. No period is lengthened to before the catalog's `first_year`."""
    lengths = bins.end_year - bins.start_years
    earliest = np.minimum(first_year, bins.start_years)
    other_starts = {}
    if proposed_years is not None and not np.isnan(proposed_years).any():
        other_starts["the proposed starts"] = proposed_years
    other_starts["periods a quarter shorter"] = bins.start_years + lengths / 4
    other_starts["periods half as long"] = bins.start_years + lengths / 2
    other_starts["periods a quarter longer"] = np.maximum(bins.start_years - lengths / 4, earliest)
    other_starts["every bin from the latest start"] = np.full(bins.count, bins.start_years.max())
    return other_starts


def _count(variant: _Variant) -> Member:
    """Count the variant's events, as `mark_complete` does."""
    fit = variant.fit
    bins = variant.bins
    events = variant.events
    if events is None:
        raise InputError(variant.note or "")
    if bins.count == 0:
        raise InputError("has only one bin.")
    if bins.years.min() < 1e-9:
        raise InputError("has a period that is all gap.")

    touches = touched_bins(events.time, events.magnitude, events.rounding, bins, fit.is_spread)
    event = touches.event[touches.is_complete]
    counted = CountedEvents(
        bin_number=touches.bin_number[touches.is_complete],
        magnitude=events.magnitude[event],
        sigma=events.sigma[event],
        rounding=events.rounding[event],
    )
    return Member(fit, bins, counted)
