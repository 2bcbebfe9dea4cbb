"""The threshold between clustered and background events, from two Gaussians fitted to log10 η."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.errors import InputError

_LEAST_GAIN = 1e-10
_MOST_ROUNDS = 20_000
_LEAST_EVENTS = 10
_LEAST_SIGMA = 0.01
_SAME_VALUE = 0.002
"""Values this close are taken together at their mean, which makes a large catalog no slower than a small one."""
_HISTOGRAM_STEP = 0.2
_ASK = "Give `log_threshold`, such as -5"


@dataclass(frozen=True)
class Mixture:
    """Two Gaussians. The first is that of the clustered events."""

    mean: Array
    sigma: Array
    weight: Array

    def densities(self, log_eta: Array) -> Array:
        """Return each Gaussian's density times its weight, in two columns."""
        z = (log_eta[:, None] - self.mean) / self.sigma
        return self.weight / (self.sigma * np.sqrt(2 * np.pi)) * np.exp(-(z**2) / 2)

    def has_two_peaks(self) -> bool:
        """Return whether their sum dips between the means. Two Gaussians also fit one skewed peak."""
        total = self.densities(np.linspace(self.mean[0], self.mean[1], 1001)).sum(axis=1)
        has_fallen = total < np.maximum.accumulate(total)
        return bool((has_fallen[:-1] & (np.diff(total) > 0)).any())

    def threshold(self) -> float:
        """Return where the weighted densities cross between the means."""
        between = np.linspace(self.mean[0], self.mean[1], 10_001)
        clustered, background = self.densities(between).T
        excess = clustered - background
        if excess[0] <= 0 or excess[-1] >= 0:
            raise InputError(f"the nearest-neighbour distances do not part into two groups. {_ASK}.")
        after = int(np.argmax(excess < 0))
        return float(np.interp(0, excess[[after, after - 1]], between[[after, after - 1]]))


def fit_mixture(log_eta: Array) -> Mixture:
    """Fit two Gaussians by expectation and maximisation.

    They start at the quartiles, with the sample's σ and equal weights, and stop when the mean log-likelihood gains
    under 1e-10.
    """
    log_eta = log_eta[np.isfinite(log_eta)]
    if len(log_eta) < _LEAST_EVENTS or np.ptp(log_eta) < _LEAST_SIGMA:
        raise InputError(f"{len(log_eta)} nearest-neighbour distances are too few to fit a threshold to. {_ASK}.")
    _, group, count = np.unique(np.floor(log_eta / _SAME_VALUE), return_inverse=True, return_counts=True)
    value = np.bincount(group, weights=log_eta) / count

    mixture = Mixture(np.quantile(log_eta, [0.25, 0.75]), np.full(2, log_eta.std()), np.full(2, 0.5))
    log_likelihood = -np.inf
    for _ in range(_MOST_ROUNDS):
        densities = mixture.densities(value) + 1e-300
        total = densities.sum(axis=1)
        earlier, log_likelihood = log_likelihood, np.average(np.log(total), weights=count)
        if log_likelihood - earlier < _LEAST_GAIN:
            break
        members = count[:, None] * densities / total[:, None]
        size = members.sum(axis=0)
        mean = value @ members / size
        sigma = np.sqrt((members * (value[:, None] - mean) ** 2).sum(axis=0) / size)
        mixture = Mixture(mean, np.maximum(sigma, _LEAST_SIGMA), size / size.sum())
    order = np.argsort(mixture.mean)
    return Mixture(mixture.mean[order], mixture.sigma[order], mixture.weight[order])


def histogram(log_eta: Array, threshold: float, mixture: Mixture | None) -> pd.DataFrame:
    """Return the counts of log10 η in steps of 0.2, with those that the two Gaussians give if they were fitted."""
    log_eta = log_eta[np.isfinite(log_eta)]
    steps = np.floor(log_eta / _HISTOGRAM_STEP).astype(int)
    lowest = steps.min() if len(steps) else 0
    counts = np.bincount(steps - lowest)
    middles = (lowest + np.arange(len(counts)) + 0.5) * _HISTOGRAM_STEP
    expected = np.full((len(counts), 2), np.nan)
    if mixture is not None:
        expected = mixture.densities(middles) * _HISTOGRAM_STEP * len(log_eta)
    columns = {"log_eta": middles.round(6), "count": counts, "log_threshold": threshold}
    return pd.DataFrame(columns | {"clustered": expected[:, 0], "background": expected[:, 1]})
