"""From weighted events to the tables of each fit: its parameters, bins, rates and logic-tree branches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array, run_starts
from seisrate.errors import InputError
from seisrate.messages import Message
from seisrate.recurrence.completeness.bins import EDGE_TOLERANCE, Bins, bin_of, bins_of_fits, rows_of_fits
from seisrate.recurrence.fitting.shared_b import Sample, fit_shared_b
from seisrate.recurrence.fitting.table_spread import TableSpread, spread_columns
from seisrate.recurrence.fitting.uncertainty import rate_branches
from seisrate.recurrence.fitting.weichert import NO_EVENTS, Recurrence, rate_per_event, share_above
from seisrate.recurrence.zones import Problems, b_groups
from seisrate.study.recurrence import Fit
from seisrate.study.resolved_fits import ResolvedFit, Zone
from seisrate.tables.frames import stack_columns

REFERENCE_MAGNITUDE = 5.0
"""Fits are summarised and compared by their rate of M ≥ 5."""

_FAR_IN_B = 0.2
_EVENTS_AT_95_PERCENT = 3.0
"""If this many were due, there would be a probability of 5% of finding none."""


@dataclass(frozen=True)
class _FitResult:
    """All that the tables say about one fit."""

    fit: Fit
    bins: Bins
    recurrence: Recurrence
    uncorrected: Recurrence | None
    """The fit to plain counts, without N* or spreading, if there is one."""
    count_by_bin: Array
    n_star_by_bin: Array
    total_n_star: float
    n_star_b: float
    spread: TableSpread | None
    """It is in the covariance of `recurrence`. A fit whose years were given has none."""
    completeness_share: float


def fit_recurrence(
    periods: pd.DataFrame, counted: pd.DataFrame, fits: Sequence[ResolvedFit]
) -> dict[str, pd.DataFrame]:
    """Fit b and the rate by Weichert's method. Return the tables `bins`, `fits`, `rates` and `rate_branches`.

    `periods` is from `mark_complete`, and `counted` is the table `n_star` from `weigh_events`, for the same fits.
    """
    m_low = counted.m_low.to_numpy()
    n_star = counted.n_star.to_numpy()
    n_star_b = counted.n_star_b.to_numpy()
    is_own_bin = counted.is_own_bin.to_numpy()
    event_code, _ = pd.factorize(counted.event_id)
    cluster_code, _ = pd.factorize(counted.cluster_id)

    if counted.empty:
        raise InputError(f"recurrence[{fits[0].entry}]: {NO_EVENTS}")

    weighted = []
    plain = []
    assumed_b_values = []
    for fit, bins, rows in zip(fits, bins_of_fits(fits, periods), rows_of_fits(fits, counted), strict=True):
        bin_number = bin_of(m_low[rows], bins.edges)
        if fit.counts_all_events:
            weighted.append(Sample.of_clusters(bins, bin_number, n_star[rows], cluster_code[rows]))
        else:
            weighted.append(Sample(bins, bin_number, n_star[rows], events=np.cumsum(run_starts(event_code[rows]))))
        plain.append(Sample.of(bins, bin_number[is_own_bin[rows]]))
        assumed_b_values.append(n_star_b[rows][0] if len(bin_number) else np.nan)

    spreads = _table_spreads(periods, fits)
    by_number = {}
    problems = Problems()
    for group in b_groups(fits):
        first = fits[group[0]]
        with problems.of(*(fits[number] for number in group)):
            fitted = fit_shared_b([weighted[number] for number in group], first.fixed_b, first.b_prior)
            uncorrected = _fit_plain_counts(first, [plain[number] for number in group])
            for number, recurrence, comparison in zip(group, fitted, uncorrected, strict=True):
                spread = spreads[number]
                widened = recurrence
                if spread is not None:
                    widened = replace(recurrence, covariance=recurrence.covariance + spread.covariance)
                by_number[number] = _FitResult(
                    fit=fits[number],
                    bins=weighted[number].bins,
                    recurrence=widened,
                    uncorrected=comparison,
                    count_by_bin=plain[number].counts.astype(int),
                    n_star_by_bin=weighted[number].counts,
                    total_n_star=weighted[number].weights.sum(),
                    n_star_b=assumed_b_values[number],
                    spread=spread,
                    completeness_share=np.nan if spread is None else _share_of_variance(recurrence, widened),
                )
    problems.raise_if_any()
    results = [by_number[number] for number in range(len(fits))]

    return {
        "bins": stack_columns("bins", map(_bin_columns, results)),
        "fits": stack_columns("fits", map(_fit_columns, results)),
        "rates": stack_columns("rates", map(_rate_columns, results)),
        "rate_branches": stack_columns("rate_branches", map(_branch_columns, results)),
    }


def fits_with_rate_near_m5(fits: pd.DataFrame, rates: pd.DataFrame) -> pd.DataFrame:
    """Return each row of the table `fits` with its row of `rates` at M 5, or the nearest if its bins do not hold M 5.

    In the result, `annual_rate` and the other rates are those at `magnitude`, and not those above the first edge.

    >>> fits = pd.DataFrame({"fit": ["a", "b"], "annual_rate": [0.13, 0.03]})
    >>> rates = pd.DataFrame({"fit": list("aabb"), "magnitude": [4.9, 5, 5.5, 5.6], "annual_rate": [.13, .1, .03, .02]})
    >>> fits_with_rate_near_m5(fits, rates)
      fit  magnitude  annual_rate
    0   a        5.0         0.10
    1   b        5.5         0.03
    """
    distance = (rates.magnitude - REFERENCE_MAGNITUDE).abs().to_numpy()
    nearest = rates.take(np.argsort(distance, kind="stable")).drop_duplicates("fit")
    rates_above_first_edge = fits.columns.intersection(rates.columns).drop("fit")
    return fits.drop(columns=rates_above_first_edge).merge(nearest, on="fit")


def quoted_b_sigma(fit: pd.Series) -> float:
    """Return the error to give with b in a row of `fits`: Weichert's, unless it misses clusters or estimated years."""
    # A stored table may lack either column.
    is_widened = getattr(fit, "events", None) == "all" or pd.notna(getattr(fit, "later_b_change", None))
    return fit.b_sigma_sandwich if is_widened else fit.b_sigma


def n_star_b_warnings(fits: pd.DataFrame) -> list[Message]:
    """Return a warning for each fit whose b differs from the b in its N* by over 0.2 and over two standard errors."""
    warnings = []
    for row in fits.itertuples():
        is_corrected = row.n_star != row.count
        if is_corrected and abs(row.b_value - row.n_star_b) > max(_FAR_IN_B, 2 * quoted_b_sigma(row)):
            direction = "low" if row.n_star_b > row.b_value else "high"
            warnings.append(
                Message(
                    f"n_star_b_makes_rates_{direction}",
                    f"N* uses b = {row.n_star_b:g}, but the fit gives {row.b_value:.2f}, and the two should "
                    f"agree. For observed magnitudes with large errors, that makes the rates too {direction}. Check "
                    "`completeness`, which may have bent b, or set the fit's `n_star_b` to `fitted`",
                    row.fit,
                )
            )
    return warnings


def _table_spreads(periods: pd.DataFrame, fits: Sequence[ResolvedFit]) -> list[TableSpread | None]:
    """Return each fit's spread, which every one of its rows of `periods` has."""
    first_rows = periods.take([rows.start for rows in rows_of_fits(fits, periods)])
    return [None if pd.isna(row.later_b_change) else TableSpread.of_row(row) for row in first_rows.itertuples()]


def _share_of_variance(counting_only: Recurrence, widened: Recurrence) -> float:
    """Return the share that the tables add, of the variance of ln rate at M 5 or the nearest fitted magnitude."""
    magnitude = np.clip(REFERENCE_MAGNITUDE, widened.m_min, max(widened.m_min, widened.m_max - 0.1))
    rate = widened.rate_above(magnitude)
    if rate == 0:
        return np.nan
    _, counting_high = counting_only.interval(magnitude)
    _, high = widened.interval(magnitude)
    return float(np.clip(1 - (np.log(counting_high / rate) / np.log(high / rate)) ** 2, 0, 1))


def _fit_plain_counts(fit: Fit, samples: list[Sample]) -> Sequence[Recurrence | None]:
    """Return the fits in which each event counts 1 in its own bin. They are only a comparison, so they may fail."""
    try:
        return fit_shared_b(samples, fit.fixed_b, fit.b_prior)
    except InputError:
        return [None] * len(samples)


def _bin_columns(result: _FitResult) -> dict[str, object]:
    return {
        "fit": result.fit.name,
        "m_low": result.bins.edges[:-1],
        "m_high": result.bins.edges[1:],
        "years": result.bins.years,
        "count": result.count_by_bin,
        "n_star": result.n_star_by_bin,
        "expected": result.recurrence.expected,
        "events": result.fit.kind_of_events,
    }


def _fit_columns(result: _FitResult) -> dict[str, object]:
    recurrence = result.recurrence
    uncorrected = result.uncorrected
    return {
        "fit": [result.fit.name],
        "b_value": recurrence.b_value,
        "b_sigma": recurrence.b_sigma,
        "m_min": recurrence.m_min,
        "m_max": recurrence.m_max,
        "annual_rate": recurrence.annual_rate,
        "b_sigma_sandwich": recurrence.covariance.b_sigma,
        "ln_rate_sigma": recurrence.covariance.ln_rate_sigma,
        "correlation": recurrence.covariance.correlation,
        "completeness_share": result.completeness_share,
        **spread_columns(result.spread),
        "b_value_uncorrected": uncorrected.b_value if uncorrected else np.nan,
        "annual_rate_uncorrected": uncorrected.annual_rate if uncorrected else np.nan,
        "count": result.count_by_bin.sum(),
        "n_star": result.total_n_star,
        "n_star_b": result.n_star_b,
        "zone": result.fit.zone if isinstance(result.fit, Zone) else None,
        "b_group": result.fit.b_group if isinstance(result.fit, Zone) else None,
        "events": result.fit.kind_of_events,
    }


def tenths_between(m_min: float, m_max: float) -> Array:
    """Return every multiple of 0.1 from `m_min` up to, but not including, `m_max`. Rates are given at these."""
    return np.arange(np.ceil(m_min * 10 - EDGE_TOLERANCE), np.ceil(m_max * 10 - EDGE_TOLERANCE)) / 10


def _rate_columns(result: _FitResult) -> dict[str, object]:
    recurrence = result.recurrence
    magnitude = tenths_between(recurrence.m_min, recurrence.m_max)
    low, high = recurrence.interval(magnitude)
    if recurrence.annual_rate == 0:
        bound = _EVENTS_AT_95_PERCENT * rate_per_event(recurrence.b_value, result.bins.edges, result.bins.years)
        low = np.zeros(len(magnitude))
        high = bound * share_above(magnitude, recurrence.b_value, recurrence.m_min, recurrence.m_max)
    return {
        "fit": result.fit.name,
        "magnitude": magnitude,
        "annual_rate": recurrence.rate_above(magnitude),
        "annual_rate_low": low,
        "annual_rate_high": high,
        "annual_rate_uncorrected": result.uncorrected.rate_above(magnitude) if result.uncorrected else np.nan,
        "events": result.fit.kind_of_events,
    }


def _branch_columns(result: _FitResult) -> dict[str, object]:
    recurrence = result.recurrence
    branches = rate_branches(recurrence.annual_rate, recurrence.b_value, recurrence.covariance)
    share_m5 = share_above(REFERENCE_MAGNITUDE, branches.b_value, recurrence.m_min, recurrence.m_max)
    return {
        "fit": result.fit.name,
        "branch": np.arange(len(branches.weight)) + 1,
        "weight": branches.weight,
        "b_value": branches.b_value,
        "m_min": recurrence.m_min,
        "m_max": recurrence.m_max,
        "annual_rate": branches.annual_rate,
        "annual_rate_m5": np.where(branches.annual_rate > 0, branches.annual_rate * share_m5, 0),
        "events": result.fit.kind_of_events,
    }
