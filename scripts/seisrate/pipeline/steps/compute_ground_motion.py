"""Give hazard curves and spectral accelerations near faults."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.hazard import GroundMotion
from seisrate.study.study import Study
from seisrate.wording import years


@dataclass(frozen=True)
class Settings:
    """The calculations, each with its sources, sites and models."""

    ground_motion: list[GroundMotion]


def settings_from(study: Study) -> Settings | None:
    """Take `hazard.ground_motion`."""
    if study.hazard is None or not study.hazard.ground_motion:
        return None
    return Settings(ground_motion=study.hazard.ground_motion)


def work(job: Job, settings: Settings) -> None:
    """Write the curves, the accelerations and each source's share, and sum up the range over the sites."""
    from seisrate.hazard.curves.tables import ground_motion_hazard

    tables, warnings = ground_motion_hazard(
        job.read("sources"), job.read("branches"), job.read("traces"), settings.ground_motion
    )
    job.write_all(tables)
    job.warn(warnings)
    means = tables["ground_motion"].query("branch == 'mean' and model == 'mean'")
    for entry in settings.ground_motion:
        sa_g = means.sa_g[means.name == entry.name]
        job.say(
            f"Ground motion {entry.name}: {sa_g.min():.3f} to {sa_g.max():.3f} g at {entry.period_s:g} s, "
            f"{entry.probability * 100:g}% in {years(entry.years)}"
        )


def check(job: Job, settings: Settings) -> None:
    """Make sure that each calculation has all that it needs, without the slow sum itself."""
    from seisrate.hazard.curves.integral import check_entry

    sources = job.read("sources")
    branches = job.read("branches")
    for entry in settings.ground_motion:
        check_entry(sources, branches, entry)


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each calculation alone."""
    return {f"ground motion {entry.name}": Settings(ground_motion=[entry]) for entry in settings.ground_motion}


STEP = Step("compute_ground_motion", Settings, settings_from, work, check=check, entries=entries)
