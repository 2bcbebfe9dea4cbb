"""The settings of the rules from faults to rates and probabilities."""

from dataclasses import dataclass

from seisrate.pipeline.step import Step, without
from seisrate.study.base import Region
from seisrate.study.faults import Background, Faults
from seisrate.study.study import Study


def _faults(study: Study) -> Faults | None:
    """Take `faults`, without the keys that only the probabilities use."""
    return without(study.faults, "windows_years", "thresholds", "in_region", "background") if study.faults else None


def _each_fault_system_and_file(faults: Faults) -> list[Faults]:
    no_faults = faults.model_copy(update={"sources": [], "systems": [], "files": []})
    alone = []
    for kind in ("sources", "systems", "files"):
        alone += [no_faults.model_copy(update={kind: [entry]}) for entry in getattr(faults, kind)]
    return alone


@dataclass(frozen=True)
class ProbabilitySettings:
    """The windows and magnitudes to give probabilities for, and what the region's total counts."""

    windows_years: list[float]
    thresholds: list[float]
    in_region: list[str] | None
    background: Background | None
    region: Region | None


def _probabilities(study: Study) -> ProbabilitySettings | None:
    faults = study.faults
    if faults is None:
        return None
    return ProbabilitySettings(
        faults.windows_years, faults.thresholds, faults.in_region, faults.background, faults.region
    )


RATE = Step("rate_faults", Faults, _faults, entries=_each_fault_system_and_file)
PROBABILITIES = Step("sum_probabilities", ProbabilitySettings, _probabilities)
