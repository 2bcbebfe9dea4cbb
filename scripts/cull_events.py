"""Leave out the events that are not wanted."""

from seisrate.catalog.cull import cull
from seisrate.pipeline.job import Job
from seisrate.pipeline.running import run_step
from seisrate.pipeline.steps.catalog import CullSettings
from seisrate.study.outlines import shape, shape_if_given
from seisrate.wording import tally


def main(job: Job, settings: CullSettings) -> None:
    """Split the merged events into those kept and those excluded, each with its reason."""
    outline = shape_if_given(settings.region, job.locate)
    zone_outlines = [shape(zone.region, job.locate) for zone in settings.cull.exclusion_zones]
    kept, excluded = cull(job.read("merged"), outline, settings.period, settings.cull, zone_outlines)
    job.write("culled", kept)
    job.write("excluded", excluded)
    job.say(f"Culled {tally(excluded.reason)}")


if __name__ == "__main__":
    run_step(main, snakemake)  # type: ignore[name-defined]
