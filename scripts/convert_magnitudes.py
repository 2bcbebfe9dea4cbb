"""Give each event one moment magnitude."""

from pathlib import Path

from seisrate.catalog.magnitudes import convert
from seisrate.catalog.relations import read_relations
from seisrate.pipeline.job import Job, run
from seisrate.study.base import Region
from seisrate.study.catalog import Magnitudes
from seisrate.wording import tally


def main(job: Job) -> None:
    def locate(name: str) -> Path:
        return job.input("relations/derived.csv") if name == "derived" else job.locate(name)

    settings, relations = Magnitudes.model_validate(job.settings["magnitudes"]), None
    if settings.relations != ["as_reported"]:
        relations = [relation for name in settings.relations for relation in read_relations(name, locate)]
    regions = {name: Region.model_validate(region) for name, region in job.settings["regions"].items()}
    found = convert(job.read("culled"), job.read("event_measures"), relations, settings, regions, job.locate)
    job.write_all({"uniform": found.uniform, "conversions": found.conversions, "unsized": found.unsized})
    job.say(f"Gave {len(found.uniform):,} events a magnitude; left out {tally(found.unsized.reason)}")
    job.warn(found.warnings)


run(main, globals()["snakemake"])
