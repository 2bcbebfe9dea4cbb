"""The mean annual rates in the region, by the same rules as its probabilities in `table.py`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.faults.rates.distributions import Distributions
from seisrate.faults.tables.branch_rows import rows_by_source
from seisrate.recurrence.fitting.totals import total_rate
from seisrate.study.faults import Background

_ROWS_AT_A_TIME = 20_000


@dataclass(frozen=True)
class RegionRates:
    """Rates at or above some magnitudes."""

    faults: Array
    systems: dict[str, Array]
    """The part of `faults` that each system makes."""
    background: Array
    total: Array


def region_rates(
    sources: pd.DataFrame,
    branches: pd.DataFrame,
    fits: pd.DataFrame,
    in_region: Sequence[str] | None,
    background: Background | None,
    magnitudes: Array,
) -> RegionRates:
    """Return the rates. `fits` holds the background's rows of that table."""
    cap = background.m_max if background else magnitudes[0]
    with_cap = np.append(magnitudes, cap)
    distributions = Distributions.of(branches)
    weight = (branches.weight * branches.region_share.fillna(1)).to_numpy()
    system_of = dict(zip(sources.source, sources.system, strict=True))

    on_faults = np.zeros(len(with_cap))
    systems: dict[str, Array] = {}
    for name, rows in rows_by_source(sources, branches).items():
        is_in_system = pd.notna(system_of[name])
        if in_region is not None and (system_of[name] if is_in_system else name) not in in_region:
            continue
        rate = np.zeros(len(with_cap))
        for first in range(rows.start, rows.stop, _ROWS_AT_A_TIME):
            some_rows = slice(first, min(first + _ROWS_AT_A_TIME, rows.stop))
            rate += weight[some_rows] @ distributions[some_rows].above(with_cap)
        on_faults += rate
        if is_in_system:
            systems[system_of[name]] = systems.get(system_of[name], 0) + rate[:-1]

    fitted, _ = total_rate(fits, np.minimum(with_cap, cap))
    below_cap = fitted[:-1] - fitted[-1]
    counted_on_faults = on_faults[:-1]
    if background and background.combine != "add":
        counted_on_faults = np.where(magnitudes < cap, on_faults[-1], counted_on_faults)
    return RegionRates(on_faults[:-1], systems, below_cap, below_cap + counted_on_faults)
