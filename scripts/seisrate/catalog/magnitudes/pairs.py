"""Gather the pairs that a relation is fitted to from the catalog.

A pair is two measures of one event: `x`, which is to be converted, and its target `y`. Pairs have the
columns `event_id`, `x`, `y` and `sigma`, which is the standard error of `y`.
"""

from collections.abc import Sequence

import pandas as pd

from seisrate.earth.time_arrays import in_period, ticks
from seisrate.readers import names
from seisrate.study.catalog import Derivation


def pairs_from_catalog(
    derivation: Derivation, fed: Derivation | None, events: pd.DataFrame, measures: pd.DataFrame
) -> pd.DataFrame:
    """Return a pair for each event of the derivation's period that has both measures: its most preferred of each.

    The target is Mw. If the derivation feeds another, `fed`, the target is the measure which that one converts, and the
    event must lie in its period too.
    """
    time = ticks(events.time)
    is_in_period = in_period(time, derivation.start, derivation.end)
    if fed is None:
        targets = _most_preferred(measures, "Mw", agencies=[])
    else:
        targets = _most_preferred(measures, fed.scale, fed.agencies)
        is_in_period &= in_period(time, fed.start, fed.end)

    to_convert = _most_preferred(measures, derivation.scale, derivation.agencies)
    x = to_convert[["event_id", "value"]].rename(columns={"value": "x"})
    y = targets[["event_id", "value", "sigma"]].rename(columns={"value": "y"})
    return x.merge(y, on="event_id").merge(events.loc[is_in_period, ["event_id"]], on="event_id")


def _most_preferred(measures: pd.DataFrame, scale: str, agencies: Sequence[str]) -> pd.DataFrame:
    """Return each event's first measure on the scale, from one of the agencies. No agencies means any."""
    measures = measures[measures.scale == names.scale_name(scale)]
    if agencies:
        measures = measures[measures.agency.isin([names.agency_name(agency) for agency in agencies])]
    return measures.drop_duplicates("event_id")
