"""`seisrate.fit_weichert`, and the fit that it returns."""

import html
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, overload

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.earth.time_arrays import ticks
from seisrate.errors import InputError
from seisrate.interface.fit_keywords import (
    Completeness,
    RegionKeys,
    about_the_fit,
    as_catalog,
    parse_fit,
    stated_convention,
)
from seisrate.interface.input_warnings import warnings_about_convention, warnings_about_counts, warnings_about_events
from seisrate.interface.keywords import When, parse_keywords, warn
from seisrate.messages import Message
from seisrate.recurrence.checks.cross_checks import largest_counted
from seisrate.recurrence.checks.m_max import Largest
from seisrate.recurrence.completeness.bins import bins_of_fits
from seisrate.recurrence.completeness.history import history_of
from seisrate.recurrence.completeness.periods import BORROWED, mark_complete
from seisrate.recurrence.events import EventArrays
from seisrate.recurrence.fitting.rates import fit_recurrence, fits_with_rate_near_m5, n_star_b_warnings, quoted_b_sigma
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.recurrence.fitting.weights import weigh_events
from seisrate.study.base import Period
from seisrate.study.catalog import Convention, Rounding
from seisrate.wording import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RecurrenceFit:
    """A Gutenberg-Richter distribution fitted by `fit_weichert`. docs/tables.md describes `bins` and `rates`."""

    b_value: float
    b_sigma: float
    """Weichert's standard error of b or one that allows for the clusters of `all_events` and for estimated years."""
    bins: pd.DataFrame
    """One row for each magnitude bin: its years, its count, its Σ N*, and the Σ N* that the fit expects."""
    rates: pd.DataFrame
    """The annual rate at or above every 0.1 of magnitude, with its 90% interval."""

    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame],
        correction: str,
        largest: Largest,
        mainshocks: EventArrays,
        all_times: Array,
    ):
        n_star = tables["n_star"]
        self._counted = n_star.n_star.groupby(n_star.event_id.astype(int)).sum()
        """The N* of each counted event, by its row."""
        self._all_times = all_times
        self._largest_counted = largest
        self._mainshocks = mainshocks
        self._fit = tables["fits"].iloc[0]
        self._headline = fits_with_rate_near_m5(tables["fits"], tables["rates"])
        self._correction = correction
        self.b_value = float(self._fit.b_value)
        self.b_sigma = float(quoted_b_sigma(self._fit))
        self.bins = tables["bins"].drop(columns="fit")
        self.rates = tables["rates"].drop(columns="fit")

    @overload
    def rate_above(self, magnitude: float) -> float: ...

    @overload
    def rate_above(self, magnitude: Sequence[float] | Array) -> Array: ...

    def rate_above(self, magnitude: float | Sequence[float] | Array) -> float | Array:
        """Return the annual rate of earthquakes of this magnitude or more.

        It is 0 from `m_max` up. Below the first bin the fitted line is carried on, beyond the data.
        """
        try:
            magnitudes = np.asarray(magnitude, float)
        except (TypeError, ValueError):
            raise InputError(f"magnitude: should be a number, or several, not {magnitude!r}.") from None
        rate = self._fit.annual_rate * share_above(magnitudes, self.b_value, self._fit.m_min, self._fit.m_max)
        return float(rate) if magnitudes.ndim == 0 else rate

    def plot(self) -> "Figure":
        """Return the figure of observed and fitted rates that the report has. A notebook shows it."""
        from seisrate.publish.figures.recurrence import recurrence_figure
        from seisrate.publish.figures.style import look

        with look():
            return recurrence_figure(self._fit, self.bins, self.rates)

    def _summary(self) -> list[str]:
        kind = ", dependent ones too" if self._fit.events == "all" else ""
        lines = [
            f"Weichert fit to {self._fit['count']:,} events{kind}, {self._correction}",
            f"b = {self.b_value:.4f} ± {self.b_sigma:.4f}",
        ]
        for row in self._headline.itertuples():
            interval = f"{figures(row.annual_rate_low)} to {figures(row.annual_rate_high)}"
            lines.append(f"M ≥ {row.magnitude:g}: {figures(row.annual_rate, 4)} a year (90%: {interval})")
        return lines

    def _shown_bins(self) -> pd.DataFrame:
        return self.bins.drop(columns="events").round(2)

    def __repr__(self) -> str:
        return "\n".join([*self._summary(), self._shown_bins().to_string(index=False)])

    def _repr_html_(self) -> str:
        summary = "<br>".join(html.escape(line) for line in self._summary())
        return f"<p>{summary}</p>{self._shown_bins().to_html(index=False)}"


def fit_weichert(
    events: pd.DataFrame,
    *,
    completeness: Completeness,
    bin_width: float,
    m_max: float,
    end: When | None = None,
    start: When | None = None,
    gaps: Sequence[Mapping[str, When]] | None = None,
    region: RegionKeys | None = None,
    min_depth_km: float | None = None,
    max_depth_km: float | None = None,
    m_min: float | None = None,
    rounding: Rounding = "none",
    n_star_b: float | Literal["fitted"] = 1.0,
    fixed_b: float | None = None,
    b_prior: Mapping[str, float] | None = None,
    convention: Convention | None = None,
    all_events: bool = False,
    **unknown: object,
) -> RecurrenceFit:
    """Fit b and the annual rate to events, by Weichert's (1980) method (`recurrence/fitting/weichert.py`).

    Put the bins' edges between the values that the magnitudes were rounded to, such as at 2.95 and not 3.0.

    Every row counts, so decluster first and pass the mainshocks. `events` needs the columns `time` and `magnitude`.
    If it has `sigma`, each event is weighed by N*. `region` needs `longitude` and `latitude`, a limit of depth needs
    `depth_km`, and `rounding="spread"` needs `rounding`.

    The keywords are the keys of a fit in a study. `completeness` gives, for the lower edge of a bin, the time from
    which that bin and those above it are complete. It may also be the path of a table, or "estimate", which looks
    back as far as `start`, or else to the first event. `region` has the keys of a region, or is a GeoJSON file.

    With `all_events`, which is a study's `events: all`, pass everything that `decluster` returns. The rates are then of
    all earthquakes, and `cluster_id` widens their intervals.

    `convention` sets the sign in N*. It is that of the study if the events come from `Results.table`, and otherwise
    `observed`, which is right for magnitudes as agencies report them.

    100 events of M 3 to 4 in 10 years, and 50 of M 4 to 5 in 50 years, are 10 and 1 a year. So b is 1:

    >>> small = pd.DataFrame({"time": pd.date_range("2010", "2019-12", periods=100), "magnitude": 3.43})
    >>> large = pd.DataFrame({"time": pd.date_range("1970", "2019-12", periods=50), "magnitude": 4.43})
    >>> fit = fit_weichert(pd.concat([small, large]), completeness={3: 2010, 4: 1970}, end=2020, bin_width=1, m_max=5)
    >>> round(fit.b_value, 4), round(fit.rate_above(4), 4)
    (1.0, 1.0)
    """
    keywords = {
        "completeness": completeness,
        "bin_width": bin_width,
        "m_max": m_max,
        "end": end,
        "gaps": gaps,
        "region": region,
        "min_depth_km": min_depth_km,
        "max_depth_km": max_depth_km,
        "m_min": m_min,
        "rounding": rounding,
        "n_star_b": n_star_b,
        "fixed_b": fixed_b,
        "b_prior": b_prior,
        "events": "all" if all_events else None,
    }
    for name in ("m_max_prior", "upper_depth_km", "lower_depth_km", "tectonic_region"):
        if name in unknown:
            raise InputError(f"{name}: changes no fit. Leave it out.")
    fit = parse_fit(keywords | unknown)
    catalog_start = parse_keywords(Period, {"start": start}).start
    catalog = as_catalog(events, fit)
    stated = stated_convention(events, convention)
    convention = stated or "observed"

    with about_the_fit(fit):
        periods, marked, warnings, notes = mark_complete(catalog, [fit], catalog_start, convention)
        n_star = weigh_events(periods, marked, [fit], convention)
        tables = fit_recurrence(periods, n_star, [fit]) | {"n_star": n_star}
    (bins,) = bins_of_fits([fit], periods)
    its_events = EventArrays.from_table(catalog).of_fit(fit)
    mainshocks = its_events[catalog.is_mainshock.to_numpy()[its_events.row]]

    counted = marked[marked.is_complete & marked.is_own_bin]
    if counted.sigma.notna().any():
        correction = f"with N* for {convention} magnitudes"
        warnings += n_star_b_warnings(tables["fits"])
    else:
        correction = "without N*"
    if any(note.kind == BORROWED for note in notes):
        text = "the region has too few events to judge alone, so it borrows the completeness of all the `events`"
        warnings.append(Message(BORROWED, text))
    warnings = [Message(warning.kind, warning.text) for warning in warnings]  # The fit has no name to give.
    warnings += warnings_about_events(events, catalog, counted.sigma, fit)
    warnings += warnings_about_convention(events, stated)
    history = history_of(
        mainshocks,
        fit,
        bins.start_years.min(),
        bins.end_year,
        convention,
    )
    warnings += warnings_about_counts(fit, bins, tables["bins"], history, counted)
    warn(warnings)

    row = tables["fits"].iloc[0]
    largest = largest_counted(its_events, fit, bins, row.annual_rate, row.b_value, row.b_sigma)
    return RecurrenceFit(tables, correction, largest, its_events, ticks(catalog.time))
