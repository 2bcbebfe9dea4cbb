"""The spatial test over an entry's zones.

On the fitted years it is CSEP's, with a zone for a cell. On later years CSEP's would take each zone's learned rate for
exact, and a zone without earlier events for one that can have none. So it is made conditional on each zone's total.
If the zones keep their shares of the rate, then of a zone's n events the number that are later is

    binomial(n, f),    with f / (1 − f) = θ × (events expected later) / (events expected earlier).

θ is the same for all zones, and is fitted, so a change in the whole rate is left to the number test. The statistic is
the log likelihood of the counts less that of a perfect fit. Simulated counts give its p-value.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.evaluation.comparison import CountComparison
from seisrate.evaluation.csep import likelihood_test, share_as_low
from seisrate.evaluation.forecasts import LearnedFit, in_bins
from seisrate.evaluation.verdicts import NO_EVENT, TrialVerdict, amount, events_in_words, furthest
from seisrate.recurrence.fitting.weichert import share_above

_ONE_ZONE = "only one zone has events"
_SCALING_STEPS = 12


def fitted_zones_verdict(
    names: Sequence[str], zones: Sequence[CountComparison], rng: np.random.Generator
) -> TrialVerdict:
    """Test the zones' counts against the rates that were fitted to them."""
    observed = np.array([zone.observed.sum() for zone in zones])
    expected = np.array([zone.expected.sum() for zone in zones])
    if np.count_nonzero(observed) < 2:
        return TrialVerdict("spatial", _ONE_ZONE if observed.any() else NO_EVENT)
    result = likelihood_test(observed, expected, rng)
    detail, ratio = _largest_departure(names, observed, expected * observed.sum() / expected.sum())
    return TrialVerdict("spatial", detail, result.p_value, result.log_likelihood, ratio)


def later_zones_verdict(fits: Sequence[LearnedFit], learn_end: float, rng: np.random.Generator) -> TrialVerdict:
    """Test whether the later events divide among the zones as the earlier ones did. The fits are of all the years."""
    names = []
    rows = []
    for fit in fits:
        periods = [fit.observed.before(learn_end), fit.observed.since(learn_end)]
        if fit.row.annual_rate > 0 and periods[1].bins.years.any():
            shares = in_bins(share_above(fit.observed.bins.edges, fit.row.b_value, fit.row.m_min, fit.row.m_max))
            exposure_before, exposure_since = (shares @ period.events_per_rate for period in periods)
            names.append(fit.observed.fit.name)
            rows.append([*(round(period.rows.share.sum()) for period in periods), exposure_since / exposure_before])
    if len(rows) < 2:
        return TrialVerdict("spatial", _ONE_ZONE)
    earlier, later, odds = np.transpose(rows)
    if not later.any() or not earlier.any():
        return TrialVerdict("spatial", NO_EVENT)
    total = (earlier + later).astype(int)

    later_share = _later_shares(later, total, odds)
    statistic = float(_log_likelihood_ratio(later, total, odds))

    def simulate(count: int) -> Array:
        return _log_likelihood_ratio(rng.binomial(total, later_share, (count, len(total))), total, odds)

    p_value, _ = share_as_low(statistic, simulate, numbers_each=len(total))
    # Half an event stands for a zone that had none before.
    learned = np.maximum(earlier, 0.5) * odds
    worst = furthest(later, total * later_share)
    expected = learned[worst] * later.sum() / learned.sum()
    detail, ratio = _largest_departure([names[worst]], later[[worst]], np.array([expected]))
    return TrialVerdict("spatial", detail, p_value, statistic, ratio)


def _later_shares(later: Array, total: Array, odds: Array) -> Array:
    """Return each zone's f, at the θ that expects as many later events as there are. It is found by rescaling."""
    later_count = later.sum(axis=-1, keepdims=True).clip(0.5, total.sum() - 0.5)
    wanted_odds = later_count / (total.sum() - later_count)
    theta = np.ones(later_count.shape)
    for _ in range(_SCALING_STEPS):
        expected = (total * theta * odds / (1 + theta * odds)).sum(axis=-1, keepdims=True)
        theta *= wanted_odds * (total.sum() - expected) / expected
    return theta * odds / (1 + theta * odds)


def _log_likelihood_ratio(later: Array, total: Array, odds: Array) -> Array:
    expected = total * _later_shares(later, total, odds)
    return -(special.rel_entr(later, expected) + special.rel_entr(total - later, total - expected)).sum(axis=-1)


def _largest_departure(names: Sequence[str], observed: Array, expected: Array) -> tuple[str, float]:
    with_rate = np.flatnonzero(expected)
    worst = with_rate[furthest(observed[with_rate], expected[with_rate])]
    detail = (
        f"{names[worst]} departs most, with {events_in_words(observed[worst])} where its share is "
        f"{amount(expected[worst])}"
    )
    return detail, observed[worst] / expected[worst]
