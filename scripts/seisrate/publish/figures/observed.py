"""The observed rate at or above a magnitude, of one fit or of several zones together."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import special

_ONE_SIGMA_TAIL = 0.158655
_LEAST_SHARED_EDGES = 3
_STEP = 0.5


def observed_above(fits: pd.DataFrame, bins: pd.DataFrame) -> pd.DataFrame:
    """Return the `count` and the `rate`, Σ N* / years, at or above each `magnitude`, for some rows of `fits`.

    The magnitudes are the edges that all the fits have. If those are too few they are half a unit apart, and a bin
    that one of them cuts is shared out by its fit's b. Those rows have `is_cut`.
    """
    fits = fits[fits.annual_rate > 0]
    bins = bins.merge(fits[["fit", "b_value"]], on="fit").round({"m_low": 6, "m_high": 6})
    fits_by_edge = bins.groupby("m_low").fit.nunique()
    magnitudes = fits_by_edge.index[fits_by_edge == len(fits)].to_numpy()
    if len(fits) > 1 and len(magnitudes) < _LEAST_SHARED_EDGES:
        magnitudes = np.arange(fits.m_min.max(), bins.m_high.max(), _STEP).round(6)

    rows = []
    for magnitude in magnitudes:
        cut = np.clip(magnitude, bins.m_low, bins.m_high)
        above_cut, above_low, above_high = (10 ** (-bins.b_value * edge) for edge in (cut, bins.m_low, bins.m_high))
        share = (above_cut - above_high) / (above_low - above_high)
        is_cut = ((cut > bins.m_low) & (cut < bins.m_high)).any()
        rows.append((magnitude, (share * bins["count"]).sum(), (share * bins.n_star / bins.years).sum(), is_cut))
    observed = pd.DataFrame(rows, columns=["magnitude", "count", "rate", "is_cut"])
    return observed[(observed["count"] >= 1) & (observed.rate > 0)]


def draw_observed(axes: Axes, observed: pd.DataFrame, colour: str, label: str | None = None, zorder: float = 3) -> None:
    """Draw the rates with the one-sigma Poisson limits of their counts, after Weichert (1980)."""
    if observed.empty:
        return
    count = observed["count"]
    low = observed.rate * special.gammaincinv(count, _ONE_SIGMA_TAIL) / count
    high = observed.rate * special.gammaincinv(count + 1, 1 - _ONE_SIGMA_TAIL) / count
    errors = [observed.rate - low, high - observed.rate]
    axes.errorbar(
        observed.magnitude,
        observed.rate,
        errors,
        fmt="o",
        markersize=3.5,
        color=colour,
        linewidth=0.8,
        label=label,
        zorder=zorder,
    )


def cut_bins_sentence(observed: pd.DataFrame) -> str:
    """Return a sentence for a caption, with a space before it, if the points rest on bins that were shared out."""
    return " The zones' bins differ, so a bin that a point cuts is shared out by b." if observed.is_cut.any() else ""
