"""Give the surface offset to expect where a line crosses a fault."""

from dataclasses import dataclass

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step
from seisrate.study.hazard import Offset
from seisrate.study.study import Study


@dataclass(frozen=True)
class Settings:
    """The crossings."""

    offset: list[Offset]


def settings_from(study: Study) -> Settings | None:
    """Take `hazard.offset`."""
    if study.hazard is None or not study.hazard.offset:
        return None
    return Settings(offset=study.hazard.offset)


def work(job: Job, settings: Settings) -> None:
    """Write each crossing's hazard curve, and its displacement at each return period."""
    from seisrate.hazard.offset import offset_hazard

    tables = offset_hazard(job.read("sources"), job.read("branches"), settings.offset)
    job.write_all(tables)
    for name, rows in tables["offset"].groupby("source", sort=False):
        offsets = [f"{row.displacement_m:.3f} m at {row.return_period_years:g} years" for row in rows.itertuples()]
        job.say(f"Offset on {name}: {', '.join(offsets)}")


def entries(settings: Settings) -> dict[str, Settings]:
    """Give each crossing alone."""
    return {f"crossing {crossing.name}": Settings(offset=[crossing]) for crossing in settings.offset}


STEP = Step("compute_offset", Settings, settings_from, work, entries=entries)
