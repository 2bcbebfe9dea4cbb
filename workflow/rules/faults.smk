rule rate_faults:
    input:
        build.stamp("rate_faults"),
    output:
        build.tables("sources skipped branches mfds rate_table nodes moment_budget traces"),
        build.receipt("rate_faults"),
    log:
        build.log("rate_faults"),
    benchmark:
        build.benchmark("rate_faults")
    threads: 1
    resources:
        mem_mb=3000,
    script:
        "../../scripts/rate_faults.py"


rule sum_probabilities:
    input:
        build.stamp("sum_probabilities"),
        build.tables("sources skipped branches"),
        build.tables("fits") if study.faults and study.faults.background else [],
    output:
        build.tables("probabilities"),
        build.receipt("sum_probabilities"),
    log:
        build.log("sum_probabilities"),
    benchmark:
        build.benchmark("sum_probabilities")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/sum_probabilities.py"


rule faults:
    input:
        build.target("faults", "faults", rules.rate_faults.output + rules.sum_probabilities.output),
