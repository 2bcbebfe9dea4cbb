"""The trials of each fit, and of each entry's zones together."""

import numpy as np

from seisrate.evaluation.comparison import CountComparison
from seisrate.evaluation.forecasts import narrow_edges
from seisrate.evaluation.held_out import NoSoundSplit
from seisrate.evaluation.moments import MomentComparison
from seisrate.evaluation.trials import FittedStudy, Trial, why_not
from seisrate.evaluation.verdicts import CLUSTERED, TrialVerdict
from seisrate.evaluation.zone_tests import fitted_zones_verdict, later_zones_verdict
from seisrate.study.resolved_fits import Zone
from seisrate.wording import counted

_LEAST_FOR_A_ZONE = 5
"""With fewer earlier events, a zone's rate is too uncertain for a test of its own. It still counts in its entry's."""


def entry_trials(study: FittedStudy, entry: str) -> list[Trial]:
    """Return those of a lone fit; or those of an entry's zones together, and then each zone's."""
    fits = study.named(entry)
    keys = fits[0].observed.fit
    has_zones = isinstance(keys, Zone)
    names = [fit.observed.fit.name for fit in fits]

    comparisons = []
    moments = []
    fitted = []
    for name, fit in zip(names, fits, strict=True):
        forecast = fit.forecast(narrow_edges(fit.observed.bins))
        comparisons.append(CountComparison.of(fit.observed, forecast))
        moments.append(MomentComparison.of(fit.observed, forecast))
        trial = Trial(name, "zone" if has_zones else "fit", name, keys.kind_of_events, moments=moments[-1])
        fitted.append(trial.tested(comparisons[-1], study.catalog))
    if not has_zones:
        return [*fitted, *_held_out(study, entry, fitted, together=None)]

    together = Trial(entry, "zones", entry, keys.kind_of_events, moments=MomentComparison.pooled(moments))
    together = together.tested(CountComparison.pooled(comparisons), study.catalog)
    if keys.counts_all_events:
        together = together.with_verdict(TrialVerdict("spatial", CLUSTERED))
    else:
        together = together.with_verdict(fitted_zones_verdict(names, comparisons, together.rng))
    return [together, *fitted, *_held_out(study, entry, fitted, together)]


def _held_out(study: FittedStudy, entry: str, fitted: list[Trial], together: Trial | None) -> list[Trial]:
    fits = study.named(entry)
    try:
        learn_end = study.learn_end(entry)
        refits, notes = study.refit(entry, learn_end)
    except NoSoundSplit as error:
        trials = [whole.later().untested(why_not(error)) for whole in fitted]
        if together is not None:
            trials.insert(0, together.later().untested(why_not(error), ("number", "magnitude", "spatial")))
        return trials

    comparisons = []
    trials = []
    for fit, refit, whole in zip(fits, refits, fitted, strict=True):
        forecast = refit.forecast(fit.observed.bins.edges)
        comparisons.append(CountComparison.of(fit.observed.since(learn_end), forecast))
        trial = whole.later(learn_end, notes=study.refit(whole.model, learn_end)[1] if notes else [])
        earlier_count = len(np.unique(refit.observed.rows.event))
        if earlier_count < _LEAST_FOR_A_ZONE:
            trials.append(
                trial.untested(f"it has only {counted(earlier_count, 'earlier event')}, too few to test alone")
            )
        else:
            trials.append(trial.tested(comparisons[-1], study.catalog, whole))
    if together is None:
        return trials

    later = together.later(learn_end, notes).tested(CountComparison.pooled(comparisons), study.catalog, together)
    if together.events == "all":
        of_places = TrialVerdict("spatial", CLUSTERED)
    else:
        of_places = later_zones_verdict(fits, learn_end, later.rng)
    return [later.with_verdict(of_places), *trials]
