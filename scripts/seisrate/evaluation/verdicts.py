"""The number and magnitude tests of one comparison, each as a row of the table `model_tests`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.evaluation.comparison import CountComparison, from_the_top
from seisrate.evaluation.csep import CountDistribution, likelihood_test, number_test
from seisrate.wording import some

NO_EVENT = "no event was counted in these years"
CLUSTERED = "it does not apply: it takes the events for independent, and the fit counts dependent ones too"

_MOST_NAMED = 500
"""More might not fit into a cell of the workbook."""
_CLEAR_DEVIANCE = 9.0
"""Three standard deviations."""


@dataclass(frozen=True)
class TrialVerdict:
    """One test of one model. The table says what the fields mean."""

    test: str
    detail: str
    p_value: float = np.nan
    log_likelihood: float = np.nan
    ratio: float = np.nan
    count_without_rate: float = 0.0
    events_without_rate: str | None = None
    p_value_of_rest: float = np.nan
    """If some events fell where the model has no rate, the p-value of the others."""


def number_verdict(comparison: CountComparison, above: CountDistribution) -> TrialVerdict:
    """Test the number of events, given what the model predicts at or above each bin."""
    observed = float(comparison.observed.sum())
    expected = float(comparison.expected.sum())
    if observed == 0 and expected == 0:
        return TrialVerdict("number", "it has no rate, and no event was counted")
    detail = f"{events_in_words(observed)} of M ≥ {comparison.edges[0]:g} came, where it expects {amount(expected)}"
    if expected == 0:
        return TrialVerdict("number", detail, p_value=0.0, count_without_rate=observed)
    return TrialVerdict("number", detail, number_test(observed, above).p_value, ratio=observed / expected)


def fault_number_verdict(comparison: CountComparison, above: CountDistribution) -> TrialVerdict:
    """Test the number of events at or above a magnitude where the faults give most of those that are expected.

    The small earthquakes rule the other tests, and a fit was made from them. The faults' rates were not, so all the
    years are evidence on these. The model alone chooses the magnitude: that at which the faults' count stands furthest
    above the Poisson scatter of the whole, by its ratio to √expected.
    """
    expected = from_the_top(comparison.expected)
    on_faults = from_the_top(comparison.on_faults)
    mostly_faults = np.flatnonzero(on_faults > expected / 2)
    if len(mostly_faults) == 0:
        return TrialVerdict("fault_number", "the faults give under half of the earthquakes at every magnitude")
    first = mostly_faults[np.argmax(on_faults[mostly_faults] / np.sqrt(expected[mostly_faults]))]
    observed = float(from_the_top(comparison.observed)[first])
    predicted = CountDistribution(above.mean[:, first:], above.variance[:, first:])
    detail = (
        f"{events_in_words(observed)} of M ≥ {comparison.edges[first]:g} came, where it expects "
        f"{amount(expected[first])}, mostly on faults"
    )
    return TrialVerdict(
        "fault_number", detail, number_test(observed, predicted).p_value, ratio=observed / expected[first]
    )


def magnitude_verdict(
    comparison: CountComparison, catalog: pd.DataFrame, rng: np.random.Generator, is_exact: bool
) -> TrialVerdict:
    """Test how the events divide among the bins. Unless the model `is_exact`, its versions are allowed for."""
    observed = comparison.observed
    expected = comparison.expected
    if not observed.any():
        return TrialVerdict("magnitude", NO_EVENT)
    if len(expected) == 1:
        return TrialVerdict("magnitude", "there is only one bin, or the zones' bins have no edge in common")

    with_rate = np.where(expected > 0, observed, 0)
    rest = TrialVerdict("magnitude", "")
    if with_rate.any():
        has_rate = comparison.versions[:, expected > 0].any(axis=1)
        versions = None if is_exact or not has_rate.any() else comparison.versions[has_rate]
        result = likelihood_test(with_rate, expected, rng, versions)
        detail, ratio = _largest_departure(comparison.edges, with_rate, expected)
        rest = TrialVerdict("magnitude", detail, result.p_value, result.log_likelihood, ratio)
    is_stray = expected[comparison.bin_number] == 0
    return with_strays(rest, comparison.rows.event[is_stray], catalog, "at a magnitude")


def with_strays(rest: TrialVerdict, strays: Array, catalog: pd.DataFrame, where: str) -> TrialVerdict:
    """Return the outcome of a test, given that of the `rest` of the events. One that had no rate fails it."""
    if len(strays) == 0:
        return rest
    events = catalog.take(np.unique(strays)).sort_values("magnitude", ascending=False, kind="stable")
    names = [f"{event.event_id} (M {event.magnitude:g})" for event in events.itertuples()]
    detail = f"{events_in_words(len(names))} came {where} that has no rate: {some(names, 3)}"
    if rest.detail:
        detail += f". Of the others, {rest.detail}"
    return TrialVerdict(rest.test, detail, 0.0, -np.inf, rest.ratio, len(names), some(names, _MOST_NAMED), rest.p_value)


def _largest_departure(edges: Array, observed: Array, expected: Array) -> tuple[str, float]:
    """Return where the count at or above a magnitude is furthest from its share of the events, and by what ratio."""
    observed_above = from_the_top(observed)
    expected_above = from_the_top(expected) * observed.sum() / expected.sum()
    worst = furthest(observed_above[1:], expected_above[1:]) + 1
    if expected_above[worst] == 0:
        return "it has a rate in only one bin", 1.0
    detail = (
        f"{amount(observed_above[worst])} of the {events_in_words(observed.sum())} reached M {edges[worst]:g}, where "
        f"it expects {amount(expected_above[worst])} of so many"
    )
    return detail, observed_above[worst] / expected_above[worst]


def furthest(observed: Array, expected: Array) -> int:
    """Return which count departs most: by its ratio among those that clearly depart, or else by its deviance."""
    deviance = 2 * special.kl_div(observed, expected)
    is_clear = deviance > _CLEAR_DEVIANCE
    if not is_clear.any():
        return int(deviance.argmax())
    ln_ratio = np.log((observed + 0.5) / (expected + 0.5))
    return int((np.abs(ln_ratio) * is_clear).argmax())


def amount(count: float) -> str:
    """Return a count that need not be whole.

    >>> amount(1204.3), amount(12.34), amount(3.0), amount(0.0123)
    ('1,204', '12.3', '3', '0.012')
    """
    if count >= 100:
        return f"{count:,.0f}"
    return f"{round(count, 1):g}" if count >= 1 else f"{count:.2g}"


def events_in_words(count: float) -> str:
    """Return such a count with its noun."""
    return "1 event" if amount(count) == "1" else f"{amount(count)} events"
