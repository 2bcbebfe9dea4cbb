"""`seisrate.fit_weichert`, and the fit that it returns."""

import html
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, overload

import numpy as np
import pandas as pd

from seisrate.arrays import Array, text
from seisrate.errors import InputError
from seisrate.interface.doubts import doubts_about_bins, doubts_about_convention, doubts_about_events
from seisrate.interface.frames import numbers, utc_times
from seisrate.interface.keywords import When, parse_keywords, warn
from seisrate.recurrence.completeness import mark_complete
from seisrate.recurrence.rates import fit_recurrence, fits_with_rate_near_m5, n_star_b_warnings
from seisrate.recurrence.weichert import share_above
from seisrate.recurrence.weights import weigh_events
from seisrate.study.catalog import Convention, Magnitudes, Rounding
from seisrate.study.recurrence import Fit
from seisrate.wording import figures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class RecurrenceFit:
    """A Gutenberg-Richter distribution fitted by `fit_weichert`. docs/tables.md describes `bins` and `rates`."""

    b_value: float
    b_sigma: float
    """Weichert's standard error of b."""
    bins: pd.DataFrame
    """One row for each magnitude bin: its years, its count, its Σ N*, and the Σ N* that the fit expects."""
    rates: pd.DataFrame
    """The annual rate at or above every 0.1 of magnitude, with its 90% interval."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], correction: str):
        self._fit = tables["fits"].iloc[0]
        self._headline = fits_with_rate_near_m5(tables["fits"], tables["rates"])
        self._correction = correction
        self.b_value = float(self._fit.b_value)
        self.b_sigma = float(self._fit.b_sigma)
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
        lines = [
            f"Weichert fit to {self._fit['count']:,} events, {self._correction}",
            f"b = {self.b_value:.4f} ± {self.b_sigma:.4f}",
        ]
        for row in self._headline.itertuples():
            interval = f"{figures(row.annual_rate_low)} to {figures(row.annual_rate_high)}"
            lines.append(f"M ≥ {row.magnitude:g}: {figures(row.annual_rate, 4)} a year (90%: {interval})")
        return lines

    def __repr__(self) -> str:
        return "\n".join([*self._summary(), self.bins.round(2).to_string(index=False)])

    def _repr_html_(self) -> str:
        summary = "<br>".join(html.escape(line) for line in self._summary())
        return f"<p>{summary}</p>{self.bins.round(2).to_html(index=False)}"


def fit_weichert(
    events: pd.DataFrame,
    *,
    completeness: Mapping[float, When] | Sequence[Mapping[str, When]] | Literal["estimate"],
    bin_width: float,
    m_max: float,
    end: When | None = None,
    region: Mapping[str, object] | str | os.PathLike[str] | None = None,
    m_min: float | None = None,
    rounding: Rounding = "none",
    n_star_b: float | Literal["fitted"] = 1.0,
    fixed_b: float | None = None,
    b_prior: Mapping[str, float] | None = None,
    convention: Convention | None = None,
    **unknown: object,
) -> RecurrenceFit:
    """Fit b and the annual rate to events, by Weichert's (1980) method. `recurrence/weichert.py` has the equations.

    Put the bins' edges between the values that the magnitudes were rounded to, such as at 2.95 and not 3.0.

    Every row counts, so decluster first and pass the mainshocks. `events` needs the columns `time` and `magnitude`.
    If it has `sigma`, each event is weighed by N*. `region` needs `longitude` and `latitude`, and `rounding="spread"`
    needs `rounding`.

    The keywords are the keys of a fit in a study. `completeness` gives, for the lower edge of a bin, the time from
    which that bin and those above it are complete. `region` has the keys of a region, or is a GeoJSON file.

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
        "name": "fit",
        "completeness": _completeness_rows(completeness),
        "bin_width": bin_width,
        "m_max": m_max,
        "end": end,
        "region": {"geojson": region} if isinstance(region, str | os.PathLike) else region,
        "m_min": m_min,
        "rounding": rounding,
        "n_star_b": n_star_b,
        "fixed_b": fixed_b,
        "b_prior": b_prior,
    }
    fit = parse_keywords(Fit, keywords | unknown)
    catalog = _as_catalog(events, fit)
    stated_convention = convention or events.attrs.get("convention")
    convention = parse_keywords(Magnitudes, {"convention": stated_convention}).convention

    try:
        periods, marked, warnings = mark_complete(catalog, [fit], locate=_region_file)
        tables = fit_recurrence(periods, weigh_events(periods, marked, [fit], convention), [fit])
    except InputError as error:
        raise InputError(str(error).replace(f"{fit.place}:", "the fit:")) from None

    counted = marked[marked.is_complete & marked.is_own_bin]
    if counted.sigma.notna().any():
        correction = f"with N* for {convention} magnitudes"
        warnings += n_star_b_warnings(tables["fits"])
    else:
        correction = "without N*"
    warnings = [_in_keywords(warning.removeprefix(f"{fit.name}: ")) for warning in warnings]
    warnings += doubts_about_events(events, catalog, counted.sigma)
    warnings += doubts_about_convention(events, stated_convention)
    warnings += doubts_about_bins(fit, tables["bins"], counted.magnitude.to_numpy())
    warn(warnings)
    return RecurrenceFit(tables, correction)


def _completeness_rows(completeness: object) -> object:
    """Return a completeness table as a study writes it. A data frame has the columns `magnitude` and `start`."""
    if isinstance(completeness, Mapping | pd.Series):
        return [{"magnitude": magnitude, "start": start} for magnitude, start in completeness.items()]
    if isinstance(completeness, pd.DataFrame):
        return completeness.to_dict("records")
    return completeness


def _region_file(name: str) -> Path:
    path = Path(name).expanduser()
    if not path.is_file():
        raise InputError("there is no such file. Check `region`.")
    return path


def _as_catalog(events: pd.DataFrame, fit: Fit) -> pd.DataFrame:
    """Return the columns that a fit reads from a declustered catalog, with every event a mainshock."""
    catalog = pd.DataFrame({"time": utc_times(events), "magnitude": numbers(events, "magnitude")})
    if catalog.empty:
        raise InputError("events: has no rows.")
    catalog["sigma"] = numbers(events, "sigma", may_be_missing=True) if "sigma" in events.columns else np.nan
    catalog["rounding"] = numbers(events, "rounding") if fit.is_spread else 0.0
    for name in ("longitude", "latitude"):
        catalog[name] = numbers(events, name) if fit.region else np.nan
    catalog["event_id"] = text(catalog.index.astype("str"))
    catalog["is_mainshock"] = True
    return catalog


def _in_keywords(warning: str) -> str:
    """Return a warning that names a study's keys with this function's keywords in their place."""
    return warning.replace("`period.end`", "`end`").replace("`b_value: fitted`", '`n_star_b="fitted"`')
