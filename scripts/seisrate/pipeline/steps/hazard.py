"""The settings of the rules of near-fault hazard."""

from dataclasses import dataclass

from seisrate.pipeline.step import Step
from seisrate.study.hazard import GroundMotion, Offset
from seisrate.study.study import Study


@dataclass(frozen=True)
class OffsetSettings:
    """The crossings."""

    offset: list[Offset]


@dataclass(frozen=True)
class HangingWallSettings:
    """The spectral periods, in order and each once."""

    periods_s: list[float]


def _hanging_wall(study: Study) -> HangingWallSettings | None:
    if study.hazard is None or study.hazard.hanging_wall is None:
        return None
    return HangingWallSettings(sorted(set(study.hazard.hanging_wall.periods_s)))


@dataclass(frozen=True)
class GroundMotionSettings:
    """The calculations, each with its sources, sites and models."""

    ground_motion: list[GroundMotion]


def _ground_motion(study: Study) -> GroundMotionSettings | None:
    return GroundMotionSettings(study.hazard.ground_motion) if study.hazard and study.hazard.ground_motion else None


OFFSET = Step(
    "compute_offset",
    OffsetSettings,
    lambda study: OffsetSettings(study.hazard.offset) if study.hazard and study.hazard.offset else None,
    entries=lambda settings: [OffsetSettings([crossing]) for crossing in settings.offset],
)
HANGING_WALL = Step("fit_hanging_wall", HangingWallSettings, _hanging_wall, is_checked=False)
GROUND_MOTION = Step(
    "compute_ground_motion",
    GroundMotionSettings,
    _ground_motion,
    entries=lambda settings: [GroundMotionSettings([entry]) for entry in settings.ground_motion],
)
