"""Give each event one moment magnitude."""

from dataclasses import dataclass
from pathlib import Path

from seisrate.pipeline.job import Job
from seisrate.pipeline.step import Step, without
from seisrate.study.base import Region, plain
from seisrate.study.catalog import Magnitudes
from seisrate.study.paths import named_files
from seisrate.study.study import Study
from seisrate.wording import counted, tally


@dataclass(frozen=True)
class Settings:
    """The relations and the convention, and the regions that a relation may be limited to."""

    magnitudes: Magnitudes
    regions: dict[str, Region]


def settings_from(study: Study) -> Settings | None:
    """Take `catalog.magnitudes`, and `regions` if there is a file of the user's own relations that may name them."""
    if study.catalog is None:
        return None
    magnitudes = without(study.catalog.magnitudes, "rounding")  # Rounding matters only to the counting.
    has_own_relations = bool(named_files(plain(magnitudes)))
    return Settings(magnitudes=magnitudes, regions=study.regions if has_own_relations else {})


def work(job: Job, settings: Settings) -> None:
    """Read the relations, convert each event's measures with them, and combine the estimates."""
    from seisrate.catalog.magnitudes.homogenise import convert
    from seisrate.catalog.reading.relation_files import read_relations

    def locate_relations(name: str) -> Path:
        if name == "derived":
            return job.input("relations/derived.csv")
        return job.locate(name)

    relations = None
    if settings.magnitudes.relations != ["as_reported"]:
        relations = []
        for name in settings.magnitudes.relations:
            relations += read_relations(name, locate_relations)
    events = job.read("culled")
    measures = job.read("event_measures")
    converted = convert(events, measures, relations, settings.magnitudes, settings.regions, job.locate)
    del events, measures  # They are large, and writing needs the room.

    job.write_all({"uniform": converted.uniform, "conversions": converted.conversions})
    job.write("unsized", converted.unsized)
    job.say(f"Gave {counted(len(converted.uniform), 'event')} a magnitude; left out {tally(converted.unsized.reason)}")
    job.warn(converted.warnings)


STEP = Step("convert_magnitudes", Settings, settings_from, work)
