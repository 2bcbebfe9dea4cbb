"""From a study's results to the tables of its evaluation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seisrate.earth.regions import Shape
from seisrate.earth.times import decimal_year
from seisrate.evaluation.comparison import from_the_top
from seisrate.evaluation.fault_trials import FaultModel, interface_trials, region_trials
from seisrate.evaluation.findings import which_warn
from seisrate.evaluation.fit_trials import entry_trials
from seisrate.evaluation.forecasts import LearnedFit
from seisrate.evaluation.grid_trials import GridTrials
from seisrate.evaluation.observed import observed_by_fit
from seisrate.evaluation.trials import FittedStudy, Trial
from seisrate.grids.nodes import nodes_of_grids
from seisrate.study.catalog import Convention
from seisrate.study.grids import Grid
from seisrate.study.resolved_fits import ResolvedFit
from seisrate.study.study import Evaluation
from seisrate.tables.frames import Piece, stack_columns


@dataclass(frozen=True)
class GridModels:
    """The grids of a study."""

    grids: Sequence[Grid]
    outlines: Mapping[str, Shape]
    cells: pd.DataFrame


def evaluate(
    fits: Sequence[ResolvedFit],
    results: Mapping[str, pd.DataFrame],
    convention: Convention,
    settings: Evaluation,
    grids: GridModels | None = None,
    faults: FaultModel | None = None,
) -> dict[str, pd.DataFrame]:
    """Return the tables `model_counts`, `model_tests` and `moment_rates`.

    `results` has the tables `declustered`, `periods`, `n_star` and `fits`.
    """
    catalog = results["declustered"]
    observed = observed_by_fit(fits, results["periods"], results["n_star"], catalog, convention)
    learned = [LearnedFit(row, its) for (_, row), its in zip(results["fits"].iterrows(), observed, strict=True)]
    study = FittedStudy(learned, catalog, None if settings.learn_end is None else decimal_year(settings.learn_end))

    trials = []
    for entry in dict.fromkeys(fit.entry for fit in fits):
        trials += entry_trials(study, entry)
    if grids is not None:
        by_name = {grid.name: grid for grid in grids.grids}
        for name, grid_nodes in nodes_of_grids(grids.grids, fits, grids.outlines).items():
            cells = grids.cells[grids.cells.grid == name]
            trials += GridTrials(study, by_name[name], by_name, grid_nodes).trials(cells, grids.outlines)
    if faults is not None:
        trials += region_trials(study, faults) + interface_trials(study, faults)

    moments = []
    for trial in trials:
        if trial.moments is not None and trial.comparison is not None:
            moments.append(_names(trial) | {"m_min": trial.comparison.edges[0]} | trial.moments.columns(catalog))
    return {
        "model_counts": stack_columns("model_counts", filter(None, map(_count_columns, trials))),
        "model_tests": _tests_table(trials, settings.level),
        "moment_rates": stack_columns("moment_rates", moments),
    }


def _names(trial: Trial) -> dict[str, object]:
    return {"model": trial.model, "kind": trial.kind, "fit": trial.fit, "events": trial.events}


def _period(trial: Trial) -> dict[str, object]:
    is_independent = trial.period == "held_out" or not trial.rests_on_events
    return {"period": trial.period, "learn_end": trial.learn_end, "is_independent": is_independent}


def _count_columns(trial: Trial) -> Piece | None:
    comparison = trial.comparison
    if comparison is None or trial.in_bins is None or trial.above is None:
        return None
    counts = {
        "m_low": comparison.edges[:-1],
        "m_high": comparison.edges[1:],
        "observed": comparison.observed.round(9),
        "expected": comparison.expected,
        "expected_low": trial.in_bins.fractile(0.05),
        "expected_high": trial.in_bins.fractile(0.95),
        "expected_on_faults": comparison.on_faults if trial.kind in ("region", "interface") else np.nan,
        "observed_above": from_the_top(comparison.observed).round(9),
        "expected_above": from_the_top(comparison.expected),
        "expected_above_low": trial.above.fractile(0.05),
        "expected_above_high": trial.above.fractile(0.95),
    }
    return _names(trial) | _period(trial) | counts


def _tests_table(trials: Sequence[Trial], level: float) -> pd.DataFrame:
    rows = []
    for trial in trials:
        comparison = trial.comparison
        totals = {
            "observed": np.nan if comparison is None else comparison.observed.sum().round(9),
            "expected": np.nan if comparison is None else comparison.expected.sum(),
            "note": "; ".join(trial.notes) or None,
        }
        rows += [_names(trial) | _period(trial) | totals | vars(verdict) for verdict in trial.verdicts]
    tests = pd.DataFrame(rows).assign(level=level)
    tests["result"] = np.select([tests.p_value.isna(), tests.p_value < level], ["not_tested", "failed"], "passed")
    tests["is_warning"] = which_warn(tests, level)
    return tests.drop(columns="p_value_of_rest")
