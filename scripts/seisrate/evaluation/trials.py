"""A trial: one model against the events of one period. What every kind of model has in common is here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from seisrate.arrays import Array
from seisrate.evaluation.comparison import CountComparison, from_the_top, predicted_counts
from seisrate.evaluation.csep import CountDistribution
from seisrate.evaluation.forecasts import Forecast, LearnedFit, seeded
from seisrate.evaluation.held_out import EarlierFits, NoSoundSplit, default_learn_end, refit_before
from seisrate.evaluation.moments import MomentComparison
from seisrate.evaluation.observed import Observed
from seisrate.evaluation.verdicts import (
    CLUSTERED,
    TrialVerdict,
    fault_number_verdict,
    magnitude_verdict,
    number_verdict,
)
from seisrate.grids.nodes import fits_named
from seisrate.recurrence.completeness.bins import bin_of
from seisrate.wording import some

_LEAST_HELD_OUT = 3
"""Where fewer events are expected, even a count of 0 would pass."""


@dataclass(frozen=True)
class Trial:
    """The tables say what the first five fields mean."""

    model: str
    kind: str
    fit: str | None
    events: str | None
    learn_end: float = np.nan
    period: str = "fitted"
    comparison: CountComparison | None = None
    in_bins: CountDistribution | None = None
    above: CountDistribution | None = None
    """What the model predicts in each bin, and at or above each."""
    moments: MomentComparison | None = None
    verdicts: list[TrialVerdict] = field(default_factory=list)
    notes: tuple[str, ...] = ()
    rests_on_events: bool = True
    """Whether the model was made from the catalog's events."""

    @property
    def rng(self) -> np.random.Generator:
        """Its own random numbers, from their start."""
        return seeded(self.model, self.kind, self.period)

    def untested(self, reason: str, tests: Sequence[str] = ("number", "magnitude")) -> "Trial":
        """Return it with a row for each test that says why there is no result."""
        return replace(self, verdicts=[TrialVerdict(test, reason) for test in tests])

    def later(self, learn_end: float = np.nan, notes: Iterable[str] = ()) -> "Trial":
        """Return the same model's trial on the years from `learn_end` on, with no result yet."""
        return Trial(self.model, self.kind, self.fit, self.events, learn_end, "held_out", notes=(*self.notes, *notes))

    def tested(self, comparison: CountComparison, catalog: pd.DataFrame, whole: "Trial | None" = None) -> "Trial":
        """Return it with the number and magnitude tests of a comparison.

        `whole` is the trial of all the years. A few years may hold no large cluster, so if dependent events count,
        the dispersion is at least that of all the years.
        """
        is_clustered = self.events != "mainshocks"
        dispersions = np.array(comparison.dispersions)
        if is_clustered and whole is not None and whole.comparison is not None:
            its_bins = bin_of(comparison.edges[:-1], whole.comparison.edges)
            dispersions = np.maximum(dispersions, np.array(whole.comparison.dispersions)[:, its_bins])
        has_faults = bool(comparison.on_faults.any())
        expected, versions = comparison.expected, comparison.versions
        in_bins = predicted_counts(expected, versions, dispersions[0], has_faults)
        above = predicted_counts(from_the_top(expected), from_the_top(versions), dispersions[1], has_faults)

        if is_clustered and self.period == "fitted":
            # A large cluster in the early years adds to only those bins that were complete then.
            of_magnitudes = TrialVerdict("magnitude", CLUSTERED)
        else:
            is_exact = self.period == "fitted" and not has_faults
            of_magnitudes = magnitude_verdict(comparison, catalog, self.rng, is_exact)
        verdicts = [number_verdict(comparison, above), of_magnitudes]
        if self.kind == "region" and self.period == "fitted":
            verdicts.append(fault_number_verdict(comparison, above))
        is_too_short = max(expected.sum(), comparison.observed.sum()) < _LEAST_HELD_OUT
        if self.period == "held_out" and is_too_short and not any(each.count_without_rate for each in verdicts):
            reason = f"under {_LEAST_HELD_OUT} events were expected or came in these years, too few to test"
            verdicts = [TrialVerdict(each.test, reason) for each in verdicts]
        return replace(self, comparison=comparison, in_bins=in_bins, above=above, verdicts=verdicts)

    def tested_over(
        self,
        zones: Iterable[tuple[Observed, Forecast]],
        catalog: pd.DataFrame,
        whole: "Trial | None" = None,
        factors: Array | None = None,
    ) -> "Trial":
        """Return it tested on the sum of some zones, and on the fitted years with their moment rates too.

        `factors` multiply the versions, for an error that the forecasts do not hold.
        """
        comparisons = []
        moments = []
        for observed, forecast in zones:
            if factors is not None:
                forecast = replace(forecast, versions=forecast.versions * factors[:, None])
            comparisons.append(CountComparison.of(observed, forecast))
            if self.period == "fitted":
                moments.append(MomentComparison.of(observed, forecast))
        trial = self.tested(CountComparison.pooled(comparisons), catalog, whole)
        return replace(trial, moments=MomentComparison.pooled(moments) if moments else None)

    def with_verdict(self, verdict: TrialVerdict) -> "Trial":
        """Return it with one more test."""
        return replace(self, verdicts=[*self.verdicts, verdict])


class FittedStudy:
    """A study's catalog and fits. It makes each fit of the earlier years once, for all the models that rest on it."""

    def __init__(self, fits: Sequence[LearnedFit], catalog: pd.DataFrame, learn_end: float | None):
        self.fits = fits
        self.catalog = catalog
        self._learn_end = learn_end
        self._refits: dict[tuple[str, float], EarlierFits] = {}

    def named(self, name: str) -> list[LearnedFit]:
        """Return the fit of this name, or the zones of this entry."""
        return [self.fits[number] for number in fits_named(name, [fit.observed.fit for fit in self.fits])]

    def entry_of(self, name: str) -> str:
        """Return the entry that a name means, or that holds the zone that it means."""
        return self.named(name)[0].observed.fit.entry

    def learn_end(self, name: str) -> float:
        """Return the year at which a fit's entry is split."""
        if self._learn_end is not None:
            return self._learn_end
        return default_learn_end(self.named(self.entry_of(name)))

    def refit(self, name: str, learn_end: float) -> tuple[list[LearnedFit], list[str]]:
        """Return the fits that a name means, from the years before `learn_end`, and any note on them."""
        entry = self.entry_of(name)
        if (entry, learn_end) not in self._refits:
            self._refits[entry, learn_end] = refit_before(self.named(entry), learn_end)
        refit = self._refits[entry, learn_end]
        fits = [fit for fit in refit.fits if name in (fit.observed.fit.name, entry)]
        held = [fit.observed.fit.name for fit in fits if fit.observed.fit.name in refit.with_held_b]
        return fits, [f"the earlier events of {some(held)} give no b, so that of all the years is kept"] if held else []


def why_not(error: NoSoundSplit) -> str:
    """Return the words for a trial on later years that cannot be made."""
    return f"no years can be held out: {error}"
