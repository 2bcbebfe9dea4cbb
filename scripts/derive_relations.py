"""Fit conversion relations, and write them as a table that a study can use."""

from seisrate.catalog.derive import derive
from seisrate.catalog.relations import relations_csv
from seisrate.pipeline.job import Job, run
from seisrate.study.catalog import Derivation


def main(job: Job) -> None:
    derivations = [Derivation.model_validate(entry) for entry in job.settings["derivations"]]
    events, measures = (job.read("culled"), job.read("event_measures")) if job.has("culled") else (None, None)
    found = derive(derivations, events, measures, job.locate)
    job.write_all({"relation_fits": found.fits, "pairs": found.pairs})
    job.write_text("relations/derived.csv", relations_csv(found.relations))
    job.warn(found.warnings)
    for row in found.fits.itertuples():
        job.say(
            f"Relation {row.relation}: slope {row.slope:.4f} ± {row.slope_sigma:.4f}, intercept {row.intercept:.4f}, "
            f"sigma {row.sigma:.2f}, from {row.count:,} pairs"
        )


run(main, globals()["snakemake"])
