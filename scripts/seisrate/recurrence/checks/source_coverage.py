"""Whether the sources that supply a fit cover its whole period.

The catalog as a whole may run to the end of the period on the strength of one small source, long after the source
that supplies the fit has stopped. One source may also take over from another, which does no harm. So a source's end
counts only if the fit's events fall short after it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from seisrate.arrays import Array
from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.messages import Message
from seisrate.recurrence.checks.outcome import SIGNIFICANCE
from seisrate.recurrence.completeness.bins import Bins
from seisrate.recurrence.completeness.gaps import observed_years

_MAIN_SOURCE_SHARE = 0.2
_LEAST_SHORTFALL = 0.03
_FAR_TOO_FEW = 0.7
"""As a share of the events that were due."""


@dataclass(frozen=True)
class Sources:
    """The source of each event of a catalog, and the years of each source's first and last events."""

    number: Array
    names: list[str]
    first_years: Array
    last_years: Array

    @classmethod
    def from_table(cls, events: pd.DataFrame) -> Self:
        """Return the sources of a table with the columns `source` and `time`."""
        number, names = pd.factorize(events.source)
        times = pd.Series(ticks(events.time)).groupby(number)
        return cls(number, list(names), decimal_years(times.min().to_numpy()), decimal_years(times.max().to_numpy()))


def source_warnings(sources: Sources, rows: Array, years: Array, bin_number: Array, bins: Bins) -> list[Message]:
    """Return a warning for each main source of a fit that stops early or starts late, and has no successor.

    `rows`, `years` and `bin_number` describe the counted events. `rows` are their places in the catalog.
    """
    supplied = np.bincount(sources.number[rows], minlength=len(sources.names))
    warnings = []
    for number in np.flatnonzero(supplied > _MAIN_SOURCE_SHARE * len(rows)):
        source = f"the source {sources.names[number]} supplies {supplied[number] / len(rows):.0%} of its mainshocks"
        last_year = sources.last_years[number]
        years_after = observed_years(np.maximum(bins.start_years, last_year), max(bins.end_year, last_year), bins.gaps)
        finding = _shortfall(years > last_year, (years_after / bins.years)[bin_number])
        if finding:
            warnings.append(
                Message(
                    "source_ends_early",
                    f"{source}, but ends in {last_year:.2f}, and counting ends in {bins.end_year:g}. The years after "
                    f"it {finding}. Bring the source up to date, or give the fit an `end` of "
                    f"{np.floor(last_year * 100) / 100}",
                )
            )

        first_year = sources.first_years[number]
        years_before = observed_years(np.minimum(bins.start_years, first_year), first_year, bins.gaps)
        finding = _shortfall(years < first_year, (years_before / bins.years)[bin_number])
        if finding:
            warnings.append(
                Message(
                    "source_starts_late",
                    f"{source}, but starts in {first_year:.2f}, and counting starts in {bins.start_years.min():g}. The "
                    f"years before it {finding}. Add an older source, or start `completeness` later",
                )
            )
    return warnings


def _shortfall(is_in_those_years: Array, probabilities: Array) -> str | None:
    """Say how far some years fall short of events, or return None if they do not.

    `probabilities` holds, for each of the n counted events, the share of its bin's period that those years are. With s
    their mean, and m events in those years, the rate is too low by 1 − n (1 − s) / (n − m). The test is binomial.
    """
    count = len(probabilities)
    observed = int(is_in_those_years.sum())
    share = min(probabilities.mean(), 1)
    if observed >= _FAR_TOO_FEW * share * count:
        return None
    shortfall = 1 - count * (1 - share) / (count - observed)
    if shortfall < _LEAST_SHORTFALL or special.bdtr(observed, count, share) >= SIGNIFICANCE:
        return None
    return (
        f"hold {observed:,} of the mainshocks, where a steady rate would put about {share * count:,.0f}. "
        f"That makes the rates about {shortfall:.0%} too low"
    )
