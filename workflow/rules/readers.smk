from seisrate.pipeline.inputs import SIMULATED
from seisrate.pipeline.plan import is_fetched


def raw_input(wildcards):
    """A user's own files are not inputs: their hashes are in the stamp, and Snakemake can never remove them."""
    source = build.sources[wildcards.source]
    if "simulated" in source:
        return build.path(f"simulated/{SIMULATED[source['simulated']]}")
    return build.path(f"raw/{wildcards.source}.json") if is_fetched(source) else []


rule simulate_catalogs:
    input:
        build.stamp("simulate_catalogs"),
    output:
        [build.path(f"simulated/{name}") for name in SIMULATED.values()],
        build.receipt("simulate_catalogs"),
    log:
        build.log("simulate_catalogs"),
    benchmark:
        build.benchmark("simulate_catalogs")
    threads: 1
    resources:
        mem_mb=1500,
    script:
        "../../scripts/simulate_catalogs.py"


rule fetch_source:
    input:
        lambda wildcards: build.stamp(f"fetch_source.{wildcards.source}"),
    output:
        build.path("raw/{source}.json"),
        build.receipt("fetch_source.{source}"),
    log:
        build.log("fetch_source.{source}"),
    benchmark:
        build.benchmark("fetch_source.{source}")
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../../scripts/fetch_source.py"


rule ingest_source:
    input:
        lambda wildcards: build.stamp(f"ingest_source.{wildcards.source}"),
        raw_input,
    output:
        build.tables("records measures rejected", ["{source}"]),
        build.receipt("ingest_source.{source}"),
    log:
        build.log("ingest_source.{source}"),
    benchmark:
        build.benchmark("ingest_source.{source}")
    threads: 1
    resources:
        mem_mb=lambda wildcards: 2000 + 15 * build.raw_megabytes(wildcards.source),
    script:
        "../../scripts/ingest_source.py"


rule ingest:
    input:
        build.target("ingest", "catalog", build.tables("records measures rejected", build.sources)),
