"""The tables that test each fit's model, and that propose its completeness years."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.time_arrays import decimal_years
from seisrate.earth.times import Moment
from seisrate.errors import InputError
from seisrate.paths import Locate
from seisrate.recurrence.bins import Bins, bin_of, bins_of_fits, rows_of_fits
from seisrate.recurrence.change_point import Start, estimate_starts
from seisrate.recurrence.checks import Check
from seisrate.recurrence.coverage import CatalogSpan
from seisrate.recurrence.goodness_of_fit import (
    BinComparison,
    blame_uneven_rounding,
    check_goodness_of_fit,
    compare_bins,
)
from seisrate.recurrence.missing_events import check_magnitude_floors, check_start_years
from seisrate.recurrence.quakes import Quakes, read_outlines
from seisrate.recurrence.steady_rate import check_times
from seisrate.study.recurrence import Fit
from seisrate.tables.frames import stack_columns


def diagnose(
    declustered: pd.DataFrame,
    periods: pd.DataFrame,
    fitted_bins: pd.DataFrame,
    fits: Sequence[Fit],
    start: Moment | None = None,
    locate: Locate = Path,
) -> dict[str, pd.DataFrame]:
    """Test each fit. Return the tables `proposed_completeness`, `bin_checks` and `diagnostics`.

    `declustered` needs the columns `source`, `is_mainshock` and the `QUAKE_COLUMNS`. `fitted_bins` is the table `bins`
    from `fit_recurrence`. `start` is as in `mark_complete`.
    """
    outlines = read_outlines(fits, locate)
    catalog = Quakes.from_table(declustered)
    catalog_start = CatalogSpan.from_times(catalog.time).start_year(start)
    catalog_years = decimal_years(catalog.time)
    is_mainshock = declustered.is_mainshock.to_numpy()
    source_number, source_names = pd.factorize(declustered.source)
    all_bins = bins_of_fits(fits, periods)
    comparisons = _compare_fitted_bins(fits, fitted_bins)

    proposals = []
    bin_checks = []
    diagnostics = []
    for fit, outline, bins, comparison in zip(fits, outlines, all_bins, comparisons, strict=True):
        region = catalog.within(outline)
        region_years = catalog_years[region.row]
        region_bins = bin_of(region.magnitude, bins.edges)

        # These are the mainshocks that the fit would count if every bin were complete from the beginning.
        is_countable = is_mainshock[region.row] & (region_years < bins.end_year) & (region_bins >= 0)
        years = region_years[is_countable]
        bin_number = region_bins[is_countable]
        proposed = _propose_starts(years, bin_number, bins, catalog_start)

        fitted_parameters = 2 if fit.fixed_b is None else 1
        goodness_of_fit = check_goodness_of_fit(comparison, fitted_parameters)
        if not fit.is_spread:
            goodness_of_fit = blame_uneven_rounding(goodness_of_fit, region.rounding[is_countable], bins.edges)
        checks = [goodness_of_fit]
        checks += check_times(years, bins)
        checks += check_magnitude_floors(region, region_years, source_number[region.row], list(source_names), bins)
        checks += check_start_years(years, bin_number, bins, proposed)

        proposals.append(_proposal_columns(fit, bins, proposed, years, bin_number))
        bin_checks.append(_bin_check_columns(fit, comparison))
        diagnostics.append(_diagnostic_columns(fit, checks))

    return {
        "proposed_completeness": stack_columns("proposed_completeness", proposals),
        "bin_checks": stack_columns("bin_checks", bin_checks),
        "diagnostics": stack_columns("diagnostics", diagnostics),
    }


def proposal_yaml(proposed: pd.DataFrame) -> str:
    """Return the table `proposed_completeness` as one YAML document for each fit, to paste into a study."""
    documents = []
    for name, rows in proposed.dropna(subset="start_year").groupby("fit", sort=False):
        lines = [f"# For the fit {name!r}", "completeness:"]
        for row in rows.itertuples():
            if pd.notna(row.note):
                remark = row.note
            else:
                remark = f"{row.start_year_low:g} to {row.start_year_high:g}"
            lines.append(f"  - {{magnitude: {row.m_low:g}, start: {row.start_year:.8g}}}  # {remark}")
        documents.append("\n".join(lines) + "\n")
    if not documents:
        return "# No fit has enough events.\n"
    return "---\n".join(documents)


def _compare_fitted_bins(fits: Sequence[Fit], fitted_bins: pd.DataFrame) -> list[BinComparison]:
    m_low = fitted_bins["m_low"].to_numpy()
    count = fitted_bins["count"].to_numpy()
    n_star = fitted_bins["n_star"].to_numpy()
    expected = fitted_bins["expected"].to_numpy()
    return [
        compare_bins(m_low[rows], count[rows], n_star[rows], expected[rows]) for rows in rows_of_fits(fits, fitted_bins)
    ]


def _propose_starts(years: Array, bin_number: Array, bins: Bins, catalog_start: float) -> list[Start]:
    """Return each bin's proposed start. With too few events, each has no year and a note that says so."""
    # Searching from a start that is before the catalog shows the empty years, as a rise where the catalog begins.
    first_year = min(catalog_start, bins.start_years.min())
    try:
        return estimate_starts(years, bin_number, bins.edges, first_year, bins.end_year)
    except InputError as error:
        return [Start(year=np.nan, note=str(error))] * bins.count


def _proposal_columns(
    fit: Fit, bins: Bins, proposed: list[Start], years: Array, bin_number: Array
) -> dict[str, object]:
    start_years = np.array([start.year for start in proposed])
    is_since_start = years >= start_years[bin_number]
    return {
        "fit": fit.name,
        "start_year": start_years,
        "start_year_low": [start.low for start in proposed],
        "start_year_high": [start.high for start in proposed],
        "note": [start.note for start in proposed],
        "count": np.bincount(bin_number[is_since_start], minlength=bins.count),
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
