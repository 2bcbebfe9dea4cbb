"""Give every input line its fate."""

from seisrate.catalog.ledger import ledger
from seisrate.pipeline.job import Job, run


def main(job: Job) -> None:
    names = job.settings["sources"]
    sources = {name: (job.read("records", ["file", "line"], name), job.read("rejected", source=name)) for name in names}
    members = job.read("members", ["event_id", "source", "record_id", "match", "note"])
    declustered = job.read("declustered", ["event_id", "role", "cluster_id"])
    job.write("ledger", ledger(sources, members, job.read("excluded"), job.read("unsized"), declustered))


run(main, globals()["snakemake"])
