"""Whether the counts in a fit's bins follow Gutenberg-Richter."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.recurrence.checks.outcome import SIGNIFICANCE, Check

_FEW_STEPS = 10
"""With more steps than this to a bin, one more or less changes its count by under a tenth."""

_LEAST_EXPECTED = 5
"""The deviance follows χ² only if each pool of bins expects about this many events."""
_TINY_COUNT = 1e-9


@dataclass(frozen=True)
class BinComparison:
    """Each bin's Σ N* beside what the fit expects there."""

    m_low: Array
    n_star: Array
    expected_n_star: Array
    mean_n_star: Array
    """Σ N* divided by this is taken as a Poisson count."""

    @property
    def observed_count(self) -> Array:
        """Σ N*, in events."""
        return self.n_star / self.mean_n_star

    @property
    def expected_count(self) -> Array:
        """The fit's prediction, in events."""
        return self.expected_n_star / self.mean_n_star

    @property
    def z_score(self) -> Array:
        """The count's departure in standard deviations: (observed − expected) / √expected."""
        return (self.observed_count - self.expected_count) / np.sqrt(self.expected_count)

    @property
    def p_value(self) -> Array:
        """Twice the smaller of the two Poisson tails, P(count ≥ observed) and P(count ≤ observed)."""
        observed = self.observed_count
        expected = self.expected_count
        # The incomplete gamma functions give these tails, and also for a count that is not whole.
        at_least = np.where(observed > 0, special.gammainc(np.maximum(observed, _TINY_COUNT), expected), 1)
        at_most = special.gammaincc(observed + 1, expected)
        return np.minimum(1, 2 * np.minimum(at_least, at_most))


def compare_bins(m_low: Array, count: Array, n_star: Array, expected: Array) -> BinComparison:
    """Return the comparison of one fit's bins, from those columns of the table `bins`.

    A bin without an event of its own takes the mean N* of the whole fit.
    """
    mean_in_fit = n_star.sum() / max(count.sum(), 1)
    mean_n_star = np.where(count > 0, n_star / np.maximum(count, 1), mean_in_fit)
    return BinComparison(m_low, n_star, expected, mean_n_star)


def allow_for_clusters(comparison: BinComparison, bin_number: Array, cluster_id: pd.Series) -> BinComparison:
    """Return the comparison for counts that hold dependent events, given each counted event's bin and cluster.

    If cluster c has n_c events in a bin, that bin's count has the variance Σ n_c², and not Σ n_c. It is divided by the
    ratio of the two, and then scatters as a Poisson count does. The bins rise and fall together, which the fitted
    rate takes up, so the test errs towards agreement.
    """
    sizes = pd.DataFrame({"bin": bin_number, "cluster": cluster_id.to_numpy()}).value_counts(sort=False)
    its_bin = sizes.index.get_level_values("bin").to_numpy()
    bin_count = len(comparison.m_low)
    variance = np.bincount(its_bin, weights=sizes**2, minlength=bin_count)
    count = np.bincount(its_bin, weights=sizes, minlength=bin_count)
    dispersion = np.divide(variance, count, out=np.ones(bin_count), where=count > 0)
    return replace(comparison, mean_n_star=comparison.mean_n_star * dispersion)


def check_goodness_of_fit(comparison: BinComparison, fitted_parameters: int) -> Check:
    """Test all the bins together, by the Poisson deviance of their counts n from the expected counts μ.

        deviance = 2 Σ (n ln(n / μ) − n + μ)

    The sum is over pools of bins. If the model holds it follows χ², with as many degrees of freedom as there are
    pools, less `fitted_parameters`: 2 for the rate and b, or 1 if b was fixed.

    Counts of 20 and 0 where 10 and 10 were expected give 2 × 20 ln 2:

    >>> counts = np.array([20, 0])
    >>> comparison = compare_bins(m_low=np.array([3, 4]), count=counts, n_star=counts, expected=np.array([10, 10]))
    >>> round(check_goodness_of_fit(comparison, fitted_parameters=1).statistic, 2)
    27.73
    """
    pool = _pool_from_top(comparison.expected_count)
    observed = np.bincount(pool, weights=comparison.observed_count)
    expected = np.bincount(pool, weights=comparison.expected_count)
    degrees_of_freedom = len(expected) - fitted_parameters
    if degrees_of_freedom <= 0:
        return Check("goodness_of_fit", "too few events above the first bins to test")

    deviance = 2 * float((special.xlogy(observed, observed / expected) - observed + expected).sum())
    p_value = float(special.chdtrc(degrees_of_freedom, max(deviance, 0)))
    is_warning = p_value < SIGNIFICANCE

    verdict = "depart from" if is_warning else "agree with"
    worst = comparison.p_value.argmin()
    detail = (
        f"the counts {verdict} Gutenberg-Richter (p = {p_value:.2g}). The bin from M {comparison.m_low[worst]:g} is "
        f"furthest: its events add up to {comparison.n_star[worst]:.1f}, where the fitted line expects "
        f"{comparison.expected_n_star[worst]:.1f}"
    )
    if is_warning:
        direction = "low" if comparison.z_score[worst] > 0 else "high"
        detail += (
            f". If that bin is right, the fitted rate is too {direction} at its size. Check `completeness` and the "
            "magnitude relations there, or start the bins higher"
        )
    return Check("goodness_of_fit", detail, statistic=deviance, p_value=p_value, is_warning=is_warning)


def blame_uneven_rounding(check: Check, rounding: Array, edges: Array) -> Check:
    """Add the likely cause to a failed test, if the magnitudes' steps do not go evenly into the bins.

    A conversion changes the step of rounded magnitudes. Some bins then catch one step more than their neighbours.
    """
    if not check.is_warning or len(rounding) == 0:
        return check
    steps_per_bin = np.diff(edges).min() / np.maximum(rounding, 1e-9)
    is_uneven = (steps_per_bin < _FEW_STEPS) & (np.abs(steps_per_bin - steps_per_bin.round()) > 0.01)
    if is_uneven.mean() < 0.5:
        return check
    cause = (
        f". The magnitudes come in steps of {np.median(rounding[is_uneven]):.3g}, which fall unevenly into the bins, "
        "and `rounding: spread` mends that"
    )
    return replace(check, detail=check.detail + cause)


def _pool_from_top(expected_count: Array) -> Array:
    """Return each bin's pool. From the top down, a pool closes once it expects 5 events. The lowest may expect fewer.

    >>> _pool_from_top(np.array([40, 12, 4, 1.2, 0.4]))
    array([2, 1, 0, 0, 0])
    """
    pool = np.zeros(len(expected_count), int)
    open_pool = 0
    expected_in_pool = 0.0
    for bin_number in reversed(range(len(expected_count))):
        pool[bin_number] = open_pool
        expected_in_pool += expected_count[bin_number]
        if expected_in_pool >= _LEAST_EXPECTED:
            open_pool += 1
            expected_in_pool = 0.0
    return pool
