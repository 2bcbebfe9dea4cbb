"""The settings of the rule that tests the model against its catalog."""

from dataclasses import dataclass

from seisrate.pipeline.step import Step
from seisrate.study.base import Region
from seisrate.study.catalog import Convention
from seisrate.study.faults import Background
from seisrate.study.grids import Grid
from seisrate.study.study import Evaluation, Study


@dataclass(frozen=True)
class EvaluationSettings:
    """How to test, and what the models need that no table gives."""

    evaluation: Evaluation
    convention: Convention
    grids: list[Grid]
    background: Background | None
    fault_region: Region | None
    catalog_region: Region | None


def _evaluation(study: Study) -> EvaluationSettings | None:
    if not study.recurrence:
        return None
    faults = study.faults
    return EvaluationSettings(
        evaluation=study.evaluation or Evaluation(),
        convention=study.magnitudes.convention,
        grids=[grid.model_copy(update={"skill": None}) for grid in study.resolved_grids()],
        background=faults.background if faults else None,
        fault_region=faults.region if faults else None,
        catalog_region=study.catalog.region if study.catalog and faults else None,
    )


EVALUATE = Step("evaluate_model", EvaluationSettings, _evaluation, is_checked=False)
