"""The tables that test each fit's model, and that propose its completeness years."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from seisrate.earth.time_arrays import decimal_years
from seisrate.earth.times import Moment
from seisrate.errors import InputError
from seisrate.recurrence.checks.coverage import CatalogSpan
from seisrate.recurrence.checks.depths import check_depths, depth_columns
from seisrate.recurrence.checks.early_starts import check_start_years
from seisrate.recurrence.checks.goodness_of_fit import (
    BinComparison,
    allow_for_clusters,
    blame_uneven_rounding,
    check_goodness_of_fit,
    compare_bins,
)
from seisrate.recurrence.checks.outcome import Check
from seisrate.recurrence.checks.reporting_thresholds import check_reporting_thresholds
from seisrate.recurrence.checks.steady_rate import check_times
from seisrate.recurrence.completeness.bins import Bins, bins_of_fits, rows_of_fits
from seisrate.recurrence.completeness.borrowing import Proposer
from seisrate.recurrence.completeness.counting import touched_bins
from seisrate.recurrence.completeness.detection import DetectionCurve
from seisrate.recurrence.completeness.history import MainshockHistory, history_of
from seisrate.recurrence.completeness.proposal import Start
from seisrate.recurrence.events import EventArrays
from seisrate.recurrence.zones import b_groups
from seisrate.study.catalog import Convention
from seisrate.study.completeness.files import heading
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.tables.frames import Piece, stack_columns

_TABLES = ("proposed_completeness", "detection", "depths", "bin_checks", "diagnostics")


def diagnose(
    declustered: pd.DataFrame,
    periods: pd.DataFrame,
    fitted_bins: pd.DataFrame,
    fits: Sequence[ResolvedFit],
    start: Moment | None = None,
    convention: Convention = "observed",
    source_bottoms_km: Mapping[str, float] | None = None,
) -> dict[str, pd.DataFrame]:
    """Test each fit. Return the tables `proposed_completeness`, `detection`, `depths`, `bin_checks` and `diagnostics`.

    `declustered` needs the columns `source`, the `role_columns` and the `EVENT_COLUMNS`. `fitted_bins` is `bins`
    from `fit_recurrence`. `start` is as in `mark_complete`. `source_bottoms_km` has the depth of the source of each
    fit that is exported.
    """
    catalog = EventArrays.from_table(declustered)
    catalog_start = CatalogSpan.from_times(catalog.time).start_year(start)
    catalog_years = decimal_years(catalog.time)
    is_mainshock = declustered.is_mainshock.to_numpy()
    source_number, source_names = pd.factorize(declustered.source)
    all_bins = bins_of_fits(fits, periods)
    sharing_b = {fits[number].name for group in b_groups(fits) if len(group) > 1 for number in group}
    comparisons = _compare_fitted_bins(fits, fitted_bins)

    pieces: dict[str, list[Piece]] = {name: [] for name in _TABLES}
    proposer = Proposer(catalog[is_mainshock], fits, convention)
    for fit, events, bins, comparison in zip(fits, catalog.by_fit(fits), all_bins, comparisons, strict=True):
        mainshocks = events[is_mainshock[events.row]]
        of_kind = events.of_kind(fit, is_mainshock)
        touches = touched_bins(of_kind.time, of_kind.magnitude, of_kind.rounding, bins, is_spread=False)
        counted = of_kind[touches.event[touches.is_complete]]
        # Searching from a start that is before the catalog shows the empty years, as a rise where the catalog begins.
        history = history_of(mainshocks, fit, min(catalog_start, bins.start_years.min()), bins.end_year, convention)
        try:
            proposal = proposer.propose(fit, mainshocks, history.first_year, history.end_year)
        except InputError as error:
            starts = [Start(np.nan, note=str(error))] * bins.count
        else:
            starts = proposal.starts
            pieces["detection"].append(_curve_columns(fit, proposal.curve))

        pieces["proposed_completeness"].append(_proposal_columns(fit, bins, starts, history))
        if len(counted.row) == 0:
            continue

        if fit.counts_all_events:
            clusters = declustered.cluster_id.take(counted.row)
            comparison = allow_for_clusters(comparison, touches.bin_number[touches.is_complete], clusters)
        has_own_b = fit.fixed_b is None and fit.name not in sharing_b
        goodness_of_fit = check_goodness_of_fit(comparison, fitted_parameters=2 if has_own_b else 1)
        if not fit.is_spread:
            goodness_of_fit = blame_uneven_rounding(goodness_of_fit, counted.rounding, bins.edges)
        checks = [goodness_of_fit]
        checks += check_times(history, bins, fit.counts_all_events)
        checks += check_reporting_thresholds(
            events, catalog_years[events.row], source_number[events.row], list(source_names), bins
        )
        checks += check_start_years(history, bins, np.array([start.year for start in starts]))
        if source_bottoms_km and fit.name in source_bottoms_km:
            checks += check_depths(counted.depth_km, source_bottoms_km[fit.name])

        pieces["depths"].append({"fit": fit.name, **depth_columns(counted.depth_km)})
        pieces["bin_checks"].append(_bin_check_columns(fit, comparison))
        pieces["diagnostics"].append(_diagnostic_columns(fit, checks))
    return {name: stack_columns(name, pieces[name]) for name in _TABLES}


def proposal_yaml(proposed: pd.DataFrame) -> str:
    """Return the table `proposed_completeness` as one YAML document for each fit. A study may name it, or paste it."""
    documents = []
    for name, rows in proposed.dropna(subset="start_year").groupby("fit", sort=False):
        lines = [heading(str(name)), "completeness:"]
        for row in rows.itertuples():
            note = row.note
            if pd.notna(row.start_year_low):
                note += f"; its rate last rose in {row.start_year_low:g} to {row.start_year_high:g}"
            start = np.format_float_positional(row.start_year, trim="-")
            lines.append(f"  - {{magnitude: {row.m_low:.8g}, start: {start}}}  # {note}")
        documents.append("\n".join(lines) + "\n")
    if not documents:
        return "# No fit has enough events.\n"
    return "---\n".join(documents)


def _compare_fitted_bins(fits: Sequence[ResolvedFit], fitted_bins: pd.DataFrame) -> list[BinComparison]:
    m_low = fitted_bins["m_low"].to_numpy()
    count = fitted_bins["count"].to_numpy()
    n_star = fitted_bins["n_star"].to_numpy()
    expected = fitted_bins["expected"].to_numpy()
    return [
        compare_bins(m_low[rows], count[rows], n_star[rows], expected[rows]) for rows in rows_of_fits(fits, fitted_bins)
    ]


def _curve_columns(fit: Fit, curve: DetectionCurve) -> dict[str, object]:
    return {
        "fit": fit.name,
        "year": curve.knot_years,
        "m_half_detected": curve.knot_magnitudes,
        "detection_spread": curve.spread,
        "b_value": curve.b_value,
    }


def _proposal_columns(fit: Fit, bins: Bins, proposed: list[Start], history: MainshockHistory) -> dict[str, object]:
    start_years = np.array([start.year for start in proposed])
    is_since_start = history.years >= start_years[history.bin_number]
    return {
        "fit": fit.name,
        "start_year": start_years,
        "start_year_low": [start.low for start in proposed],
        "start_year_high": [start.high for start in proposed],
        "note": [start.note for start in proposed],
        "count": np.bincount(history.bin_number[is_since_start], minlength=bins.count),
        "m_low": bins.edges[:-1],
        "given_start_year": bins.start_years,
    }


def _bin_check_columns(fit: Fit, comparison: BinComparison) -> dict[str, object]:
    return {
        "fit": fit.name,
        "m_low": comparison.m_low,
        "n_star": comparison.n_star,
        "expected": comparison.expected_n_star,
        "z_score": comparison.z_score,
        "p_value": comparison.p_value,
    }


def _diagnostic_columns(fit: Fit, checks: list[Check]) -> dict[str, object]:
    return {
        "fit": fit.name,
        "kind": [check.kind for check in checks],
        "statistic": [check.statistic for check in checks],
        "p_value": [check.p_value for check in checks],
        "is_warning": [check.is_warning for check in checks],
        "detail": [check.detail for check in checks],
    }
