"""One simulated forecast and its events, for pyCSEP and for us."""

import numpy as np

VARIANCE = 150.0


def forecast_and_counts():
    """Twelve by ten cells and six bins. The events have a lower b than the forecast, and are more even."""
    east, north = (each.ravel() for each in np.meshgrid(np.arange(12), np.arange(10)))
    pattern = 0.05 + np.exp(-((east - 4) ** 2 + (north - 5) ** 2) / 8)
    bins = 10 ** (-0.5 * np.arange(6))
    expected = 50 * np.outer(pattern / pattern.sum(), bins / bins.sum())
    truth = np.outer(pattern**0.6, bins**0.8).ravel()
    levels = (0.5 + np.arange(63) * 0.6180339887) % 1
    observed = np.bincount(np.searchsorted(truth.cumsum() / truth.sum(), levels), minlength=len(truth))
    return east, north, expected, observed.reshape(expected.shape)
