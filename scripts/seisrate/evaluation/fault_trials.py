"""The trials of the models that have faults: the whole region, and each subduction interface.

The region is the background and the faults of its classes, as the table `source_parts` has them, against the events of
the background's fit. An interface is the faults that stand for a fit of its events, against those events.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seisrate.earth.regions import Shape
from seisrate.evaluation.fault_rates import PlacedFault, fault_forecast, place_faults
from seisrate.evaluation.forecasts import Forecast, LearnedFit, narrow_edges
from seisrate.evaluation.held_out import NoSoundSplit
from seisrate.evaluation.observed import Observed
from seisrate.evaluation.trials import FittedStudy, Trial, why_not
from seisrate.evaluation.verdicts import CLUSTERED
from seisrate.faults.probabilities.background import background_fits
from seisrate.wording import some

REGION = "region"
"""The name of the whole regional model, as in the table `probabilities`."""

_MOSTLY = 0.9


@dataclass(frozen=True)
class FaultModel:
    """The faults of a study."""

    tables: Mapping[str, pd.DataFrame]
    """`sources`, `branches`, `traces`, `source_parts` and `interface_rates`."""
    background: str | None
    """The name of its fit."""
    of_background: Sequence[str]
    """The sources whose class of earthquakes the background counts too."""
    region: Shape | None
    """`faults.region`."""
    catalog_outline: Shape | None

    def placed(self, m_low: Mapping[str, float], fits: Sequence[LearnedFit], region: Shape | None) -> list[PlacedFault]:
        """Return some sources, shared among fits. One without a trace is in the fit that has the highest rate."""
        outlines = [fit.observed.fit.outline or self.catalog_outline for fit in fits]
        home = int(np.argmax([fit.row.annual_rate for fit in fits]))
        return place_faults(m_low, self.tables, outlines, region, home)


def region_trials(study: FittedStudy, model: FaultModel) -> list[Trial]:
    """Return the region's trial of all the years, and that of the later ones. Only the background is learned again."""
    if model.background is None:
        reason = "the faults have no `background`, so there is no whole model to set against the catalog"
        return [Trial(REGION, "region", None, None).untested(reason)]

    parts = model.tables["source_parts"]
    fits = study.named(model.background)
    in_region = parts[(parts.kind == "fault") & parts.in_region]
    counted = in_region[in_region.source.isin(model.of_background)]
    faults = model.placed(dict(zip(counted.source, counted.m_low.fillna(-np.inf), strict=True)), fits, model.region)
    notes = _notes(faults, counted.source.tolist())
    if len(counted) < len(in_region):
        others = in_region.source[~in_region.source.isin(counted.source)].tolist()
        notes.append(f"it leaves out {some(others, 3)}, whose class of earthquakes the background does not count")

    def forecasts(observed: Sequence[Observed], learned: Sequence[LearnedFit]) -> Iterator[tuple[Observed, Forecast]]:
        backgrounds = background_fits(parts, pd.DataFrame([fit.row for fit in learned]))
        for number, (its_events, fit, background) in enumerate(zip(observed, learned, backgrounds, strict=True)):
            edges = narrow_edges(its_events.bins)
            on_faults = fault_forecast(faults, number, edges, moment_from=edges[0])
            yield its_events, replace(fit.forecast(edges, background), faults=on_faults)

    trial = Trial(REGION, "region", model.background, fits[0].observed.fit.kind_of_events, notes=tuple(notes))
    whole = trial.tested_over(forecasts([fit.observed for fit in fits], fits), study.catalog)
    try:
        learn_end = study.learn_end(model.background)
        refits, refit_notes = study.refit(model.background, learn_end)
    except NoSoundSplit as error:
        return [whole, trial.later().untested(why_not(error))]
    later = [fit.observed.since(learn_end) for fit in fits]
    return [whole, trial.later(learn_end, refit_notes).tested_over(forecasts(later, refits), study.catalog, whole)]


def interface_trials(study: FittedStudy, model: FaultModel) -> list[Trial]:
    """Return a trial for each fit that interface faults stand for, and a row on each interface that stands for none."""
    rates = model.tables["interface_rates"].drop_duplicates(["source", "fit"])
    trials = []
    for name, rows in rates[rates.replaces_fit].groupby("fit", sort=False):
        trials.append(_interface_trial(study, model, str(name), rows.source.tolist()))
    for name in rates.source[~rates.source.isin(rates.source[rates.replaces_fit])].unique():
        reason = "it stands for no fit of `classes: [interface]`, whose events it could be set against"
        trials.append(Trial(name, "interface", None, None).untested(reason))
    return trials


def _interface_trial(study: FittedStudy, model: FaultModel, fit_name: str, names: Sequence[str]) -> Trial:
    sources, branches = model.tables["sources"], model.tables["branches"]
    its_sources = sources.source[sources.system.fillna(sources.source).isin(names)].tolist()
    its_branches = branches[branches.source.isin(its_sources)]
    fits = study.named(fit_name)
    faults = model.placed(dict.fromkeys(its_sources, -np.inf), fits, region=None)
    trial = Trial(
        model=" + ".join(names),
        kind="interface",
        fit=fit_name,
        events=fits[0].observed.fit.kind_of_events,
        notes=tuple(_notes(faults, its_sources)),
        rests_on_events=bool((its_branches.method == "catalog").any()),
    )

    smallest = its_branches.m_min.fillna(its_branches.magnitude).groupby(its_branches.source).min().max()
    zones = []
    for number, fit in enumerate(fits):
        # Just above the faults' smallest magnitude, the catalog also holds smaller earthquakes that were overrated.
        sigma = np.interp(smallest, fit.observed.bins.edges[:-1], fit.observed.sigma)
        observed = fit.observed.from_magnitude(smallest + 2 * sigma)
        if observed is not None:
            edges = narrow_edges(fit.observed.bins)
            on_faults = fault_forecast(faults, number, edges, moment_from=observed.bins.edges[0])
            zones.append((observed, replace(Forecast.empty(edges), faults=on_faults)))
    if not zones:
        return trial.untested(f"the fit has no bin clear above M {smallest:g}, where the faults' earthquakes start")
    trial = trial.tested_over(zones, study.catalog)
    # Without a fit's own error, the clusters that happened to come say too little of those that might have.
    return trial.untested(CLUSTERED) if trial.events == "all" else trial


def _notes(faults: Sequence[PlacedFault], wanted: Sequence[str]) -> list[str]:
    notes = []
    rated = {fault.name for fault in faults}
    unrated = [name for name in wanted if name not in rated]
    if unrated:
        notes.append(f"it leaves out {some(unrated, 3)}, for lack of a rate")
    without_trace = [fault.name for fault in faults if not fault.has_trace]
    if without_trace:
        notes.append(f"it counts the whole of {some(without_trace, 3)}, for lack of a trace")
    beyond = [fault.name for fault in faults if fault.region_share.any() and fault.shares.sum() < _MOSTLY]
    if beyond:
        notes.append(f"it counts only what lies in the fit's outline of {some(beyond, 3)}")
    return notes
