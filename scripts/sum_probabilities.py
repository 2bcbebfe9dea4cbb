"""The chance of an earthquake on each source, each system and in the region."""

from seisrate.faults.probabilities import probabilities
from seisrate.pipeline.job import Job, run


def main(job: Job) -> None:
    settings, background = job.settings, job.settings["background"]
    fit = job.read("fits").set_index("fit").loc[background["fit"]] if background else None
    windows, thresholds = settings["windows_years"], settings["thresholds"]
    table, warnings = probabilities(
        job.read("sources"),
        job.read("branches"),
        windows,
        thresholds,
        fit,
        background,
        settings["in_region"],
        job.read("skipped").source.tolist(),
    )
    job.write("probabilities", table)
    job.warn(warnings)
    region = table[table.kind == "region"]
    row = region.loc[((region.magnitude - 6.75).abs() * 1000 + (region.years - 50).abs()).idxmin()]
    job.say(
        f"The chance of M ≥ {row.magnitude:g} in {row.years:g} years in the region is {row.probability:.1%}"
        + f" ({row.note})" * isinstance(row.note, str)
    )


run(main, globals()["snakemake"])
