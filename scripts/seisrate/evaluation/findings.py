"""Which failed tests call for a warning, and the words for them.

A true model fails one test in twenty, and a study may have hundreds. A real catalog of thousands of events also fails
tests by margins that no hazard would feel. So a failed test warns only if

- its p-value is below half the level, divided by the number of tests that could warn (Bonferroni's rule). Single zones
  are counted apart from the other models, and have the other half;
- and its `ratio` is beyond 1.25 either way, or 5% of the events fell where the model has no rate.

On the fitted years only the models with faults, and the grids, can warn: `diagnose_fits` has judged the fits there.
They do so unless their own fit fails that test in the same way.
"""

import numpy as np
import pandas as pd

from seisrate.messages import Message
from seisrate.wording import counted, some

_KINDS_OF_FIT = ("fit", "zone", "zones")
_MOST_RATIO = 1.25
_MOST_SHARE_WITHOUT_RATE = 0.05

_KINDS_OF_MODEL = {
    "region": "the model of faults and background",
    "interface": "the interface {}",
    "fit": "the fit {}",
    "zones": "the sum of the zones of {}",
    "grid": "the grid {}",
    "zone": "the zone {}",
}
"""In the order in which they are shown."""

_TESTS = {
    "number": "the number test",
    "magnitude": "the magnitude test",
    "spatial": "the spatial test",
    "fault_number": "the number test of its large earthquakes",
}

_ADVICE = {
    ("number", "more"): "If the later years are the better record, the rate is too low. Check whether `completeness` "
    "starts too early, whether the magnitudes changed, and whether a sequence was left in",
    ("number", "fewer"): "If the later years are the better record, the rate is too high. Check whether the early "
    "magnitudes are too large, whether aftershocks or blasts were left in, and whether the catalog runs to its `end`",
    ("magnitude", "more"): "If the later years are the better record, b is too high, and the rate of large earthquakes "
    "too low. Check `completeness`, and whether the magnitudes changed",
    ("magnitude", "fewer"): "If the later years are the better record, b is too low, and the rate of large earthquakes "
    "too high. Check whether small events were missed in the early years, and whether the magnitudes changed",
    ("magnitude", "none"): "The model has no earthquakes of a size that has happened. Check `m_max`, the background's "
    "cap, and the faults' magnitudes",
    ("spatial", "zones"): "The zones' shares of the rate depend on the years that are counted. Check that zone's "
    "`completeness`, and whether it has a swarm, blasts or induced earthquakes",
    ("spatial", "cells"): "The grid's peaks are too high, and its quiet places too low. Try a wider kernel or a higher "
    "`floor`, which `skill` can score, and check for a swarm or induced earthquakes",
    ("spatial", "none"): "The grid gives no hazard from places where earthquakes do occur. Give it a `floor`, such as "
    "0.01, or a wider kernel",
}
_ADVICE_BEYOND_THE_FIT = {
    "grid": "Its rates there are too {}. Check its `region`, `floor`, `m_max` and `scale_to`, and whether smoothing "
    "moves rate out of the fit's outline or between zones of unlike completeness",
    "region": "Its rates there are too {}, unless these years were unusual. Check the faults' slip rates and `mfd`, "
    "and `faults.background`: its cap, and whether `combine` counts earthquakes twice or not at all",
    "interface": "Its rates there are too {}, unless these years were unusual. Check its `coupling` and `mfd`, and "
    "the classes of the fit's events",
}


def which_warn(tests: pd.DataFrame, level: float) -> pd.Series:
    """Return the column `is_warning`. `tests` also has each verdict's `p_value_of_rest`."""
    is_fitted = tests.period == "fitted"
    is_fit = tests.kind.isin(_KINDS_OF_FIT)
    is_fits_doing = is_fitted & (is_fit | _fit_fails_alike(tests))

    can_warn = tests.p_value.notna() & ~is_fits_doing
    test_count = can_warn.groupby(tests.kind == "zone").transform("sum")
    has_strays = tests.count_without_rate > 0
    p_value = tests.p_value.mask(has_strays, tests.p_value_of_rest)
    is_clear = p_value < level / 2 / test_count.clip(lower=1)
    is_large = (tests.ratio > _MOST_RATIO) | (tests.ratio < 1 / _MOST_RATIO)

    # A missing magnitude is a gap in the model, and one earthquake shows it.
    has_many_strays = (tests.test != "spatial") | (
        tests.count_without_rate >= _MOST_SHARE_WITHOUT_RATE * tests.observed
    )
    return (can_warn & is_clear & is_large) | (has_strays & has_many_strays & ~(is_fitted & is_fit))


def _fit_fails_alike(tests: pd.DataFrame) -> pd.Series:
    """Return whether a model's own fit fails the same test on the same years, with a `ratio` within 1.25 of its own."""
    of_fits = tests[tests.kind.isin(_KINDS_OF_FIT) & (tests.result == "failed")]
    ratio_of_fit = dict(zip(zip(of_fits.model, of_fits.period, of_fits.test, strict=True), of_fits.ratio, strict=True))
    keys = zip(tests.fit, tests.period, tests.test, strict=True)
    fits_ratio = pd.Series([ratio_of_fit.get(key, np.nan) for key in keys], tests.index)
    is_alike = tests.ratio.between(fits_ratio / _MOST_RATIO, fits_ratio * _MOST_RATIO)
    return is_alike & (tests.kind != "interface")


def model_in_words(kind: str, model: str) -> str:
    """Return what to call a model in a sentence."""
    return _KINDS_OF_MODEL[kind].format(model)


def main_models_first(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table of the evaluation with the whole region first, and single zones last."""
    return table.sort_values("kind", key=lambda kind: kind.map(list(_KINDS_OF_MODEL).index), kind="stable")


def failure_warnings(tests: pd.DataFrame) -> list[Message]:
    """Return one warning for all the failures that may have one cause. A whole model leads, before any zone."""
    is_own_doing = ~tests.kind.isin(_KINDS_OF_FIT) & ~_fit_fails_alike(tests)
    failed = tests.assign(is_own_doing=is_own_doing)[tests.is_warning]
    failed = failed.sort_values("kind", key=lambda kind: kind == "zone", kind="stable")
    alike: dict[str, list[pd.Series]] = {}
    for _, row in failed.iterrows():
        alike.setdefault(_kind_of_failure(row), []).append(row)

    warnings = []
    for kind, (first, *others) in alike.items():
        years = "over the complete periods"
        if first.period == "held_out":
            years = f"from {first.learn_end:g} on, when it is made from the years before"
        p_value = f" (p {p_in_words(first.p_value)})" if first.count_without_rate == 0 else ""
        model = model_in_words(first.kind, first.model)
        text = f"{model} fails {_TESTS[first.test]} {years}{p_value}: {first.detail}. {_advice(first)}"
        names = list(dict.fromkeys(model_in_words(row.kind, row.model) for row in [first, *others]))[1:]
        if names:
            text += f". Such a test also fails, one way or the other, for {some(names, 6)}"
        warnings.append(Message(kind, text, first.model, lead=""))
    return warnings


def _kind_of_failure(row: pd.Series) -> str:
    if row.test == "spatial" and row.kind == "grid":
        return "grid_misses_later_events"
    if row.test == "spatial":
        return "later_shares_differ"
    if row.test == "magnitude" and row.count_without_rate > 0:
        return "magnitude_without_rate"
    if row.is_own_doing:
        return f"{row.kind}_misses_history"
    return "later_b_differs" if row.test == "magnitude" else "later_rate_differs"


def p_in_words(p_value: float) -> str:
    """Return a p-value with its sign.

    >>> p_in_words(0.0123), p_in_words(1e-9)
    ('= 0.012', '< 0.0001')
    """
    return f"= {p_value:.2g}" if p_value >= 1e-4 else "< 0.0001"


def _advice(row: pd.Series) -> str:
    if row.test == "spatial":
        has_many_strays = row.count_without_rate >= _MOST_SHARE_WITHOUT_RATE * row.observed
        if row.kind != "grid":
            return _ADVICE["spatial", "zones"]
        return _ADVICE["spatial", "none" if has_many_strays else "cells"]
    if row.test == "magnitude" and row.count_without_rate > 0:
        return _ADVICE["magnitude", "none"]
    has_more = np.isnan(row.ratio) or row.ratio > 1
    if row.is_own_doing:
        return _ADVICE_BEYOND_THE_FIT[row.kind].format("low" if has_more else "high")
    return _ADVICE[row.test, "more" if has_more else "fewer"]


def summary_line(tests: pd.DataFrame, level: float) -> str:
    """Return the line for the run's summary."""
    independent = tests[tests.is_independent & tests.p_value.notna()]
    if independent.empty:
        reasons = tests.detail[tests.period == "held_out"]
        return f"Against history: no test is independent of the fit{'' if reasons.empty else f' ({reasons.iloc[0]})'}"
    passed = int((independent.result == "passed").sum())
    of_all = f"{passed:,} of {counted(len(independent), 'test')}"
    line = f"Against history: on events that it has not seen, the model passes {of_all} at the {level * 100:g}% level"
    if passed < len(independent) and not tests.is_warning.any():
        line += "; no failure is both large and beyond chance"
    for row in tests[(tests.test == "fault_number") & (tests.result == "failed")].itertuples():
        line += f". Over all the years, {row.detail} (p {p_in_words(row.p_value)})"
    return line
