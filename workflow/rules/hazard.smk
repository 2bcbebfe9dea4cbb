rule compute_offset:
    input:
        build.stamp("compute_offset"),
        build.tables("sources branches"),
    output:
        build.tables("offset offset_curves"),
        build.receipt("compute_offset"),
    log:
        build.log("compute_offset"),
    benchmark:
        build.benchmark("compute_offset")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/compute_offset.py"


rule fit_hanging_wall:
    input:
        build.stamp("fit_hanging_wall"),
    output:
        build.tables("hanging_wall hanging_wall_terms"),
        build.receipt("fit_hanging_wall"),
    log:
        build.log("fit_hanging_wall"),
    benchmark:
        build.benchmark("fit_hanging_wall")
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../../scripts/fit_hanging_wall.py"


rule compute_ground_motion:
    input:
        build.stamp("compute_ground_motion"),
        build.tables("sources branches traces"),
    output:
        build.tables("ground_motion hazard_curves shares"),
        build.receipt("compute_ground_motion"),
    log:
        build.log("compute_ground_motion"),
    benchmark:
        build.benchmark("compute_ground_motion")
    threads: 1
    resources:
        mem_mb=3000,
    script:
        "../../scripts/compute_ground_motion.py"


rule hazard:
    input:
        build.target(
            "hazard",
            "hazard",
            build.built("offset offset_curves hanging_wall hanging_wall_terms ground_motion hazard_curves shares"),
        ),
