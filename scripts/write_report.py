"""Put the results, the figures and their provenance on one page."""

from seisrate.pipeline.inputs import portable_settings
from seisrate.pipeline.job import Job, run
from seisrate.publish.page import Pictures
from seisrate.publish.report import report
from seisrate.publish.results import Results

_COLUMNS = {
    "ledger": ["source", "fate", "step", "reason"],
    "conversions": ["relation", "scale", "rank", "value", "sigma", "weight"],
}


def main(job: Job) -> None:
    receipts = job.earlier_receipts()
    files = {name: found for receipt in receipts for name, found in receipt["files"].items()}
    files |= {
        name: found
        for receipt in receipts
        for name, found in receipt["outputs"].items()
        if name.startswith("simulated/")
    }
    warnings = [warning for receipt in receipts for warning in receipt["warnings"]]
    parts = [receipt["job"].split(".")[1] for receipt in receipts if receipt["step"] == "draw_figures"]
    results, pictures = (
        Results(job.has, lambda name: job.read(name, _COLUMNS.get(name))),
        Pictures(job.results / "figures", parts),
    )
    job.write_text("report.html", report(portable_settings(job.settings["study"]), results, pictures, files, warnings))


run(main, globals()["snakemake"])
