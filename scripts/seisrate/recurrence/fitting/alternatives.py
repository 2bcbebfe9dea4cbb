"""The rates under weighted choices of magnitudes and declustering, taken together."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.recurrence.fitting.rates import REFERENCE_MAGNITUDE, tenths_between
from seisrate.recurrence.fitting.totals import entry_names, total_rate
from seisrate.study.choices import Choice
from seisrate.tables.frames import Piece, stack_columns

_BISECTIONS = 60
_LN_RATES = (-100.0, 30.0)


def combine_choices(
    choices: Sequence[Choice], all_fitted: Sequence[pd.DataFrame], all_rates: Sequence[pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """Return the tables `combined_rates` and `choices`, given each choice's `fits` and `rates`, the study's first."""
    own = all_fitted[0]
    rows_by_name: dict[str, Array] = {}
    for entry, rows in own.groupby(entry_names(own), sort=False).indices.items():
        rows_by_name[entry] = rows
        rows_by_name |= {own.fit.iloc[row]: np.array([row]) for row in rows}
    weights = np.array([choice.weight for choice in choices])

    combined: list[Piece] = []
    compared: list[Piece] = []
    for name, rows in rows_by_name.items():
        versions = [fitted.iloc[rows] for fitted in all_fitted]
        magnitudes = tenths_between(versions[0].m_min.max(), versions[0].m_max.max())
        totals = np.array([total_rate(version, [*magnitudes, REFERENCE_MAGNITUDE]) for version in versions])
        rates, ln_sigmas, rates_m5 = totals[:, 0, :-1], totals[:, 1, :-1], totals[:, 0, -1]
        bounds = np.array([_bounds_if_empty(its_rates, versions[0].fit, magnitudes) for its_rates in all_rates])
        combined.append(
            {
                "fit": name,
                "magnitude": magnitudes,
                "annual_rate": weights @ rates,
                "annual_rate_low": mixture_fractile(0.05, weights, rates, ln_sigmas),
                "annual_rate_high": mixture_fractile(0.95, weights, rates, ln_sigmas, bounds),
                "events": versions[0].events.iloc[0],
            }
        )
        compared.append(
            {
                "fit": name,
                "alternative": [choice.name for choice in choices],
                "weight": weights,
                "differs_in": [choice.differs_in for choice in choices],
                "b_value": [each.b_value.iloc[0] if each.b_value.nunique() == 1 else np.nan for each in versions],
                "annual_rate_m5": rates_m5,
                "rate_ratio": rates_m5 / rates_m5[0] if rates_m5[0] > 0 else np.nan,
                "events": versions[0].events.iloc[0],
            }
        )
    return {"combined_rates": stack_columns("combined_rates", combined), "choices": stack_columns("choices", compared)}


def _bounds_if_empty(rates: pd.DataFrame, names: pd.Series, magnitudes: Array) -> Array:
    """Return the 95% upper bound at each magnitude of some fits that have no event, or 0 if they have any.

    The widest of their bounds holds for their sum, since together they counted no event either.
    """
    rows = rates[rates.fit.isin(names)]
    if rows.annual_rate.any():
        return np.zeros(len(magnitudes))
    return rows.groupby("magnitude").annual_rate_high.max().reindex(magnitudes, fill_value=0).to_numpy()


def mixture_fractile(
    level: float, weights: Array, rates: Array, ln_sigmas: Array, bounds: Array | None = None
) -> Array:
    """Return the rate r at which Σ weight × Φ(ln(r / rate) / σ) reaches a level. A choice is a row of the arrays.

    Each choice's rate is lognormal, by its counting error. So the fractiles hold both that error and the choices.
    A choice that counts no event has a rate of 0. Where `bounds` gives it a 95% upper bound, its rate is taken to be
    exponential with that bound, as follows from a Poisson count of 0: its Φ becomes 1 − 0.05^(r / bound).

    >>> mixture_fractile(0.95, np.array([1.0]), np.array([[2.0]]), np.array([[0.1]])).round(3)
    array([2.358])
    >>> mixture_fractile(0.95, np.array([1.0]), np.zeros((1, 1)), np.zeros((1, 1)), np.array([[0.003]])).round(6)
    array([0.003])
    """
    ln_rates = np.log(np.maximum(rates, 1e-300))
    low, high = (np.full(rates.shape[1], limit) for limit in _LN_RATES)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        probabilities = special.ndtr((middle - ln_rates) / np.maximum(ln_sigmas, 1e-12))
        if bounds is not None:
            has_bound = bounds > 0
            probabilities = np.where(
                has_bound, 1 - 0.05 ** (np.exp(middle) / np.where(has_bound, bounds, 1)), probabilities
            )
        is_below = weights @ probabilities < level
        low = np.where(is_below, middle, low)
        high = np.where(is_below, high, middle)
    return np.where(low > _LN_RATES[0], np.exp(high), 0)


def most_telling(choices: pd.DataFrame) -> pd.Series | None:
    """Return the row of one fit's `choices` whose rate of M ≥ 5 is furthest, as a factor, from the study's own."""
    ratio = choices.rate_ratio[1:].dropna()
    if ratio.empty:
        return None
    return choices.loc[np.abs(np.log(ratio.clip(lower=1e-9))).idxmax()]
