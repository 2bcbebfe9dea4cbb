"""The model as it would have been, had the catalog ended in an earlier year.

b, the rates and the grids are learned again. The magnitudes, their N*, the declustering and the years of completeness
are kept, although the later years may have had a small part in them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.errors import InputError
from seisrate.evaluation.forecasts import LearnedFit, in_bins
from seisrate.evaluation.observed import Observed
from seisrate.recurrence.completeness.gaps import observed_years
from seisrate.recurrence.fitting.shared_b import Sample, fit_shared_b
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.recurrence.zones import UnconstrainedB, b_groups
from seisrate.tables.frames import stack_columns
from seisrate.wording import counted

SHARE_HELD_OUT = 1 / 3
_LEAST_TO_LEARN_FROM = 10
_LEAST_YEARS_TO_ROUND = 5


class NoSoundSplit(InputError):
    """The earlier years cannot give a model to test. This becomes a row of the table, and stops nothing."""


def default_learn_end(fits: Sequence[LearnedFit]) -> float:
    """Return the year after which some fits expect the last third of their events.

    It rests on the periods and on b, and not on when the events came. It is a whole year, if five or more follow it.
    """
    with_events = [fit for fit in fits if fit.row.annual_rate > 0]
    if not with_events:
        raise NoSoundSplit("it counts no event")
    all_bins = [fit.observed.bins for fit in with_events]
    turns = [[*bins.start_years, bins.end_year, *np.ravel(bins.gaps)] for bins in all_bins]
    years = np.unique(np.concatenate(turns))

    expected_before = np.zeros(len(years))
    for fit, bins in zip(with_events, all_bins, strict=True):
        rates = fit.row.annual_rate * in_bins(share_above(bins.edges, fit.row.b_value, fit.row.m_min, fit.row.m_max))
        ends = np.clip(years[:, None], bins.start_years, bins.end_year)
        expected_before += observed_years(bins.start_years, ends, bins.gaps) @ rates
    year = float(np.interp((1 - SHARE_HELD_OUT) * expected_before[-1], expected_before, years))
    years_left = max(bins.end_year for bins in all_bins) - year
    return round(year, 0 if years_left >= _LEAST_YEARS_TO_ROUND else 3)


@dataclass(frozen=True)
class EarlierFits:
    """Some fits, made again on the years before `learn_end`."""

    fits: list[LearnedFit]
    with_held_b: list[str]
    """Those whose earlier events gave no b. They keep the b of all the years."""


def refit_before(fits: Sequence[LearnedFit], learn_end: float) -> EarlierFits:
    """Return the fits of one entry, by the equations of `fit_recurrence`. Raise NoSoundSplit if they cannot be made."""
    earlier = [fit.observed.before(learn_end) for fit in fits]
    if not any(fit.observed.since(learn_end).bins.years.any() for fit in fits):
        raise NoSoundSplit(f"it counts no year from {learn_end:g} on")
    for observed in earlier:
        if observed.bins.years.max() <= 0:
            raise NoSoundSplit(f"{observed.fit.name} counts no year before {learn_end:g}")
    event_count = sum(len(np.unique(observed.rows.event)) for observed in earlier)
    if event_count < _LEAST_TO_LEARN_FROM:
        raise NoSoundSplit(f"it has only {counted(event_count, 'event')} before {learn_end:g} to learn from")

    refitted = {}
    with_held_b = []
    for group in b_groups([observed.fit for observed in earlier]):
        keys = earlier[group[0]].fit
        samples = [_sample(earlier[number]) for number in group]
        try:
            recurrences = fit_shared_b(samples, keys.fixed_b, keys.b_prior)
        except UnconstrainedB:
            recurrences = [fit_shared_b([sample], fixed_b=fits[group[0]].row.b_value)[0] for sample in samples]
            with_held_b += [earlier[number].fit.name for number in group]
        for number, recurrence in zip(group, recurrences, strict=True):
            row = fits[number].row.copy()
            row["annual_rate"] = recurrence.annual_rate
            row["b_value"] = recurrence.b_value
            row["b_sigma_sandwich"] = recurrence.covariance.b_sigma
            row["ln_rate_sigma"] = recurrence.covariance.ln_rate_sigma
            row["correlation"] = recurrence.covariance.correlation
            refitted[number] = LearnedFit(row, earlier[number])
    return EarlierFits([refitted[number] for number in range(len(fits))], with_held_b)


def _sample(observed: Observed) -> Sample:
    sample = Sample.of_clusters(observed.bins, observed.bin_number, observed.rows.n_star, observed.rows.cluster)
    return sample if observed.fit.counts_all_events else replace(sample, clusters=None)


def tables_of(fits: Sequence[LearnedFit], catalog: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return what smoothing reads of the tables `fits`, `periods`, `n_star` and `declustered`."""
    periods = []
    n_star = []
    for fit in fits:
        bins = fit.observed.bins
        rows = fit.observed.rows
        name = fit.observed.fit.name
        periods.append(
            {
                "fit": name,
                "m_low": bins.edges[:-1],
                "m_high": bins.edges[1:],
                "start_year": bins.start_years,
                "end_year": bins.end_year,
            }
        )
        event_id = catalog.event_id.take(rows.event).to_numpy()
        n_star.append({"fit": name, "event_id": event_id, "n_star": rows.n_star, "is_own_bin": True})
    return {
        "fits": pd.DataFrame([fit.row for fit in fits]).reset_index(drop=True),
        "periods": stack_columns("periods", periods),
        "n_star": stack_columns("n_star", n_star),
        "declustered": catalog,
    }
