"""Signs that a caller's events are not what a fit takes them for. In a study, the earlier steps rule these out."""

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.readers.names import EXPECTED_M
from seisrate.recurrence.goodness_of_fit import check_goodness_of_fit, compare_bins
from seisrate.study.recurrence import Fit

_ROUNDING_ERROR = 1e-4


def doubts_about_events(events: pd.DataFrame, catalog: pd.DataFrame, counted_sigmas: pd.Series) -> list[str]:
    """Return warnings of dependent events, repeated rows and missing sigmas. `catalog` has the checked columns."""
    doubts = []
    if "is_mainshock" in events.columns:
        dependent_count = events["is_mainshock"].eq(False).to_numpy(bool, na_value=False).sum()
        if dependent_count:
            doubts.append(
                f"{dependent_count:,} events are not mainshocks, and were counted; pass `events[events.is_mainshock]`"
            )

    if "event_id" in events.columns:
        repeat_count = events.duplicated("event_id").sum()
        shared = "`event_id`"
    else:
        place = {name: events[name].array for name in ("longitude", "latitude") if name in events.columns}
        repeat_count = catalog[["time", "magnitude"]].assign(**place).duplicated().sum()
        shared = "origin and magnitude"
    if repeat_count:
        doubts.append(f"{repeat_count:,} rows have the {shared} of another row, and were counted again")

    without_sigma = counted_sigmas.isna().sum()
    if 0 < without_sigma < len(counted_sigmas):
        doubts.append(f"{without_sigma:,} of the counted events have no `sigma`, so N* cannot correct them")
    return doubts


def doubts_about_convention(events: pd.DataFrame, stated_convention: str | None) -> list[str]:
    """Return a warning if N* may have been given the wrong sign."""
    has_expected = "scale" in events.columns and events["scale"].eq(EXPECTED_M).any()
    if has_expected and stated_convention != "expected":
        return [f'some magnitudes are {EXPECTED_M}, for which N* has the other sign; set `convention="expected"`']
    is_from_a_study = "basis" in events.columns and "sigma" in events.columns
    if is_from_a_study and stated_convention is None:
        return ["these events have lost their study's convention, so `observed` was used; set `convention`"]
    return []


def doubts_about_bins(fit: Fit, bins: pd.DataFrame, counted_magnitudes: Array) -> list[str]:
    """Return warnings if the counts do not follow the fitted law, or if the bins' edges cut through rounded values."""
    doubts = []
    comparison = compare_bins(*(bins[name].to_numpy() for name in ("m_low", "count", "n_star", "expected")))
    check = check_goodness_of_fit(comparison, fitted_parameters=2 if fit.fixed_b is None else 1)
    if check.is_warning:
        doubts.append(f"{check.detail}; check `completeness`")

    are_in_tenths = _is_whole(counted_magnitudes * 10).mean() > 0.5
    edges_are_between_tenths = _is_whole(bins.m_low.to_numpy() * 10 + 0.5).all()
    if are_in_tenths and not edges_are_between_tenths and not fit.is_spread:
        doubts.append(
            "the magnitudes are rounded to 0.1, so an M 3.0 stands for 2.95 to 3.05; put every bin's edge half way "
            "between two tenths, such as at 2.95, or the rates will be biased"
        )
    return doubts


def _is_whole(values: Array) -> Array:
    return np.abs(values - values.round()) < _ROUNDING_ERROR
