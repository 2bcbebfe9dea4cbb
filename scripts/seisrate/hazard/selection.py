"""The fault sources that an entry of `hazard` names."""

import json
from collections.abc import Sequence

import pandas as pd

from seisrate.errors import InputError, suggest
from seisrate.faults.probabilities import rows_by_source


def select(
    sources: pd.DataFrame, branches: pd.DataFrame, names: Sequence[str], segment: str | None = None
) -> dict[str, pd.DataFrame]:
    """The branches of each. A system stands for its ruptures, or for those that break `segment`."""
    rows, found = rows_by_source(sources, branches), {}
    for name in names:
        own = sources[(sources.source == name) | (sources.system == name)]
        if own.empty:
            known = [*sources.system.dropna().unique(), *sources.source]
            raise InputError(f"there is no rated fault '{name}'. {suggest(name, known)}")
        if segment is not None:
            broken = [json.loads(listed) for listed in own.segments.fillna("[]")]
            if (own := own[[segment in parts for parts in broken]]).empty:
                raise InputError(f"'{name}' has no segment '{segment}'. {suggest(segment, sum(broken, []))}")
        for source in own.itertuples():
            if source.source not in rows:
                raise InputError(f"fault '{source.source}' has no rates to work from. {source.note}")
            found[source.source] = branches[rows[source.source]]
    return found
