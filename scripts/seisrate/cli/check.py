"""`seisrate check`: find the problems in a study and its inputs, without building."""

from functools import partial
from pathlib import Path

from seisrate.errors import InputError
from seisrate.pipeline import inputs
from seisrate.pipeline.trial import Findings, try_study
from seisrate.study.outlines import shape
from seisrate.study.study import Study


def check_study(study: Study, data_dir: Path) -> Findings:
    """Return what is wrong with the study's regions, and what a trial of its steps meets."""
    problems = _region_problems(study, data_dir)
    findings = try_study(study, data_dir)
    for problem in findings.problems:
        # A step meets a bad region again, and only puts its own place in front of the same message.
        if not problem.endswith(tuple(problems)):
            problems.append(problem)
    return Findings(problems, findings.remarks)


def _region_problems(study: Study, data_dir: Path) -> list[str]:
    """Draw every region, even one that no step uses or that only a step which cannot be tried uses."""
    regions = list(study.regions.values())
    regions += [fit.region for fit in study.recurrence if fit.region and not fit.region.name]
    problems = []
    for region in regions:
        try:
            shape(region, partial(inputs.find_file, data_dir))
        except InputError as error:
            problems.append(str(error))
    return list(dict.fromkeys(problems))
