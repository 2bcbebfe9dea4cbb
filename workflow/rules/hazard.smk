# Hazard near faults.


rule compute_offset:
    """Give the surface offset to expect where a line crosses a fault."""
    input:
        stamp=build.stamp("compute_offset"),
        sources=RESULTS / "faults/sources.parquet",
        branches=RESULTS / "faults/branches.parquet",
    output:
        offset=RESULTS / "hazard/offset.parquet",
        offset_curves=RESULTS / "hazard/offset_curves.parquet",
        receipt=RESULTS / "provenance/compute_offset.json",
    log:
        LOGS / "compute_offset.log",
    benchmark:
        LOGS / "compute_offset.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    params:
        settings=build.settings("compute_offset"),
    script:
        "../../scripts/compute_offset.py"


rule fit_hanging_wall:
    """Derive the coefficients of the hanging-wall model."""
    input:
        stamp=build.stamp("fit_hanging_wall"),
    output:
        hanging_wall=RESULTS / "hazard/hanging_wall.parquet",
        hanging_wall_terms=RESULTS / "hazard/hanging_wall_terms.parquet",
        receipt=RESULTS / "provenance/fit_hanging_wall.json",
    log:
        LOGS / "fit_hanging_wall.log",
    benchmark:
        LOGS / "fit_hanging_wall.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=1000,
    params:
        settings=build.settings("fit_hanging_wall"),
    script:
        "../../scripts/fit_hanging_wall.py"


rule compute_ground_motion:
    """Give hazard curves and spectral accelerations at sites."""
    input:
        stamp=build.stamp("compute_ground_motion"),
        sources=RESULTS / "faults/sources.parquet",
        branches=RESULTS / "faults/branches.parquet",
        traces=RESULTS / "faults/traces.parquet",
    output:
        ground_motion=RESULTS / "hazard/ground_motion.parquet",
        hazard_curves=RESULTS / "hazard/hazard_curves.parquet",
        shares=RESULTS / "hazard/shares.parquet",
        receipt=RESULTS / "provenance/compute_ground_motion.json",
    log:
        LOGS / "compute_ground_motion.log",
    benchmark:
        LOGS / "compute_ground_motion.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=3000,
    params:
        settings=build.settings("compute_ground_motion"),
    script:
        "../../scripts/compute_ground_motion.py"


# Targets

HAZARD_TABLES = build.if_planned(
    "hazard/offset.parquet",
    "hazard/offset_curves.parquet",
    "hazard/hanging_wall.parquet",
    "hazard/hanging_wall_terms.parquet",
    "hazard/ground_motion.parquet",
    "hazard/hazard_curves.parquet",
    "hazard/shares.parquet",
)


rule hazard:
    input:
        build.target("hazard", needs="hazard", files=HAZARD_TABLES),
