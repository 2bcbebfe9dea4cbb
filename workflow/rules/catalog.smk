ADOPTS_DERIVED = bool(study.catalog) and "derived" in study.catalog.magnitudes.relations
PAIRS_FROM_CATALOG = any(entry.pairs is None for entry in study.derive_relations)


rule merge_records:
    input:
        build.stamp("merge_records"),
        build.tables("records measures", build.sources),
    output:
        build.tables("merged members event_measures review"),
        build.receipt("merge_records"),
    log:
        build.log("merge_records"),
    benchmark:
        build.benchmark("merge_records")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/merge_records.py"


rule cull_events:
    input:
        build.stamp("cull_events"),
        build.tables("merged"),
    output:
        build.tables("culled excluded"),
        build.receipt("cull_events"),
    log:
        build.log("cull_events"),
    benchmark:
        build.benchmark("cull_events")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/cull_events.py"


rule derive_relations:
    input:
        build.stamp("derive_relations"),
        build.tables("culled event_measures") if PAIRS_FROM_CATALOG else [],
    output:
        build.tables("relation_fits pairs"),
        build.path("relations/derived.csv"),
        build.receipt("derive_relations"),
    log:
        build.log("derive_relations"),
    benchmark:
        build.benchmark("derive_relations")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/derive_relations.py"


rule convert_magnitudes:
    input:
        build.stamp("convert_magnitudes"),
        build.tables("culled event_measures"),
        build.path("relations/derived.csv") if ADOPTS_DERIVED else [],
    output:
        build.tables("uniform conversions unsized"),
        build.receipt("convert_magnitudes"),
    log:
        build.log("convert_magnitudes"),
    benchmark:
        build.benchmark("convert_magnitudes")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/convert_magnitudes.py"


rule decluster_events:
    input:
        build.stamp("decluster_events"),
        build.tables("uniform"),
    output:
        build.tables("declustered"),
        build.receipt("decluster_events"),
    log:
        build.log("decluster_events"),
    benchmark:
        build.benchmark("decluster_events")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/decluster_events.py"


rule write_ledger:
    input:
        build.stamp("write_ledger"),
        build.tables("records rejected", build.sources),
        build.tables("members excluded unsized declustered"),
    output:
        build.tables("ledger"),
        build.receipt("write_ledger"),
    log:
        build.log("write_ledger"),
    benchmark:
        build.benchmark("write_ledger")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/write_ledger.py"


rule merge:
    input:
        build.target("merge", "catalog", rules.merge_records.output),


rule cull:
    input:
        build.target("cull", "catalog", rules.cull_events.output),


rule relations:
    input:
        build.target("relations", "derive_relations", rules.derive_relations.output),


rule magnitudes:
    input:
        build.target("magnitudes", "catalog", rules.convert_magnitudes.output),


rule decluster:
    input:
        build.target("decluster", "catalog", build.tables("declustered ledger")),
