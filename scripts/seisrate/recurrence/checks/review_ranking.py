"""Rank the review's pairs by how likely each is to be one earthquake, and by how much rests on it.

A pair's *stake* is the share by which the event that a merge would remove moves any fit's rate of M ≥ 5. It is never
less than that event's share of the mainshocks of its size, so that a large earthquake outside the counted years still
ranks high. An event that is dependent already has a tenth of that, and so has one whose records only disagree on its
size. The rank is by stake times `duplicate_weight`.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from seisrate.arrays import Array, pick, positions
from seisrate.catalog.merge.coincidence import LIKELY_BY_CHANCE, duplicate_weight
from seisrate.recurrence.fitting.influence import bin_influences, rate_m5

_SHARE_IF_COUNTED_ONCE = 0.1


def event_stakes(fits: pd.DataFrame, bins: pd.DataFrame, n_star: pd.DataFrame) -> pd.DataFrame:
    """Return `event_id`, `fit` and `stake` for each counted event, in the fit that it moves most."""
    fits = fits[(fits.annual_rate > 0) & fits.b_value.notna()].set_index("fit")
    slopes = [bin_influences(fits.loc[name], rows) for name, rows in bins.groupby("fit") if name in fits.index]
    if not slopes:
        return pd.DataFrame({"event_id": n_star.event_id[:0], "fit": n_star.fit[:0], "stake": np.zeros(0)})
    weights = n_star.merge(pd.concat(slopes), on=["fit", "m_low"])
    weights["stake"] = weights.n_star * weights.slope / weights.fit.map(rate_m5(fits).where(lambda rate: rate > 0))
    stakes = weights.groupby(["event_id", "fit"]).stake.sum().abs().reset_index()
    return stakes.sort_values("stake", ascending=False, kind="stable").drop_duplicates("event_id")


def rank_review(
    review: pd.DataFrame, declustered: pd.DataFrame, sources: Sequence[str], stakes: pd.DataFrame | None
) -> pd.DataFrame:
    """Return the table `ranked_review`. `sources` is in order of preference, and `stakes` is from `event_stakes`.

    It leaves out the pairs of which neither event is in the catalog, and those that may well be a coincidence.
    """
    row = positions(review.event_id, among=declustered.event_id)
    other_row = positions(review.other_event_id, among=declustered.event_id)
    is_listed = ((row >= 0) | (other_row >= 0)) & ~(review.by_chance > LIKELY_BY_CHANCE).to_numpy()
    review, row, other_row = review[is_listed].reset_index(drop=True), row[is_listed], other_row[is_listed]

    def source_rank(rows: Array) -> Array:
        return positions(pick(declustered.source, rows), among=sources)

    # If only one is in the catalog, it may be the one that is wrong.
    other_goes = (row < 0) | ((other_row >= 0) & (source_rank(other_row) >= source_rank(row)))
    going = np.where(other_goes, other_row, row)
    magnitude = declustered.magnitude.to_numpy()
    is_mainshock = declustered.is_mainshock.to_numpy()
    sizes = np.sort(magnitude[is_mainshock])
    count_as_large = np.maximum(len(sizes) - np.searchsorted(sizes, magnitude[going]), 1)
    is_two_events = review.other_event_id.notna().to_numpy()
    is_counted_twice = is_mainshock[going] & is_two_events
    stake = np.where(is_counted_twice, 1, _SHARE_IF_COUNTED_ONCE) / count_as_large

    review["stake"] = stake
    if stakes is not None:
        number = positions(pick(declustered.event_id, going), among=stakes.event_id)
        in_a_fit = np.append(stakes.stake, 0)[number] * is_two_events
        review["stake"] = np.maximum(stake, in_a_fit)
        review["fit"] = pick(stakes.fit, np.where(in_a_fit > stake, number, -1))
    priority = review.stake.to_numpy() * duplicate_weight(review.by_chance.to_numpy())
    return review.take(np.argsort(-priority, kind="stable")).reset_index(drop=True)
