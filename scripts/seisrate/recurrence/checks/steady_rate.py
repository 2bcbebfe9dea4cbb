"""Whether a fit's mainshocks come at a steady rate and independently, as Weichert's method assumes."""

import numpy as np
from scipy import special

from seisrate.arrays import Array
from seisrate.recurrence.checks.outcome import SIGNIFICANCE, Check
from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.completeness.gaps import observed_years
from seisrate.recurrence.completeness.history import MainshockHistory, as_poisson_counts
from seisrate.wording import counted

_LEAST_EVENTS = 20
_EVENTS_PER_INTERVAL = 5
_MOST_INTERVALS = 200


def check_times(history: MainshockHistory, bins: Bins, counts_all_events: bool = False) -> list[Check]:
    """Test the times of the mainshocks in the period in which every bin is complete.

    They are weighed by N*, since plain counts fall as magnitudes become more exact. A fit that
    `counts_all_events` is tested on its mainshocks too, each of which stands for a cluster.
    """
    start = bins.start_years.max()
    chosen = np.flatnonzero(history.years >= start)
    if len(chosen) < _LEAST_EVENTS:
        return [Check("poisson_in_time", f"{counted(len(chosen), 'event')}, and {_LEAST_EVENTS} are needed to test")]
    chosen = chosen[np.argsort(history.years[chosen], kind="stable")]
    share_elapsed = observed_years(start, history.years[chosen], bins.gaps) / bins.years.min()
    weight = as_poisson_counts(history.weight[chosen])
    return [
        _check_steady_rate(share_elapsed, weight, start, "rate of its mainshocks" if counts_all_events else "rate"),
        _check_dispersion(share_elapsed, weight, start, counts_all_events),
    ]


def _check_steady_rate(share_elapsed: Array, weight: Array, start: float, what: str) -> Check:
    """Test by Kolmogorov's method that the sorted times, scaled from 0 to 1, are uniform.

    The statistic D is the largest gap between the share of the events so far and the share of the time so far. For
    n events, D (√n + 0.12 + 0.11 / √n) closely follows Kolmogorov's limiting distribution.
    """
    count = weight.sum()
    # The share of the events jumps at each. The gap is that to the middle of the jump, plus half the jump.
    half_jump = weight / count / 2
    middle_of_jump = weight.cumsum() / count - half_jump
    largest_gap = float((np.abs(share_elapsed - middle_of_jump) + half_jump).max())
    p_value = float(special.kolmogorov(largest_gap * (np.sqrt(count) + 0.12 + 0.11 / np.sqrt(count))))
    is_warning = p_value < SIGNIFICANCE

    verdict = "is not steady" if is_warning else "looks steady"
    detail = f"the {what} since {start:g} {verdict} (p = {p_value:.2g})"
    if is_warning:
        worst = np.abs(share_elapsed - middle_of_jump).argmax()
        detail += (
            f". The first {share_elapsed[worst]:.0%} of those years hold {middle_of_jump[worst]:.0%} of the events, "
            "weighted by N*, and the two shares should agree. The fitted rate is a mean over unlike times, and is too "
            "low if events were missed. Look in the cumulative counts for a gap or a change of magnitude scale, and "
            "set `gaps` or later starts"
        )
    return Check("steady_rate", detail, statistic=largest_gap, p_value=p_value, is_warning=is_warning)


def _check_dispersion(share_elapsed: Array, weight: Array, start: float, counts_all_events: bool) -> Check:
    """Test that the counts in k equal intervals scatter no more than Poisson counts do.

    The statistic is their variance over their mean, which is near 1 for a Poisson process and more if aftershocks
    remain. It is taken that (k − 1) times this ratio follows χ² with k − 1 degrees of freedom.
    """
    interval_count = min(len(share_elapsed) // _EVENTS_PER_INTERVAL, _MOST_INTERVALS)
    interval = (share_elapsed * interval_count).astype(int)
    counts = np.bincount(interval, weights=weight, minlength=interval_count)
    ratio = float(counts.var(ddof=1) / counts.mean())
    degrees_of_freedom = interval_count - 1
    p_value = float(special.chdtrc(degrees_of_freedom, ratio * degrees_of_freedom))
    is_warning = p_value < SIGNIFICANCE

    verdict = "are more clustered than Poisson" if is_warning else "look Poisson"
    detail = f"the mainshocks since {start:g} {verdict} (variance {ratio:.2f} times the mean, p = {p_value:.2g})"
    if is_warning and counts_all_events:
        detail += (
            ". The fit takes their clusters for independent, so its intervals are too narrow. Decluster with wider "
            "`windows`, which leaves its rates as they are"
        )
    elif is_warning:
        detail += (
            ". Independent events would give a variance equal to the mean. If aftershocks remain the rates are too "
            "high, and in any case their intervals are too narrow. Compare other `windows` in the sensitivity table"
        )
    return Check("poisson_in_time", detail, statistic=ratio, p_value=p_value, is_warning=is_warning)
