"""Signs that a caller's events are not what a fit takes them for. In a study, the earlier steps rule these out."""

import pandas as pd

from seisrate.messages import Message
from seisrate.readers.names import EXPECTED_M
from seisrate.recurrence.checks.early_starts import check_start_years
from seisrate.recurrence.checks.goodness_of_fit import allow_for_clusters, check_goodness_of_fit, compare_bins
from seisrate.recurrence.completeness.bins import Bins, bin_of
from seisrate.recurrence.completeness.history import MainshockHistory
from seisrate.study.recurrence import Fit
from seisrate.wording import agreeing


def warnings_about_events(
    events: pd.DataFrame, catalog: pd.DataFrame, counted_sigmas: pd.Series, fit: Fit
) -> list[Message]:
    """Return warnings of dependent events, repeated rows and missing sigmas. `catalog` has the checked columns."""
    warnings = []
    if "is_mainshock" in events.columns and not fit.counts_all_events:
        dependent_count = events["is_mainshock"].eq(False).to_numpy(bool, na_value=False).sum()
        if dependent_count:
            subject = agreeing(dependent_count, "event is no mainshock, and was", "events are not mainshocks, and were")
            warnings.append(
                Message(
                    "dependent_events",
                    f"{subject} counted, which makes the rates too high; pass `events[events.is_mainshock]`, "
                    "or set `all_events=True`",
                )
            )

    if "event_id" in events.columns:
        repeat_count = events.duplicated("event_id").sum()
        shared = "`event_id`"
    else:
        place = {name: events[name].array for name in ("longitude", "latitude") if name in events.columns}
        repeat_count = catalog[["time", "magnitude"]].assign(**place).duplicated().sum()
        shared = "origin and magnitude"
    if repeat_count:
        warnings.append(
            Message(
                "repeated_rows",
                f"{agreeing(repeat_count, 'row has', 'rows have')} the {shared} of another row. Repeats are counted "
                "again, which makes the rates too high; drop the repeats",
            )
        )

    without_sigma = counted_sigmas.isna().sum()
    if 0 < without_sigma < len(counted_sigmas):
        warnings.append(
            Message(
                "missing_sigmas",
                f"{without_sigma:,} of the counted events have no `sigma`, so N* cannot correct them for "
                "their errors; fill it in",
            )
        )
    return warnings


def warnings_about_convention(events: pd.DataFrame, stated_convention: str | None) -> list[Message]:
    """Return a warning if N* may have been given the wrong sign."""
    has_expected = "scale" in events.columns and events["scale"].eq(EXPECTED_M).any()
    if has_expected and stated_convention != "expected":
        return [
            Message(
                "mixed_conventions",
                f'some magnitudes are {EXPECTED_M}, for which N* has the other sign; set `convention="expected"`',
            )
        ]
    is_from_a_study = "basis" in events.columns and "sigma" in events.columns
    if is_from_a_study and stated_convention is None:
        return [
            Message(
                "lost_convention",
                "these events have lost their study's convention, so `observed` was used; set `convention`",
            )
        ]
    return []


def warnings_about_counts(
    fit: Fit, bins: Bins, fitted_bins: pd.DataFrame, history: MainshockHistory, counted: pd.DataFrame
) -> list[Message]:
    """Return warnings if the counts do not follow the fitted law, or fall short early in a bin's period."""
    comparison = compare_bins(*(fitted_bins[name].to_numpy() for name in ("m_low", "count", "n_star", "expected")))
    if fit.counts_all_events:
        comparison = allow_for_clusters(comparison, bin_of(counted.m_low.to_numpy(), bins.edges), counted.cluster_id)
    checks = [check_goodness_of_fit(comparison, fitted_parameters=2 if fit.fixed_b is None else 1)]
    checks += check_start_years(history, bins)
    return [check.message for check in checks if check.is_warning]
