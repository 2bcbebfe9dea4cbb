"""For the steps that read the table `branches`: each source's rows, and the fractiles of a rate over them."""

import numpy as np
import pandas as pd

from seisrate.arrays import Array, positions, weighted_fractiles
from seisrate.tables.columns import FRACTILES


def rows_by_source(sources: pd.DataFrame, branches: pd.DataFrame) -> dict[str, slice]:
    """Return the rows in `branches` of each source that has a magnitude and a rate on all of its branches."""
    source_number = positions(branches.source, among=sources.source)
    first_rows = np.searchsorted(source_number, np.arange(len(sources) + 1))
    is_rated = (sources.moment_rate.notna() & sources.annual_rate.notna()).to_numpy()
    rows = {}
    for number, name in enumerate(sources.source):
        if is_rated[number]:
            rows[name] = slice(first_rows[number], first_rows[number + 1])
    return rows


def rate_fractiles(rates: Array, weights: Array) -> dict[str, Array]:
    """Return the columns `annual_rate_p05` to `annual_rate_p95`, from rates that have a row for each branch."""
    fractiles = weighted_fractiles(rates, weights, list(FRACTILES.values()))
    return {f"annual_rate_p{percent}": values for percent, values in zip(FRACTILES, fractiles, strict=True)}
