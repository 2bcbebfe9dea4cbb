"""The settings of the rule that smooths seismicity."""

from dataclasses import dataclass

from seisrate.pipeline.step import Step
from seisrate.study.grids import Grid


@dataclass(frozen=True)
class GridSettings:
    """The grids, each with its region and spacing."""

    grids: list[Grid]


SMOOTH = Step("smooth_grids", GridSettings, lambda study: GridSettings(study.resolved_grids()) if study.grids else None)
