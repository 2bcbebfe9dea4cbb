"""Surface offset where a line crosses a fault."""

from seisrate.hazard.offset import offset_hazard
from seisrate.pipeline.job import Job, run
from seisrate.study.hazard import Offset


def main(job: Job) -> None:
    crossings = [Offset.model_validate(entry) for entry in job.settings["offset"]]
    tables = offset_hazard(job.read("sources"), job.read("branches"), crossings)
    job.write_all(tables)
    for name, rows in tables["offset"].groupby("source", sort=False):
        listed = ", ".join(
            f"{row.displacement_m:.3f} m at {row.return_period_years:g} years" for row in rows.itertuples()
        )
        job.say(f"Offset on {name}: {listed}")


run(main, globals()["snakemake"])
